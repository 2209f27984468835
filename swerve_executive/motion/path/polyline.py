"""Reads a reference path into the vertices of a line of straight edges, a bounded number in each tick."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.facing import Facing, Waypoint
from swerve_executive.motion.path.reference import ReferencePath
from swerve_executive.motion.path.space import PathSpace, Triple, between
from swerve_executive.motion.path.spline import interpolated

MAX_VERTICES = 160
"""The most vertices that are held, and so how far ahead the end stops are seen."""
_POINTS_A_TICK = 256


class Vertex(NamedTuple):
    x: float
    y: float
    z: float
    arc_length: float
    """The metres of the polyline before it."""
    progress: float
    """The progress on the reference path that it stands for."""

    def __deepcopy__(self, memo: object) -> Vertex:
        """A vertex never changes, and copying a window of them would take a fifth of a tick's work."""
        return self


@dataclass
class Polyline:
    """`vertices` is a window on the line: `read` adds to its end, and its user drops vertices from its start."""

    vertices: list[Vertex]
    next_point: int
    """The index of the next point of the reference path to read."""
    z_shift: float
    """Whole turns that are added to every point's third coordinate, so that the robot turns the short way round."""
    facing: Facing | None
    kept: Triple
    """The last point that was not left out."""
    held: Waypoint | None = None
    """The last point that was read, which the next one may make needless."""
    deviation: float = 0.0
    """A bound on how far the points since `kept` are from the edge to `held`, m."""
    queue: list[Waypoint] = field(default_factory=list)
    all_read: bool = False

    @property
    def complete(self) -> bool:
        """Whether the last vertex is the path's end."""
        return self.all_read and not self.queue

    @property
    def ready(self) -> bool:
        """Whether the window is as full as it gets."""
        return self.complete or len(self.vertices) >= MAX_VERTICES

    def read(self, space: PathSpace, path: ReferencePath) -> None:
        """Do one tick's share of filling the window."""
        tolerance = path.task.path_tolerance
        for _ in range(_POINTS_A_TICK):
            while self.queue and len(self.vertices) < MAX_VERTICES:
                self._add_vertex(space)
            if self.ready:
                return
            if self.next_point < len(path.points):
                for waypoint in self._waypoints(path):
                    self._thin(space, waypoint, tolerance, path.is_exact)
                self.next_point += 1
                continue
            self._keep(space, tolerance)
            if self.facing:
                self.queue += self.facing.finish(space, path.end[2])
            self.all_read = True

    def _waypoints(self, path: ReferencePath) -> list[Waypoint]:
        """The next point, after any that are put on the way to it."""
        index, points, start = self.next_point, [], self.vertices[0]
        end, before = path.points[index].tolist(), self.held or Waypoint(start[:3], start.progress)
        if self.facing and index and math.dist(end[:2], before.point[:2]) >= tuning.SPARSE_EDGE:
            around = path.points.take(range(index - 2, index + 2), 0, mode="clip").tolist()
            if math.dist(around[1][:2], before.point[:2]) < tuning.SHORTEST_EDGE:
                points = interpolated(around, path.task.path_tolerance)
        last = float(path.progress[index])
        step = (last - before.progress) / (len(points) + 1)
        rows = enumerate([*points, end], -len(points))
        return [Waypoint((x, y, z + self.z_shift), last + count * step) for count, (x, y, z) in rows]

    def _thin(self, space: PathSpace, waypoint: Waypoint, tolerance: float, keeps_all: bool) -> None:
        if self.held:
            self.deviation += _distance_to_edge(self.held.point, self.kept, waypoint.point)
            if keeps_all or self.deviation > tuning.THINNING * tolerance:
                self._keep(space, tolerance)
        self.held = waypoint

    def _keep(self, space: PathSpace, tolerance: float) -> None:
        if waypoint := self.held:
            self.queue += self.facing.add(space, waypoint, tolerance) if self.facing else [waypoint]
            self.kept, self.held, self.deviation = waypoint.point, None, 0.0

    def _add_vertex(self, space: PathSpace) -> None:
        (point, progress), last = self.queue[0], self.vertices[-1]
        turn = abs(point[2] - last.z) / space.radius
        slides = math.dist(point[:2], last[:2]) > tuning.SHORTEST_EDGE and not space.has_axle
        if space.robot.has_end_stops and slides and turn > tuning.YAW_STEP:
            share = 1 / math.ceil(turn / tuning.YAW_STEP)
            point, progress = between(last[:3], point, share), last.progress + share * (progress - last.progress)
        else:
            del self.queue[0]
        if (length := math.dist(point, last[:3])) > tuning.SHORTEST_EDGE:
            self.vertices.append(Vertex(*point, last.arc_length + length, progress))


def start_polyline(space: PathSpace, path: ReferencePath, start: Waypoint, next_point: int) -> Polyline:
    """A polyline from `start` through the path's points from `next_point` on."""
    (x, y, z), facing = start.point, None
    offset = 0.0 if path.gear else z - path.point_at(start.progress)[2]
    if path.faces_travel:
        slip = tuning.FACING_CUT * path.task.path_tolerance if len(path.points) > 2 else tuning.CORNER_SLIP
        facing = Facing(start, z, path.gear, slip)
    vertex, kept = Vertex(x, y, z, 0.0, start.progress), (x, y, 0.0 if path.gear else z)
    return Polyline([vertex], next_point, offset - space.short_way(offset), facing, kept)


def _distance_to_edge(point: Sequence[float], start: Sequence[float], end: Sequence[float]) -> float:
    ex, ey, ez = end[0] - start[0], end[1] - start[1], end[2] - start[2]
    x, y, z = point[0] - start[0], point[1] - start[1], point[2] - start[2]
    share = min(max((x * ex + y * ey + z * ez) / (ex * ex + ey * ey + ez * ez + 1e-30), 0.0), 1.0)
    return math.hypot(x - share * ex, y - share * ey, z - share * ez)
