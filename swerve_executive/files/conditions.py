"""Reads the conditions that a scenario imposes on the simulated robot, such as a jammed module or a slope."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from swerve_executive.files import fields
from swerve_executive.files.frames import SimulatedFrame, read_frames
from swerve_executive.files.scenario_commands import by_module, module_index, read_twist
from swerve_executive.files.world import Wall, read_boxes
from swerve_executive.model.config import Config
from swerve_executive.model.values import Twist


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
    pushed: Twist = Twist()
    """The twist at which someone moves the base, with the motors limp."""
    steered_by_hand: Mapping[int, float] = field(default_factory=dict)
    """The rad at which someone holds a steering joint, with the motors limp."""
    boxes: tuple[Wall, ...] = ()
    """The sides of the boxes that stand on the floor."""
    lidar: bool = True
    frames: Mapping[str, SimulatedFrame] = field(default_factory=dict)
    """The named frames that a localiser reports."""


CONDITIONS = tuple(condition.name for condition in dataclasses.fields(Conditions))


def read_conditions(step: dict[str, Any], config: Config, before: Conditions) -> Conditions:
    """The conditions once a step has changed those that it names."""
    return dataclasses.replace(before, **{key: _read(key, step[key], config) for key in CONDITIONS if key in step})


def _read(key: str, value: object, config: Config) -> Any:
    match key:
        case "jammed":
            return frozenset(module_index(key, item, config) for item in fields.items(value))
        case "boxes":
            return read_boxes(value)
        case "frames":
            return read_frames(value)
        case "slope":
            return fields.number(key, value, -1.5, 1.5, "rad")
        case "clock_shift":
            return fields.number(key, value, -1e10, 1e10, "s")
        case "pushed":
            return read_twist(key, value, fields.number)
        case "wheel_scale" | "wheel_shift" | "steered_by_hand":
            return {index: fields.number(*entry) for index, entry in by_module(key, value, config).items()}
    return fields.flag(key, value)
