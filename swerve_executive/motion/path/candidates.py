"""The candidate paths to a goal pose that keep near the straight line, and the search for the quickest of them."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.values import Pose
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.facing import Waypoint
from swerve_executive.motion.path.feasibility import why_infeasible
from swerve_executive.motion.path.polyline import Polyline, start_polyline
from swerve_executive.motion.path.reference import ReferencePath
from swerve_executive.motion.path.segment import TaskBounds
from swerve_executive.motion.path.space import PathSpace, Triple, between
from swerve_executive.motion.path.stops import CornerRules
from swerve_executive.motion.path.timing import TravelTime

_CURVE_POSES = 24
_TIMING_STEPS = 4  # of one candidate in one tick, which bounds the tick's work


class Candidate(NamedTuple):
    """One way to a goal, as a path that begins where the robot stands."""

    start: Triple
    task: FollowPath
    corner_cut: float
    gear: int = 0
    """See `ReferencePath`."""

    def path(self, space: PathSpace) -> ReferencePath:
        return ReferencePath(space, self.task, self.gear)

    def polyline(self, space: PathSpace, path: ReferencePath) -> Polyline:
        polyline = start_polyline(space, path, Waypoint(self.start, 0.0), min(1, len(path.points) - 1))
        polyline.read(space, path)
        return polyline


@dataclass
class Search:
    """Times the candidates one after another, over several ticks, while the modules already steer for the best."""

    candidates: list[Candidate]
    """Those that are left. The first is being timed."""
    timer: TravelTime | None = None
    best: Candidate | None = None
    best_seconds: float = math.inf
    refusal: str = ""
    """Why the first candidate that the robot cannot drive was dropped."""

    def step(
        self, space: PathSpace, headings: tuple[float, ...], max_swerve: float, max_rolling_turn: float, hurry: bool
    ) -> bool:
        """Returns whether `best` has changed. In a `hurry`, the first candidate that can be driven is taken."""
        while self.candidates:
            candidate = self.candidates[0]
            path = candidate.path(space)
            if self.timer is None:
                polyline = candidate.polyline(space, path)
                if trouble := why_infeasible(space, polyline, None):
                    self.refusal = self.refusal or trouble
                    del self.candidates[0]
                    continue
                if self.best is None and (hurry or len(self.candidates) == 1):
                    self.best, self.candidates = candidate, []
                    return True
                self.timer = TravelTime(polyline, CornerRules(candidate.corner_cut, max_rolling_turn), headings)
            return self._time(space, self.timer, TaskBounds(path, max_swerve))
        return False

    def _time(self, space: PathSpace, timer: TravelTime, bounds: TaskBounds) -> bool:
        for _ in range(_TIMING_STEPS):
            timer.step(space, bounds)
            if timer.finished or timer.seconds >= self.best_seconds:
                candidate, self.timer = self.candidates.pop(0), None
                if is_quicker := timer.seconds < self.best_seconds:
                    self.best, self.best_seconds = candidate, timer.seconds
                return is_quicker
        return False


def candidates_for(space: PathSpace, start: Triple, task: GoTo) -> list[Candidate]:
    """The plainest candidate comes first."""
    x, y, z = space.point(task.pose)
    goal = x, y, start[2] + space.short_way(z - start[2])
    distance, turn = math.dist(start[:2], goal[:2]), abs(goal[2] - start[2])
    if space.has_axle or task.face_travel:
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


def room_advice(space: PathSpace, start: Triple, task: GoTo) -> str:
    """Words to add to a goal's refusal, where a wider `path_tolerance` would allow a curve to it."""
    curve, needed = _curve(space, start, task)
    if needed == math.inf or needed <= task.path_tolerance:
        return ""
    drivable = not why_infeasible(space, curve.polyline(space, curve.path(space)), None)
    return f"; a path_tolerance of {math.ceil(needed * 100) / 100:g} m allows a curve" if drivable else ""


def _through(space: PathSpace, start: Triple, task: GoTo, points: list[Triple], gear: int = 0) -> Candidate:
    first = Pose(*start[:2]) if gear else space.pose(start)
    path = FollowPath((first, *map(space.pose, points)), speed=task.speed, path_tolerance=task.path_tolerance)
    return Candidate(start, path, tuning.CORNER_CUT * task.path_tolerance, gear)


def _facing_travel(space: PathSpace, start: Triple, goal: Triple, task: GoTo) -> list[Candidate]:
    """Along one curve, where that keeps near the line; or turn, drive and turn."""
    if math.dist(start[:2], goal[:2]) <= 0.75 * task.position_tolerance:
        return [_through(space, start, task, [(start[0], start[1], goal[2])])]
    gear, (curve, needed) = _gear(space, start, task), _curve(space, start, task)
    straight = [_through(space, start, task, [goal], each) for each in ([1] if task.face_travel else [gear, -gear])]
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
    return 1 if task.face_travel or (x - start[0]) * math.cos(yaw) + (y - start[1]) * math.sin(yaw) >= 0.0 else -1
