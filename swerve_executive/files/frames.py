"""Reads the named frames of a scenario, each of which a simulated localiser or camera reports to the executive."""

from __future__ import annotations

from dataclasses import dataclass

from swerve_executive.files import fields
from swerve_executive.files.scenario_commands import read_twist
from swerve_executive.files.tasks import POSE_KEYS, read_pose
from swerve_executive.model.errors import InputError
from swerve_executive.model.tasks import BASE_FRAME, ODOMETRY_FRAME
from swerve_executive.model.values import Pose, Twist

_NUMBERS = {"noise": (0.0, "m"), "yaw_noise": (0.0, "rad"), "rate": (0.01, "Hz")}


@dataclass(frozen=True)
class SimulatedFrame:
    """A frame in the simulated world, and how well the robot's pose in it is measured."""

    origin: Pose = Pose()
    """Where the frame really lies. The world's own origin is that of the odometry when the run begins."""
    velocity: Twist = Twist()
    """How the origin moves from then on, along the world's axes."""
    noise: float = 0.0
    """The standard deviation of the measured x and y, m."""
    yaw_noise: float = 0.0
    """The standard deviation of the measured yaw, rad."""
    rate: float = 20.0
    """Measurements a second."""


def read_frames(value: object) -> dict[str, SimulatedFrame]:
    """Read a group that gives each frame's name its origin, or a group of `SimulatedFrame`'s fields."""
    if not isinstance(value, dict):
        raise InputError("frames must be a group of names and origins, such as {map: [0, 0, 0]}")
    return {name: _frame(name, given) for name, given in value.items()}


def _frame(name: str, value: object) -> SimulatedFrame:
    if name.lower() in ("", ODOMETRY_FRAME, BASE_FRAME):
        raise InputError(f"the frame {name!r} cannot be placed; name another frame, such as map")
    place = f"frames.{name}"
    if isinstance(value, list):
        return SimulatedFrame(read_pose(place, value))
    given = fields.group(place, value, (*POSE_KEYS, "velocity", *_NUMBERS))
    return SimulatedFrame(
        read_pose(place, {key: given[key] for key in POSE_KEYS if key in given}),
        read_twist(f"{place}.velocity", given.get("velocity", {}), fields.number),
        **{
            key: fields.number(f"{place}.{key}", given[key], low, unit=unit)
            for key, (low, unit) in _NUMBERS.items()
            if key in given
        },
    )
