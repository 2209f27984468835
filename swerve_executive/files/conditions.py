"""What a scenario can do to the robot and its sensors."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Conditions:
    """The defaults are a healthy robot with no IMU, on a level floor. Modules go by their index."""

    jammed: frozenset[int] = frozenset()
    """The modules whose steering does not move."""
    power: bool = True
    joint_states: bool = True
    imu: bool = False
    slope: float = 0.0
    """The rad by which the floor rises along the odometry frame's x."""
    wheel_scale: Mapping[int, float] = field(default_factory=dict)
    """What a wheel's encoder reads, as a multiple of the truth: above 1 it slips, and at 0 it is frozen."""
    wheel_shift: Mapping[int, float] = field(default_factory=dict)
    """The rad added to a wheel's position, so a change makes it jump."""
    clock_shift: float = 0.0
    """The seconds added to the executive's clock, so a change makes it jump."""
