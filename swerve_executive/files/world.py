"""Reads what surrounds a scenario's robot: walls, a Nav2 map, boxes and named frames, and the lidars that see them.

A point is a complex number in the odometry frame, and a wall is the straight line between two points.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from swerve_executive.files import fields
from swerve_executive.files.fields import POSE_KEYS, between
from swerve_executive.files.nav2_map import read_map_walls
from swerve_executive.model.errors import InputError
from swerve_executive.model.tasks import BASE_FRAME, ODOMETRY_FRAME
from swerve_executive.model.values import Pose, Twist

Wall = tuple[complex, complex]
MAX_SHAPES = 10_000
"""The most corners of walls, and the most boxes, in a scenario."""


@dataclass(frozen=True)
class Lidar:
    """A simulated lidar at the base's origin."""

    sector: Annotated[tuple[float, float], _sector] = (-math.pi, math.pi)
    """The first and the last direction, rad."""
    beams: Annotated[int, _beams] = 720
    range: Annotated[float, between(0.1, 1000, "m")] = 10.0
    """The furthest that it sees, m."""
    rate: Annotated[float, between(0.1, 2000, "Hz")] = 10.0
    """Scans a second."""
    delay: Annotated[float, between(0, 10, "s")] = 0.05
    """The seconds from a scan to its arrival."""
    noise: Annotated[float, between(0, 1, "m")] = 0.0
    """The standard deviation of a range, m."""


@dataclass(frozen=True)
class World:
    walls: tuple[Wall, ...] = ()
    """The scenario's own walls, and the outlines in its map."""
    start: Pose = field(default_factory=Pose)
    lidars: Mapping[str, Lidar] = field(default_factory=dict)
    """By their names in `obstacles.sources`. A source that is not here is a `Lidar()`."""


@dataclass(frozen=True)
class SimulatedFrame:
    """A frame in the simulated world, and how well a localiser or a camera measures the robot's pose in it."""

    origin: Pose = Pose()
    """Where the frame really lies. The world's own origin is that of the odometry when the run begins."""
    velocity: Twist = Twist()
    """How the origin moves from then on, along the world's axes."""
    noise: Annotated[float, between(0, unit="m")] = 0.0
    """The standard deviation of the measured x and y, m."""
    yaw_noise: Annotated[float, between(0, unit="rad")] = 0.0
    """The standard deviation of the measured yaw, rad."""
    rate: Annotated[float, between(0.01, unit="Hz")] = 20.0
    """Measurements a second."""


def read_world(value: object, sources: Sequence[str], folder: Path) -> World:
    """`sources` are the robot's `obstacles.sources`. The map's file is relative to `folder`."""
    given = fields.group("world", value, ("walls", "map", "start", "lidars"))
    walls: list[Wall] = []
    for name, listed in fields.items("world.walls", given.get("walls")):
        if not isinstance(listed, list) or len(listed) < 2:
            raise InputError(f"{name} must be a list of at least two corners, such as [[3, -1], [3, 1]]")
        if len(walls) + len(listed) > MAX_SHAPES:
            raise InputError(f"world.walls has more than {MAX_SHAPES:,} corners; use a map")
        corners = [complex(*fields.numbers(*each, ("x", "y"), True).values()) for each in fields.items(name, listed)]
        walls += [(start, end) for start, end in zip(corners, corners[1:]) if start != end]
    if "map" in given:
        walls += read_map_walls(folder / Path(fields.text("world.map", given["map"])).expanduser())
    if "lidars" in given and not sources:
        raise InputError("world.lidars needs obstacles.sources; list the lidars' names there, under parameters")
    lidars = fields.group("world.lidars", given.get("lidars", {}), sources)
    return World(
        tuple(walls),
        fields.read(Pose, "world.start", given.get("start", {})),
        {name: fields.read(Lidar, f"world.lidars.{name}", lidar) for name, lidar in lidars.items()},
    )


def read_frames(name: str, value: object) -> dict[str, SimulatedFrame]:
    """Read a group that gives each frame's name its origin, or a group of `SimulatedFrame`'s fields."""
    frames = fields.entries(name, value, _frame, "{map: [0, 0, 0]}")
    for frame in frames:
        if frame.lower() in ("", ODOMETRY_FRAME, BASE_FRAME):
            raise InputError(f"the frame {frame!r} cannot be placed; name another frame, such as map")
    return frames


def read_boxes(name: str, value: object) -> tuple[Wall, ...]:
    """Return the sides of a step's `boxes`, four for each."""
    walls: list[Wall] = []
    for place, box in fields.items(name, value, MAX_SHAPES):
        x, y, length, width = fields.numbers(place, box, ("x", "y", "length", "width"), required=True).values()
        if min(length, width) <= 0.0:
            raise InputError(f"{place} has no area; give a positive length and width")
        walls += box_walls(complex(x, y), length, width)
    return tuple(walls)


def box_walls(centre: complex, length: float, width: float) -> list[Wall]:
    """The sides of a box whose length lies along x."""
    corners = [centre + complex(x * length, y * width) / 2 for x, y in ((1, 1), (-1, 1), (-1, -1), (1, -1))]
    return list(zip(corners, corners[1:] + corners[:1]))


def _frame(name: str, value: object) -> SimulatedFrame:
    keys = POSE_KEYS if isinstance(value, list) else (*POSE_KEYS, "velocity", "noise", "yaw_noise", "rate")
    given = fields.named(name, value, keys)
    origin = fields.read(Pose, name, {key: given[key] for key in POSE_KEYS if key in given})
    return SimulatedFrame(origin, **fields.declared(SimulatedFrame, name, given))


def _beams(name: str, value: object) -> int:
    return round(fields.number(name, value, 2, 20_000))


def _sector(name: str, value: object) -> tuple[float, float]:
    first, last = fields.numbers(name, value, ("first", "last"), required=True).values()
    if not -math.tau <= first < last <= min(first + math.tau + 0.01, math.tau):
        raise InputError(f"{name} must rise by at most a full turn, in radians, such as [-1.57, 1.57]")
    return first, last
