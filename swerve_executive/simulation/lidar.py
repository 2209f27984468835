"""Simulated lidars that see a world's walls and a step's boxes, and the robot's true distance from those."""

from __future__ import annotations

import math
from cmath import rect
from collections import deque
from collections.abc import Iterator
from typing import Any

import numpy as np

from swerve_executive.files.conditions import Conditions
from swerve_executive.files.world import Lidar, Wall, World
from swerve_executive.model.config import Config
from swerve_executive.model.footprint import Footprint, Points
from swerve_executive.model.values import Pose
from swerve_executive.motion.limits.path_bounds import Floats


class Lidars:
    """One lidar for each of the robot's `obstacles.sources`. Their noise is the same in every run."""

    def __init__(self, config: Config, world: World) -> None:
        self.world, self._rate = world, config.rate
        self._lidars = {source: world.lidars.get(source, Lidar()) for source in config.obstacles.sources}
        self._under_way: dict[str, deque[tuple[int, tuple[Any, ...]]]] = {source: deque() for source in self._lidars}
        self._random = np.random.default_rng(0)
        self._boxes: tuple[Wall, ...] | None = None

    def walls(self, conditions: Conditions) -> Points:
        """A row of two points for each wall, and for each side of a box."""
        if conditions.boxes is not self._boxes:
            self._boxes = conditions.boxes
            self._walls: Points = np.array([*self.world.walls, *conditions.boxes], complex).reshape(-1, 2)
        return self._walls

    def arrivals(self, tick: int, now: float, pose: Pose, conditions: Conditions) -> Iterator[tuple[Any, ...]]:
        """Take the scans that are due in a tick, and yield the arguments of `Executive.see` for those that arrive."""
        for source, lidar in self._lidars.items():
            under_way = self._under_way[source]
            if conditions.lidar and tick % max(round(self._rate / lidar.rate), 1) == 0:
                directions, ranges = scan(seen_from(pose, self.walls(conditions)), lidar)
                if lidar.noise:
                    ranges += self._random.normal(0.0, lidar.noise, len(ranges))
                points = (directions[ranges <= lidar.range] * ranges[ranges <= lidar.range]).view(float).reshape(-1, 2)
                under_way.append((tick + round(lidar.delay * self._rate), (source, points, now, lidar.sector)))
            while under_way and under_way[0][0] <= tick:
                yield under_way.popleft()[1]


def seen_from(pose: Pose, walls: Points) -> Points:
    """The walls in the base frame of a robot at this pose."""
    return (walls - complex(pose.x, pose.y)) * rect(1.0, -pose.yaw)


def scan(walls: Points, lidar: Lidar) -> tuple[Points, Floats]:
    """Each beam's direction, and its range to the nearest wall, which is infinite where it meets none.

    A wall is tested only against the beams between the bearings of its two ends.
    """
    first, spacing = lidar.sector[0], (lidar.sector[1] - lidar.sector[0]) / lidar.beams
    directions, ranges = np.exp(1j * (first + spacing * np.arange(lidar.beams))), np.full(lidar.beams, np.inf)
    spans = np.angle(walls[:, 1] * walls[:, 0].conj())
    starts = (np.angle(walls[:, 0]) + np.minimum(spans, 0.0) - first) % math.tau
    for bearings in (starts, starts - math.tau):
        low = np.ceil(bearings / spacing - 1e-9).clip(0, lidar.beams).astype(int)
        counts = (np.floor((bearings + abs(spans)) / spacing + 1e-9) + 1).clip(low, lidar.beams).astype(int) - low
        start, end = np.repeat(walls, counts, 0).T
        beams = np.repeat(low - counts.cumsum() + counts, counts) + np.arange(counts.sum())
        with np.errstate(all="ignore"):
            found = (start.conj() * end).imag / (directions[beams].conj() * (end - start)).imag
        np.minimum.at(ranges, beams, np.where(found > 0.0, found, np.inf))
    return directions, ranges


def clearance(footprint: Footprint, walls: Points, within: float = math.inf) -> float:
    """The distance from the footprint to the nearest wall in the base frame, or `within` if that is less.

    It is 0 where a wall crosses the outline or lies inside it.
    """
    walls = walls[abs(walls.mean(1)) - abs(walls[:, 1] - walls[:, 0]) / 2 < footprint.radius + within]
    if not len(walls):
        return within
    corners = (footprint.corners[:, None] - walls[:, 0]) / (walls[:, 1] - walls[:, 0])  # each wall runs from 0 to 1
    following = np.roll(corners, -1, 0)
    with np.errstate(all="ignore"):
        crossing = (corners + (following - corners) * corners.imag / (corners - following).imag).real
    crosses = (corners.imag * following.imag < 0.0) & (crossing >= 0.0) & (crossing <= 1.0)
    if crosses.any() or footprint.contains(walls[:, 0]).any():
        return 0.0
    to_walls = abs(corners - corners.real.clip(0.0, 1.0)) * abs(walls[:, 1] - walls[:, 0])
    return float(min(to_walls.min(), footprint.distances(walls.ravel()).min(), within))
