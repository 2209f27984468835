"""Searches for the quickest way to a goal, over several ticks, while the modules already steer for the best so far."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass

import numpy as np

from swerve_executive.model.tasks import GoTo
from swerve_executive.motion.limits.path_bounds import Floats
from swerve_executive.motion.obstacles.surroundings import Surroundings
from swerve_executive.motion.obstacles.sweep import Way
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.candidates import Candidate, candidates_for, manoeuvre
from swerve_executive.motion.path.feasibility import why_infeasible
from swerve_executive.motion.path.manoeuvres import ManoeuvreSearch, start_search
from swerve_executive.motion.path.segment import TaskBounds
from swerve_executive.motion.path.space import PathSpace, Triple, lengths
from swerve_executive.motion.path.stops import CornerRules
from swerve_executive.motion.path.timing import TravelTime

_TIMING_STEPS = 4  # of one candidate in one tick, which bounds the tick's work
_MANOEUVRES = 3  # that are timed
_ANY_ROOM = 1e3  # m


@dataclass
class GoalSearch:
    """It times the candidates along the straight line first, and then any manoeuvres that the room allows."""

    start: Triple
    task: GoTo
    candidates: list[Candidate]
    """Those that are left. The first is being timed."""
    may_manoeuvre: bool
    """Whether manoeuvres are yet to be looked for."""
    manoeuvres: ManoeuvreSearch | None = None
    timer: TravelTime | None = None
    best: Candidate | None = None
    best_seconds: float = math.inf
    refusal: str = ""
    """Why the robot cannot drive the plainest candidate, and how much room would do."""

    @classmethod
    def begin(cls, space: PathSpace, start: Triple, task: GoTo, at_rest: bool) -> GoalSearch:
        return cls(start, task, candidates_for(space, start, task), space.has_axle and at_rest)

    @property
    def finished(self) -> bool:
        return not (self.candidates or self.may_manoeuvre or self.manoeuvres)

    def step(
        self,
        space: PathSpace,
        headings: tuple[float, ...],
        max_swerve: float,
        max_rolling_turn: float,
        hurry: bool,
        around: Surroundings | None,
    ) -> bool:
        """Returns whether `best` has changed. In a `hurry`, the first candidate that can be driven is taken."""
        has_room = self.task.path_tolerance > 2 * tuning.CURVE_TOLERANCE
        while self.candidates:
            candidate = self.candidates[0]
            path = candidate.path(space)
            if self.timer is None:
                polyline = candidate.polyline(space, path)
                if trouble := why_infeasible(space, polyline, None):
                    self.refusal = self.refusal or trouble
                    del self.candidates[0]
                    continue
                is_only = len(self.candidates) == 1 and not (self.may_manoeuvre and has_room)
                if self.best is None and (hurry or is_only):
                    self.best, self.candidates, self.may_manoeuvre = candidate, [], False
                    return True
                self.timer = TravelTime(polyline, CornerRules(candidate.corner_cut, max_rolling_turn), headings)
            changed = self._time(space, self.timer, TaskBounds(path, max_swerve))
            if self.best and not self.candidates and (not has_room or self._is_nearly_optimal(space)):
                self.may_manoeuvre = False
            return changed
        if self.may_manoeuvre:
            self.manoeuvres, self.may_manoeuvre = self._search(space, self.task.path_tolerance, headings), False
        if self.manoeuvres:
            self._look_for_manoeuvres(space, self.manoeuvres, headings, around)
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

    @property
    def _may_reverse(self) -> bool:
        return self.task.may_reverse and not self.task.face_travel

    def _relative_goal(self, space: PathSpace) -> Triple:
        (x, y, z), (goal_x, goal_y, goal_z) = self.start, space.point(self.task.pose)
        ahead = complex(goal_x - x, goal_y - y) * cmath.rect(1.0, -z / space.radius)
        return ahead.real, ahead.imag, space.short_way(goal_z - z) / space.radius

    def _is_nearly_optimal(self, space: PathSpace) -> bool:
        """Whether the best candidate is about as quick as a straight run, so that no manoeuvre could save time."""
        x, y, turn = self._relative_goal(space)
        distance, speed = math.hypot(x, y, turn * space.radius), min(space.max_speed, self.task.speed)
        acceleration = min(space.linear_acceleration, space.wheel_acceleration)
        speed = min(speed, math.sqrt(distance * acceleration) + 1e-9)
        least = distance / speed + speed / acceleration + acceleration / space.linear_jerk
        return self.best_seconds < least + tuning.WORTH_A_SEARCH

    def _search(self, space: PathSpace, room: float, headings: tuple[float, ...]) -> ManoeuvreSearch | None:
        return start_search(space, self._relative_goal(space), room, self.task.speed, self._may_reverse, headings)

    def _look_for_manoeuvres(
        self, space: PathSpace, search: ManoeuvreSearch, headings: tuple[float, ...], around: Surroundings | None
    ) -> None:
        """Where nothing fits into the room, a second search with any room finds out how much would do."""
        if not search.finished:
            return search.step(space)
        found, self.manoeuvres = search.results(space), None
        fitting = [points for points, room in found if room <= self.task.path_tolerance]
        clear = [points for points in fitting if not (around and around.first_contact(_way(space, points)))]
        self.candidates = [manoeuvre(space, self.start, self.task, points) for points in clear[:_MANOEUVRES]]
        if self.best or clear:
            return None
        if fitting:
            self.refusal += "; every manoeuvre that was found would hit an obstacle"
        elif search.room < _ANY_ROOM:
            self.manoeuvres = self._search(space, _ANY_ROOM, headings)
        elif found:
            enough = math.ceil(min(room for _, room in found) * 110) / 100
            self.refusal += f"; a path_tolerance of {enough:g} m gives it room to manoeuvre"
        return None


def _way(space: PathSpace, points: Floats) -> Way:
    """A manoeuvre's points as poses of the base, in the frame of the robot that stands at their start."""
    yaws = points[:, 2] / space.radius
    positions = points[:, 0] + 1j * points[:, 1] + space.origin * (1.0 - np.exp(1j * yaws))
    return Way(positions.tolist(), yaws.tolist(), np.append(0.0, lengths(np.diff(points, axis=0)).cumsum()).tolist())
