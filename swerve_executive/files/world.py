"""Reads a scenario's `world`: its walls, its Nav2 map, where the robot starts, and the lidars that see them.

A point is a complex number in the odometry frame, and a wall is the straight line between two points.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from swerve_executive.files import fields
from swerve_executive.files.nav2_map import read_map_walls
from swerve_executive.model.errors import InputError
from swerve_executive.model.values import Pose

Wall = tuple[complex, complex]
MAX_SHAPES = 10_000
"""The most corners of walls, and the most boxes, in a scenario."""


@dataclass(frozen=True)
class Lidar:
    """A simulated lidar at the base's origin."""

    sector: tuple[float, float] = (-math.pi, math.pi)
    """The first and the last direction, rad."""
    beams: int = 720
    range: float = 10.0
    """m."""
    rate: float = 10.0
    """Scans a second."""
    delay: float = 0.05
    """The seconds from a scan to its arrival."""
    noise: float = 0.0
    """The standard deviation of a range, m."""


@dataclass(frozen=True)
class World:
    walls: tuple[Wall, ...] = ()
    """Those of the map too."""
    start: Pose = field(default_factory=Pose)
    lidars: Mapping[str, Lidar] = field(default_factory=dict)
    """By their names in `obstacles.sources`. A source that is not here is a `Lidar()`."""


_LIDAR_BOUNDS = {"beams": (2, 20_000), "range": (0.1, 1000), "rate": (0.1, 2000), "delay": (0, 10), "noise": (0, 1)}


def read_world(value: object, sources: Sequence[str], folder: Path) -> World:
    """`sources` are the robot's `obstacles.sources`. The map's file is relative to `folder`."""
    given = fields.group("world", value, ("walls", "map", "start", "lidars"))
    walls: list[Wall] = []
    for number, listed in enumerate(fields.items(given.get("walls"))):
        name = f"world.walls[{number}]"
        if not isinstance(listed, list) or len(listed) < 2:
            raise InputError(f"{name} must be a list of at least two corners, such as [[3, -1], [3, 1]]")
        if len(walls) + len(listed) > MAX_SHAPES:
            raise InputError(f"world.walls has more than {MAX_SHAPES:,} corners; use a map")
        corners = [complex(*_numbers(f"{name}[{i}]", corner, ("x", "y"))) for i, corner in enumerate(listed)]
        walls += [(start, end) for start, end in zip(corners, corners[1:]) if start != end]
    if "map" in given:
        walls += read_map_walls(folder / Path(fields.text("world.map", given["map"])).expanduser())
    if "lidars" in given and not sources:
        raise InputError("world.lidars needs obstacles.sources; list the lidars' names there, under parameters")
    lidars = fields.group("world.lidars", given.get("lidars", {}), sources)
    start = fields.named("world.start", given.get("start", {}), ("x", "y", "yaw"))
    return World(
        tuple(walls),
        Pose(**{key: fields.number(f"world.start.{key}", part) for key, part in start.items()}),
        {name: _lidar(f"world.lidars.{name}", lidar) for name, lidar in lidars.items()},
    )


def read_boxes(value: object) -> tuple[Wall, ...]:
    """The sides of a step's `boxes`, four for each."""
    walls: list[Wall] = []
    if len(listed := fields.items(value)) > MAX_SHAPES:
        raise InputError(f"boxes has {len(listed):,} entries; give at most {MAX_SHAPES:,}")
    for number, box in enumerate(listed):
        x, y, length, width = _numbers(f"boxes[{number}]", box, ("x", "y", "length", "width"))
        if min(length, width) <= 0.0:
            raise InputError(f"boxes[{number}] has no area; give a positive length and width")
        walls += box_walls(complex(x, y), length, width)
    return tuple(walls)


def box_walls(centre: complex, length: float, width: float) -> list[Wall]:
    """The sides of a box whose length lies along x."""
    corners = [centre + complex(x * length, y * width) / 2 for x, y in ((1, 1), (-1, 1), (-1, -1), (1, -1))]
    return list(zip(corners, corners[1:] + corners[:1]))


def _numbers(name: str, value: object, keys: Sequence[str]) -> list[float]:
    given = fields.named(name, value, keys)
    for key in keys:
        if key not in given:
            raise InputError(f"{name}.{key} is missing; give {', '.join(keys)}")
    return [fields.number(f"{name}.{key}", given[key]) for key in keys]


def _lidar(name: str, value: object) -> Lidar:
    given = fields.group(name, value, ("sector", *_LIDAR_BOUNDS))
    first, last = _numbers(f"{name}.sector", given.pop("sector", [-math.pi, math.pi]), ("first", "last"))
    if not -math.tau <= first < last <= min(first + math.tau + 0.01, math.tau):
        raise InputError(f"{name}.sector must rise by at most a full turn, in radians, such as [-1.57, 1.57]")
    numbers = {key: fields.number(f"{name}.{key}", item, *_LIDAR_BOUNDS[key]) for key, item in given.items()}
    return Lidar((first, last), round(numbers.pop("beams", Lidar.beams)), **numbers)
