"""Predicts how long a polyline takes, by going through the same planning that the robot will do on its way."""

from __future__ import annotations

import math
from bisect import bisect_right
from dataclasses import dataclass, field

from swerve_executive.motion.alignment import steering_ticks
from swerve_executive.motion.joint_lag import FIRST_GUESS
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.lead_in import Room, offset_share, plan_lead_in
from swerve_executive.motion.path.polyline import Polyline
from swerve_executive.motion.path.segment import Segment, TaskBounds, drop_segment, plan_segment
from swerve_executive.motion.path.space import PathSpace
from swerve_executive.motion.path.speed_profile import PIECE_STEPS
from swerve_executive.motion.path.stops import CornerRules
from swerve_executive.motion.profiles import clamp
from swerve_executive.motion.setpoint import Alignment
from swerve_executive.motion.vector import unit

_TABLE_ROWS = 100
_COARSENESS = 2.0  # the samples are this much further apart than those that are driven by


@dataclass
class TravelTime:
    """Each call of `step` does a bounded piece of the work. It uses its polyline up."""

    polyline: Polyline
    rules: CornerRules
    headings: tuple[float, ...]
    speed: float = 0.0
    """The speed at the place that has been reached, m/s."""
    seconds: float = 0.0
    """The time to that place."""
    table: list[tuple[float, float]] = field(default_factory=list)
    """Progresses, each with the time at which it is passed."""
    segment: Segment | None = None
    first_headings: tuple[float, ...] = ()
    """The headings with which the robot sets off, once the first step has found them."""
    first_saving: float = 0.0
    """The seconds that a lead-in saves of the time to steer to the first headings."""

    @property
    def finished(self) -> bool:
        return self.segment is None and self.polyline.complete and len(self.polyline.vertices) < 2

    def step(self, space: PathSpace, bounds: TaskBounds) -> None:
        if self.segment is None:
            if not self.polyline.ready:
                self.polyline.read(space, bounds.path)
                return
            if self.finished:
                return
            self._start_segment(space, bounds)
            return
        segment = self.segment
        first = not segment.profile.samples
        segment.plan_ahead(space, self.polyline, bounds)
        samples = segment.profile.samples
        if first and not self.speed:
            self.seconds += samples[0].acceleration / samples[0].jerk / 2
        ends = segment.shape.ends and samples[-1].arc_length >= segment.shape.settled
        braking_zone = min(PIECE_STEPS * segment.spacing, samples[-1].arc_length - samples[0].arc_length) / 2
        self._roll(segment, samples[-1].arc_length - (0.0 if ends else braking_zone), bounds.path.length)
        if ends:
            self.seconds += samples[-1].deceleration / samples[-1].jerk / 2 + tuning.SMOOTHING_TIME
            self.table.append((segment.progress_at(math.inf), self.seconds))
            drop_segment(self.polyline, segment)
            self.segment, self.headings = None, segment.shape.last_headings

    def seconds_left(self, progress: float, length: float, usual_speed: float) -> float:
        """The time from `progress` to the end of a path of this `length`. The part not yet timed is extrapolated.

        Any steering at rest at `progress` itself is left out.
        """
        if not (table := self.table):
            return 0.0 if self.finished else (length - progress) / usual_speed
        index = bisect_right(table, (progress, math.inf), 0, len(table) - 1)
        (start, start_time), (end, end_time), (last, seconds) = table[index and index - 1], table[index], table[-1]
        passed = start_time + (end_time - start_time) * clamp((progress - start) / (end - start + 1e-12), 0.0, 1.0)
        if self.finished:
            return seconds - passed
        mean_speed = (last - table[0][0]) / seconds if last > table[0][0] and seconds else usual_speed
        return seconds - passed + (length - max(last, progress)) / mean_speed

    def _start_segment(self, space: PathSpace, bounds: TaskBounds) -> None:
        self.segment = segment = plan_segment(space, self.polyline, self.headings, not self.speed, self.rules)
        segment.spacing *= _COARSENESS
        if not self.speed:
            task, goal = bounds.path.task, Alignment(segment.headings, unit(space.to_twist(segment.direction(space))))
            room = Room(offset_share(segment) * task.path_tolerance, task.position_tolerance, FIRST_GUESS)
            lead_in = plan_lead_in(space, segment, Alignment(self.headings), goal, room)
            standing = space.dt * steering_ticks(space.robot, self.headings, segment.headings)
            self.seconds += lead_in.delay if lead_in else standing
            if lead_in and not self.table:
                self.first_saving = standing - lead_in.delay
        self.first_headings = self.first_headings or segment.headings
        self.table.append((segment.progress_at(-math.inf), self.seconds))

    def _roll(self, segment: Segment, end: float, length: float) -> None:
        """Add the time from the segment's arc length to the last sample before `end`."""
        samples, squares = segment.profile.samples, segment.profile.squared_speeds
        for here, there, square in zip(samples, samples[1:], squares[1:]):
            if here.arc_length >= segment.arc_length - 1e-9 and there.arc_length <= end:
                span = there.distance - here.distance
                speed = math.sqrt(min(self.speed**2 + 2 * span * here.at(self.speed)[0], square))
                self.seconds += 2 * span / (self.speed + speed + 1e-9)
                self.speed, segment.arc_length = speed, there.arc_length
                if (progress := segment.progress_at(there.arc_length)) - self.table[-1][0] >= length / _TABLE_ROWS:
                    self.table.append((progress, self.seconds))
