"""Searches for the quickest way to a goal, over several ticks, while the modules already steer for the best so far.

Each tick does one piece of the work: it times a piece of a candidate, improves the manoeuvres, or checks one of them.
A tick that hands a result to the planner does none of these, because the planner then has a piece of its own to do.
"""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from swerve_executive.model.tasks import GoTo
from swerve_executive.motion.alignment import steering_ticks
from swerve_executive.motion.obstacles.surroundings import Surroundings
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.candidates import Candidate, candidates_for, manoeuvre
from swerve_executive.motion.path.feasibility import why_infeasible
from swerve_executive.motion.path.manoeuvres import ManoeuvreSearch, start_search
from swerve_executive.motion.path.polyline import Polyline
from swerve_executive.motion.path.segment import TaskBounds
from swerve_executive.motion.path.space import PathSpace, Triple
from swerve_executive.motion.path.stops import CornerRules
from swerve_executive.motion.path.timing import TravelTime
from swerve_executive.motion.path.way import way_through

_TIMING_PERIOD = 0.01  # s of a tick's period for each `TravelTime.step` that it takes
_ANY_ROOM = 1e3  # m
_BLOCKED_SECONDS = 1e3  # added to the time of a candidate that meets an obstacle, so that any clear one wins
_SWEEP_STEP = 0.05  # m between the points at which a candidate is checked for obstacles


class Timing(NamedTuple):
    """How long a candidate takes. Its first steering is kept apart, because the modules move during the search."""

    first_headings: tuple[float, ...] = ()
    rolling_seconds: float = math.inf
    """The time from when the modules have those headings."""
    saving: float = 0.0
    """The seconds of the first steering that a lead-in saves."""

    @classmethod
    def of(cls, timer: TravelTime) -> Timing:
        return cls(
            timer.first_headings, timer.seconds - (timer.table[0][1] if timer.table else 0.0), timer.first_saving
        )

    def seconds(self, space: PathSpace, headings: tuple[float, ...]) -> float:
        """The whole time, for modules that have these headings."""
        ticks = steering_ticks(space.robot, headings, self.first_headings) if self.first_headings else 0.0
        return max(ticks * space.dt - self.saving, 0.0) + self.rolling_seconds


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
    best_timing: Timing = Timing()
    refusal: str = ""
    """Why the robot cannot drive the plainest candidate, and how much room would do."""
    least_room: float = math.inf
    """The least room (m) that any manoeuvre has needed."""
    is_blocked: bool = False
    """Whether the candidate that is being timed would meet an obstacle that a manoeuvre might avoid."""
    is_best_new: bool = False
    """Whether `step` is yet to report `best`."""
    is_busy: bool = False
    """Whether the last step did a piece of the work."""

    @classmethod
    def begin(cls, space: PathSpace, start: Triple, task: GoTo, at_rest: bool) -> GoalSearch:
        return cls(start, task, candidates_for(space, start, task), space.has_axle and at_rest)

    @property
    def finished(self) -> bool:
        return not (self.candidates or self.may_manoeuvre or self.manoeuvres or self.is_busy)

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
        self.is_busy = False
        if not self.is_best_new and self.timer is None:
            self._next_candidate(space, headings, max_rolling_turn, hurry, around)
        if self.is_best_new:
            self.is_best_new = False
            return True
        self.is_busy = not self.finished
        if self.timer:
            self._time(space, self.timer, headings, max_swerve)
        elif self.may_manoeuvre:
            self.manoeuvres, self.may_manoeuvre = self._search(space, self.task.path_tolerance), False
        elif self.manoeuvres and not self.manoeuvres.finished:
            self.manoeuvres.step(space, headings)
        elif self.manoeuvres:
            self._check_manoeuvre(space, self.manoeuvres, around)
        return False

    def _next_candidate(
        self, space: PathSpace, headings: tuple[float, ...], max_turn: float, hurry: bool, around: Surroundings | None
    ) -> None:
        """Begin to time the first candidate that can be driven, or take it untimed if it has no rival."""
        if (polyline := self._first_feasible(space)) is None:
            return
        is_only = len(self.candidates) == 1 and not (self.may_manoeuvre and self._has_room)
        if self.best is None and (hurry or is_only):
            self.best, self.is_best_new, self.candidates, self.may_manoeuvre = self.candidates[0], True, [], False
        else:
            has_choice = self.may_manoeuvre and self._has_room
            self.is_blocked = bool(has_choice and around and _meets_obstacle(space, polyline, around))
            self.timer = TravelTime(polyline, CornerRules(self.candidates[0].corner_cut, max_turn), headings)

    def _first_feasible(self, space: PathSpace) -> Polyline | None:
        """Drop candidates until the first can be driven, and return its polyline."""
        while self.candidates:
            polyline = self.candidates[0].polyline(space, self.candidates[0].path(space))
            if not (trouble := why_infeasible(space, polyline, None)):
                return polyline
            self.refusal = self.refusal or trouble
            del self.candidates[0]
        return None

    def _time(self, space: PathSpace, timer: TravelTime, headings: tuple[float, ...], max_swerve: float) -> None:
        bounds = TaskBounds(self.candidates[0].path(space), max_swerve)
        for _ in range(max(int(space.dt / _TIMING_PERIOD + 1e-6), 1)):
            timer.step(space, bounds)
        timing = Timing.of(timer)
        timing = timing._replace(rolling_seconds=timing.rolling_seconds + _BLOCKED_SECONDS * self.is_blocked)
        is_quicker = timing.seconds(space, headings) < self.best_timing.seconds(space, headings)
        if is_quicker and not timer.finished:
            return
        candidate, self.timer = self.candidates.pop(0), None
        if is_quicker:
            self.best, self.best_timing, self.is_best_new = candidate, timing, True
        if not self.candidates and (not self._has_room or self._is_nearly_optimal(space, headings)):
            self.may_manoeuvre = False

    @property
    def _has_room(self) -> bool:
        return self.task.path_tolerance > 2 * tuning.CURVE_TOLERANCE

    @property
    def _may_reverse(self) -> bool:
        return self.task.may_reverse and not self.task.face_travel

    def _relative_goal(self, space: PathSpace) -> Triple:
        (x, y, z), (goal_x, goal_y, goal_z) = self.start, space.point(self.task.pose)
        ahead = complex(goal_x - x, goal_y - y) * cmath.rect(1.0, -z / space.radius)
        return ahead.real, ahead.imag, space.short_way(goal_z - z) / space.radius

    def _is_nearly_optimal(self, space: PathSpace, headings: tuple[float, ...]) -> bool:
        """Whether the best candidate is about as quick as a straight run, so that no manoeuvre could save time."""
        x, y, turn = self._relative_goal(space)
        distance, speed = math.hypot(x, y, turn * space.radius), min(space.max_speed, self.task.speed)
        acceleration = space.braking
        speed = min(speed, math.sqrt(distance * acceleration) + 1e-9)
        least = distance / speed + speed / acceleration + acceleration / space.linear_jerk
        return self.best_timing.seconds(space, headings) < least + tuning.WORTH_A_SEARCH

    def _search(self, space: PathSpace, room: float) -> ManoeuvreSearch | None:
        return start_search(space, self._relative_goal(space), room, self.task.speed, self._may_reverse)

    def _check_manoeuvre(self, space: PathSpace, search: ManoeuvreSearch, around: Surroundings | None) -> None:
        """The quickest manoeuvre that fits into the room, and is clear of obstacles, is timed if it has a rival."""
        found = search.take_best(space)
        if found:
            self.least_room = min(self.least_room, found.room)
        fits = found is not None and found.room <= self.task.path_tolerance
        if not found or not fits or (around and around.first_contact(way_through(space, found.points))):
            if not search.guesses:
                self.manoeuvres = None if self.best else self._explain(space, search)
            return
        candidate, self.manoeuvres = manoeuvre(space, self.start, self.task, found.points), None
        if self.best:
            self.candidates = [candidate]
        else:
            self.best, self.is_best_new = candidate, True

    def _explain(self, space: PathSpace, search: ManoeuvreSearch) -> ManoeuvreSearch | None:
        """Add to the refusal. Where nothing fits into the room, first return a search for how much room would do."""
        if self.least_room <= self.task.path_tolerance:
            self.refusal += "; every manoeuvre that was found would hit an obstacle"
        elif search.room < _ANY_ROOM:
            self.least_room = math.inf
            return self._search(space, _ANY_ROOM)
        elif self.least_room < math.inf:
            enough = math.ceil(self.least_room * 110) / 100
            self.refusal += f"; a path_tolerance of {enough:g} m gives it room to manoeuvre"
        elif not self._may_reverse:
            self.refusal += "; no manoeuvre was found that only drives forward (may_reverse, face_travel)"
        return None


def _meets_obstacle(space: PathSpace, polyline: Polyline, around: Surroundings) -> bool:
    """Whether a robot that stands at a polyline's start would enter the margin on its way along it."""
    *coordinates, arc_lengths = np.array(polyline.vertices).T[:4]
    samples = np.linspace(0.0, arc_lengths[-1], min(math.ceil(arc_lengths[-1] / _SWEEP_STEP), 200) + 2)
    points = np.column_stack([np.interp(samples, arc_lengths, each) for each in coordinates])
    return around.first_contact(way_through(space, points)) is not None
