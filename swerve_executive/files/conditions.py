"""Declares the conditions that a scenario imposes on the simulated robot, such as a jammed module or a slope."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated

from swerve_executive.files.fields import ByModule, ModuleIndex, between
from swerve_executive.files.world import SimulatedFrame, Wall, read_boxes, read_frames
from swerve_executive.model.values import Twist


@dataclass(frozen=True)
class Conditions:
    """The defaults are a healthy robot with no IMU, on a level floor. Modules go by their index."""

    jammed: frozenset[ModuleIndex] = frozenset()
    """The modules whose steering does not move."""
    power: bool = True
    joint_states: bool = True
    imu: bool = False
    slope: Annotated[float, between(-1.5, 1.5, "rad")] = 0.0
    """The rad by which the floor rises along the odometry frame's x."""
    wheel_scale: ByModule = field(default_factory=dict)
    """What a wheel's encoder reads, as a multiple of the truth: above 1 it slips, and at 0 it is frozen."""
    wheel_shift: ByModule = field(default_factory=dict)
    """The rad added to a wheel's position, so a change makes it jump."""
    clock_shift: Annotated[float, between(-1e10, 1e10, "s")] = 0.0
    """The seconds added to the executive's clock, so a change makes it jump."""
    pushed: Twist = Twist()
    """The twist at which someone moves the base, with the motors limp."""
    steered_by_hand: ByModule = field(default_factory=dict)
    """The rad at which someone holds a steering joint, with the motors limp."""
    boxes: Annotated[tuple[Wall, ...], read_boxes] = ()
    """The sides of the boxes that stand on the floor."""
    lidar: bool = True
    frames: Annotated[Mapping[str, SimulatedFrame], read_frames] = field(default_factory=dict)
    """The named frames that a localiser reports."""
