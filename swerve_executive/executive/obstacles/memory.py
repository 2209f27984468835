"""Remembers the points that the robot's own motion has taken out of every source's view.

Without them, a robot with one forward lidar could creep sideways or backward into what it has just passed. A point is
forgotten once a source covers its place again, or once the robot has driven `obstacles.memory_distance` since.
"""

from __future__ import annotations

import math
from cmath import rect
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from swerve_executive.executive.obstacles.scans import Scan
from swerve_executive.executive.obstacles.view import View
from swerve_executive.executive.tasks.pose_filter import Transform
from swerve_executive.model.footprint import Footprint, Points
from swerve_executive.model.settings.obstacles import ObstacleSettings
from swerve_executive.motion.obstacles.surroundings import MAX_SPECKLES, SECTOR_GAP, Cloud, EmptyBox

MAX_REMEMBERED = 1000
"""The most points that are remembered of one source. The nearest are kept."""
_CELL = 0.015  # m: of the points in one square of this size, only the newest is kept
_STANDING = 1e-4  # m between two scans, under which the robot has taken nothing out of view
_EDGE_DOUBT = 0.1  # m inside a view within which a point of the last scan is kept, in case the odometry is late
_SAME_POINT = 0.02  # m: the cell of the grid in which a remembered point is matched with a seen one
_NEXT_CELLS = np.array([complex(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)])
_NO_SECTOR = 0.0, -1.0


@dataclass
class Remembered:
    """What is remembered of one source."""

    pose: Transform
    """The robot's pose when the points were last sorted out, in the frame of the `PoseHistory`."""
    points: Points
    """In the base frame at `pose`."""
    driven: NDArray[np.float64]
    """The metres that the robot had driven at `pose` since each point was last seen."""
    nearest: float = 0.0
    """The least length of any of `points`."""
    empty: EmptyBox = field(default_factory=EmptyBox)

    def seen_from(self, source: str, robot: Transform) -> Cloud:
        """The points for a robot that has this pose. None of them counts as a speckle."""
        shift, turn = robot.inverse.apply(self.pose)
        rotation, points = rect(1.0, turn), self.points
        return Cloud(source, points, rotation, shift, self.nearest, points, _NO_SECTOR, self.empty, True)


_NOTHING = Remembered(Transform(), np.empty(0, complex), np.empty(0))


@dataclass
class PointMemory:
    remembered: dict[str, Remembered] = field(default_factory=dict)
    replaced: dict[str, Scan] = field(default_factory=dict)
    """The scans that newer ones have replaced since the last tick."""
    views: dict[str, View] = field(default_factory=dict)

    def clouds(
        self, scans: Mapping[str, Scan], robot: Transform, footprint: Footprint, settings: ObstacleSettings
    ) -> list[Cloud]:
        """The remembered points for a robot at this pose. Only a tick that follows a new scan sorts them out."""
        if self.replaced and any(scan.sector[1] >= math.tau - SECTOR_GAP for scan in scans.values()):
            self.remembered, self.replaced = {}, {}
        elif self.replaced:
            for source, scan in scans.items():
                self._widen_view(source, scan, footprint, settings)
            sources = sorted({*self.remembered, *self.replaced})
            kept = {source: self._sorted_out(source, scans, robot, footprint, settings) for source in sources}
            self.remembered, self.replaced = {source: each for source, each in kept.items() if len(each.points)}, {}
        return [each.seen_from(source, robot) for source, each in self.remembered.items()]

    def _widen_view(self, source: str, scan: Scan, footprint: Footprint, settings: ObstacleSettings) -> None:
        view = self.views.get(source)
        view = view if view and view.sector == scan.sector else View(scan.sector)
        self.views[source] = view.widened(scan.points[abs(scan.points) <= _range(footprint, settings)], footprint)

    def _sorted_out(
        self, source: str, scans: Mapping[str, Scan], robot: Transform, footprint: Footprint, settings: ObstacleSettings
    ) -> Remembered:
        """Those points of the source's last scan, and of its memory, that no newest scan covers."""
        new, old = self._last_scan(source, scans[source], footprint, settings), self.remembered.get(source, _NOTHING)
        points = np.concatenate([_moved(each.points, each.pose, robot) for each in (new, old)])
        driven = np.concatenate([each.driven + _distance(each.pose, robot, footprint) for each in (new, old)])
        spare = np.append(np.full(len(new.points), _EDGE_DOUBT), np.zeros(len(old.points)))
        is_kept = driven < settings.memory_distance
        for name, scan in scans.items():
            is_kept &= ~self.views[name].covers(_moved(points, robot, scan.pose or robot), spare)
        if new is _NOTHING and source in self.replaced and (pose := scans[source].pose):
            is_kept[is_kept] = ~_still_seen(_moved(points[is_kept], robot, pose), scans[source], self.views[source])
        (kept,) = np.nonzero(is_kept)
        kept = kept[_thinned(points[kept], robot)]
        kept = kept[~footprint.contains(points[kept])]
        return Remembered(robot, points[kept], driven[kept], float(abs(points[kept]).min(initial=math.inf)))

    def _last_scan(self, source: str, newest: Scan, footprint: Footprint, settings: ObstacleSettings) -> Remembered:
        """The points of the scan that was replaced. If the robot stands, what goes has left by itself."""
        last = self.replaced.get(source)
        if not (last and last.pose and newest.pose) or _distance(last.pose, newest.pose, footprint) < _STANDING:
            return _NOTHING
        points = _without_speckles(last, _range(footprint, settings), settings)
        return Remembered(last.pose, points, np.zeros(len(points)))


def _range(footprint: Footprint, settings: ObstacleSettings) -> float:
    """The distance from the base's origin beyond which a point would be forgotten before it could be in the way."""
    return footprint.radius + settings.margin + settings.memory_distance


def _distance(start: Transform, end: Transform, footprint: Footprint) -> float:
    """The furthest that a corner of the footprint may have moved between two poses."""
    step, turn = end.step_from(start)
    return abs(step) + abs(turn) * footprint.radius


def _moved(points: Points, measured_at: Transform, robot: Transform) -> Points:
    shift, turn = robot.inverse.apply(measured_at)
    return np.asarray(points * rect(1.0, turn) + shift)


def _without_speckles(scan: Scan, max_range: float, settings: ObstacleSettings) -> Points:
    """The scan's points within a range. Only those with no neighbour in the next rows are searched for one."""
    points, radius = scan.points[abs(scan.points) <= max_range], settings.speckle_radius
    is_apart = abs(np.diff(points, prepend=2 * max_range, append=-2 * max_range)) > radius
    (lone,) = np.nonzero(is_apart[1:] & is_apart[:-1])
    if not radius or not 0 < len(lone) <= MAX_SPECKLES:
        return points
    neighbours = (abs(np.append(scan.points, scan.previous) - points[lone, None]) <= radius).sum(1)
    return np.delete(points, lone[neighbours < 2])


def _still_seen(points: Points, scan: Scan, view: View) -> NDArray[np.bool_]:
    """Whether the scan has a point in each point's cell of a grid, or in the next. That point then stands for it."""
    shown = scan.points[~view.covers(scan.points, 2 * _SAME_POINT)]
    cells = np.sort(np.append(np.round(shown / _SAME_POINT), math.inf))
    around = np.round(points / _SAME_POINT)[:, None] + _NEXT_CELLS
    return np.asarray((cells[cells.searchsorted(around)] == around).any(1))


def _thinned(points: Points, robot: Transform) -> NDArray[np.intp]:
    """The index of the first point in each cell of a grid that is fixed to the floor, for the nearest cells."""
    cells = np.round(_moved(points, robot, Transform()) / _CELL)
    firsts = np.unique(cells, return_index=True)[1]
    return firsts[abs(points[firsts]).argsort(kind="stable")[:MAX_REMEMBERED]]
