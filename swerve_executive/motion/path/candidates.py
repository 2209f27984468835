"""The candidate paths to a goal pose that keep near the straight line."""

from __future__ import annotations

import cmath
import math
from typing import NamedTuple

import numpy as np

from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.values import Pose
from swerve_executive.motion.limits.path_bounds import Floats
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.facing import Waypoint
from swerve_executive.motion.path.polyline import Polyline, start_polyline
from swerve_executive.motion.path.reference import ReferencePath
from swerve_executive.motion.path.space import PathSpace, Triple, between
from swerve_executive.motion.path.stops import corner_cut

_CURVE_POSES = 24


class Candidate(NamedTuple):
    """One way to a goal, as a path that begins where the robot stands."""

    start: Triple
    task: FollowPath
    corner_cut: float
    gear: int | None = 0
    """See `ReferencePath`."""

    def path(self, space: PathSpace) -> ReferencePath:
        return ReferencePath(space, self.task, self.gear)

    def polyline(self, space: PathSpace, path: ReferencePath) -> Polyline:
        polyline = start_polyline(space, path, Waypoint(self.start, 0.0), min(1, len(path.points) - 1))
        polyline.read(space, path)
        return polyline


def candidates_for(space: PathSpace, start: Triple, task: GoTo) -> list[Candidate]:
    """The plainest candidate comes first."""
    x, y, z = space.point(task.pose)
    goal = x, y, start[2] + space.short_way(z - start[2])
    distance, turn = math.dist(start[:2], goal[:2]), abs(goal[2] - start[2])
    if space.has_axle or task.face_travel or not task.may_reverse:
        return _facing_travel(space, start, goal, task)
    found, shares = [_through(space, start, task, [goal])], []
    inside, outside = tuning.INSIDE_MODULES * abs(space.arms).min(), tuning.OUTSIDE_MODULES * abs(space.arms).max()
    if inside * turn < distance < outside * turn:
        slid, turned = inside * turn / distance, distance / outside / turn
        shares += [(slid, 1.0), (1.0 - slid, 0.0), (1.0, turned), (0.0, 1.0 - turned)]
    elif space.robot.has_end_stops and distance > inside * turn and turn > tuning.WIDE_TURN * space.radius:
        shares += [(1.0, 0.5), (0.0, 0.5)]
    if shares or space.has_gaps:
        shares += [(0.0, 1.0), (1.0, 0.0)]
    for slid, turned in shares:
        corner = (*between(start, goal, slid)[:2], between(start, goal, turned)[2])
        candidate = _through(space, start, task, [corner, goal])
        found.append(candidate._replace(corner_cut=max(candidate.corner_cut, space.radius / 4)))
    return found + (_facing_travel(space, start, goal, task) if space.has_gaps else [])


def manoeuvre(space: PathSpace, start: Triple, task: GoTo, points: Floats) -> Candidate:
    """The candidate for a manoeuvre whose points are relative to `start`."""
    positions = complex(*start[:2]) + (points[:, 0] + 1j * points[:, 1]) * cmath.rect(1.0, start[2] / space.radius)
    rows = np.column_stack([positions.real, positions.imag, start[2] + points[:, 2]]).tolist()
    tolerance = min(task.path_tolerance, tuning.CURVE_TOLERANCE)
    path = FollowPath(tuple(map(space.pose, rows)), speed=task.speed, path_tolerance=tolerance)
    return Candidate(start, path, tuning.CORNER_CUT * tolerance, None)


def _through(space: PathSpace, start: Triple, task: GoTo, points: list[Triple], gear: int = 0) -> Candidate:
    first = Pose(*start[:2]) if gear else space.pose(start)
    cut = corner_cut(space, task.path_tolerance)
    path = FollowPath((first, *map(space.pose, points)), speed=task.speed, path_tolerance=cut / tuning.CORNER_CUT)
    return Candidate(start, path, cut, gear)


def _facing_travel(space: PathSpace, start: Triple, goal: Triple, task: GoTo) -> list[Candidate]:
    """Along one curve, where that keeps near the line; or turn, drive and turn."""
    if math.dist(start[:2], goal[:2]) <= 0.75 * task.position_tolerance:
        return [_through(space, start, task, [(start[0], start[1], goal[2])])]
    gear, (curve, needed) = _gear(space, start, task), _curve(space, start, task)
    straight = [
        _through(space, start, task, [goal], each)
        for each in ([1] if task.face_travel or not task.may_reverse else [gear, -gear])
    ]
    return [curve, *straight] if needed <= task.path_tolerance else straight


def _curve(space: PathSpace, start: Triple, task: GoTo) -> tuple[Candidate, float]:
    """One smooth curve that faces its way, and the tolerance that it needs: infinite if it would have to loop."""
    x, y, z = space.point(task.pose)
    line, gear = complex(x - start[0], y - start[1]) or 1e-9, _gear(space, start, task)
    first, last = (cmath.rect(gear * abs(line), each / space.radius) for each in (start[2], z))
    t = np.linspace(0.0, 1.0, _CURVE_POSES + 1)[:-1]
    points = line * t * t * (3 - 2 * t) + first * t * (1 - t) ** 2 - last * t * t * (1 - t)
    onward = min((first / line).real, (last / line).real) > -0.1
    needed = float(abs((points / line).imag).max()) * abs(line) / tuning.CORNER_CUT if onward else math.inf
    poses = (*(Pose(start[0] + point.real, start[1] + point.imag) for point in points.tolist()), task.pose)
    tolerance = min(task.path_tolerance, tuning.CURVE_TOLERANCE)
    path = FollowPath(poses, speed=task.speed, path_tolerance=tolerance)
    return Candidate(start, path, tuning.CORNER_CUT * tolerance, gear), needed


def _gear(space: PathSpace, start: Triple, task: GoTo) -> int:
    """Backward for a goal that lies behind."""
    (x, y, _), yaw = space.point(task.pose), start[2] / space.radius
    is_behind = (x - start[0]) * math.cos(yaw) + (y - start[1]) * math.sin(yaw) < 0.0
    return -1 if is_behind and task.may_reverse and not task.face_travel else 1
