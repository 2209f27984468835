"""Collects what the report draws of obstacles: a simulated world's walls and boxes, and the points that were seen."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from swerve_executive.executive.obstacles.scans import point_array
from swerve_executive.files.world import Wall
from swerve_executive.model.errors import InputError
from swerve_executive.model.values import Pose

_SCAN_PERIOD, _STOP_PERIOD = 0.2, 0.05  # s between the scans, and between the stops, that are kept
_RANGE = 5.0  # m within which points are kept
_CELL = 0.05  # m: one point is kept for each square of this size
_MAX_POINTS, _MAX_STOPS = 1_000_000, 40_000  # in one run; a longer one keeps them further apart
_STOP_POSES = 6


class ObstacleTrack:
    """Each list of changes holds pairs: the first tick that a value applies to, and the value."""

    def __init__(self, rate: float) -> None:
        self.walls: Sequence[Wall] = ()
        self.boxes: list[tuple[int, Sequence[Wall]]] = []
        self._scans: dict[str, list[tuple[int, tuple[float, Any]]]] = {}
        self._stops: list[tuple[int, list[float]]] = []
        self._scan_ticks, self._stop_ticks, self._points = _SCAN_PERIOD * rate, _STOP_PERIOD * rate, 0

    def add_scan(self, tick: int, source: str, points: object, age: float) -> None:
        """`points` are in the base frame as it was `age` seconds before the tick."""
        scans = self._scans.setdefault(source, [])
        if not math.isfinite(age) or (scans and tick - scans[-1][0] < self._scan_ticks):
            return
        with contextlib.suppress(InputError):
            rows = point_array(points).astype(float)
            rows = rows[np.hypot(*rows.T) <= _RANGE]
            rows = rows[np.unique(np.floor(rows / _CELL) @ (1000.0, 1.0), return_index=True)[1]]
            scans.append((tick, (round(age, 3), np.rint(rows * 100).astype(np.int16))))
            self._points += len(rows)
        if self._points > _MAX_POINTS:
            self._scans = {name: each[::2] for name, each in self._scans.items()}
            self._scan_ticks, self._points = 2 * self._scan_ticks, self._points // 2

    def add_stop(self, tick: int, stopping_path: Callable[[], Sequence[Pose]]) -> None:
        """Note the stop that the robot would make after this tick, if one is due."""
        if self._stops and tick - self._stops[-1][0] < self._stop_ticks:
            return
        poses = stopping_path()
        kept = poses[: 0 : -math.ceil(len(poses) / _STOP_POSES)][::-1]
        self._stops.append((tick, [round(part, 3) for pose in kept for part in (pose.x, pose.y, pose.yaw)]))
        if len(self._stops) > _MAX_STOPS:
            self._stops, self._stop_ticks = self._stops[::2], 2 * self._stop_ticks

    def drawing(self, time: Callable[[int], float]) -> dict[str, Any]:
        """The data for page/obstacles.js. Walls are in metres, and a scan's points in centimetres."""
        return {
            "walls": _flat(self.walls),
            "boxes": [(time(tick), _flat(walls)) for tick, walls in self.boxes],
            "scans": [
                [(time(tick), {"age": age, "points": rows.ravel().tolist()}) for tick, (age, rows) in scans]
                for scans in self._scans.values()
            ],
            "stops": [(time(tick), poses) for tick, poses in self._stops],
        }


def _flat(walls: Sequence[Wall]) -> list[list[float]]:
    return [[round(part, 3) for end in wall for part in (end.real, end.imag)] for wall in walls]
