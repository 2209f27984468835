"""The part of a polyline from one stop to the next, planned only as far ahead as braking needs."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from swerve_executive.motion.limits.path_bounds import Floats, PathBounds
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.correction import response_time, usable_tolerance
from swerve_executive.motion.path.curve import NEIGHBOURS, Curve, corner_widths
from swerve_executive.motion.path.drift import Drift, drift_to
from swerve_executive.motion.path.polyline import MAX_VERTICES, Polyline, Vertex
from swerve_executive.motion.path.rates import curve_rates
from swerve_executive.motion.path.reference import ReferencePath
from swerve_executive.motion.path.space import PathSpace, Triple, triple
from swerve_executive.motion.path.speed_profile import (
    ARC_LENGTH,
    MAX_PIECE_SAMPLES,
    PIECE_STEPS,
    ZONE_LIMIT,
    SpeedProfile,
    bounded_samples,
    sample_curve,
)
from swerve_executive.motion.path.stops import CornerRules, next_stop
from swerve_executive.motion.profiles import clamp
from swerve_executive.motion.vector import Vector

_PLANNED_AHEAD = 0.8 * PIECE_STEPS  # the steps of the speed profile ahead of the robot, below which a piece is added
_KEPT_BEHIND = NEIGHBOURS + 2  # the vertices behind the robot that still shape the curve
_DROP_AFTER = _KEPT_BEHIND + MAX_VERTICES // 8  # the index of the vertex after which the older ones are dropped
_TOO_FAST, _TOO_SLOW = 1.3, 3.0  # the factors by which the bound on swerving may fall, and rise, without a new profile
_LAG_CHANGE = 0.02  # the seconds by which the wheels' lag may change without one, on a path that has slow zones


class TaskBounds(NamedTuple):
    """What a task adds to the robot's limits. Both are on the root mean square over the modules."""

    path: ReferencePath
    """Its task gives the speeds."""
    max_swerve: float
    """The acceleration across the wheels (m/s²) that the steering may cause, given how it lags."""
    usual_swerve: float = 0.0
    """What `max_swerve` would be on joints with an ordinary lag."""
    precision: float = math.inf
    """The task's `position_tolerance`, as a share of its `path_tolerance`."""
    steering_lag: float = 0.0
    wheel_lag: float = 0.0


@dataclass
class Shape:
    """The geometry of a segment. It is replaced and never changed, so that its curve is made once."""

    vertices: tuple[Vertex, ...]
    widths: tuple[float, ...]
    ends: bool
    """Whether the last vertex is a stop, and not just the last one that has been read."""
    last_headings: tuple[float, ...]
    drift: Drift | None = None

    @cached_property
    def curve(self) -> Curve:
        return Curve(self.vertices, self.widths)

    @property
    def has_corners(self) -> bool:
        return bool(abs(self.curve.turns).max(initial=0.0) > 1e-6)

    @property
    def settled(self) -> float:
        """The arc length up to which later vertices cannot change the curve."""
        return self.vertices[-1 if self.ends else -2 * NEIGHBOURS - 2].arc_length


@dataclass
class Segment:
    shape: Shape
    rules: CornerRules
    headings: tuple[float, ...]
    """Headings near those to start with. They say which way round each module stands."""
    arc_length: float
    """Where the robot will be once its wheels have caught up with their commands."""
    spacing: float
    """The metres between two samples of the speed profile, where the curve is gentle."""
    profile: SpeedProfile = field(default_factory=SpeedProfile)
    stop_at: float = math.inf
    """The arc length at which to be at rest for an obstacle."""
    planned_swerve: float = 0.0
    """The most acceleration across the wheels (m/s²) that the steering causes anywhere in the speed profile."""
    least_swerve: float = math.inf
    """The lowest bound on that acceleration which slows any part of the profile."""
    wheel_lag: float = 0.0
    """The wheels' lag (s) when the speed profile was begun. The slow zones of a path allow for it."""

    @property
    def left(self) -> float:
        """The metres to the stop, or to the last vertex that has been read."""
        return self.shape.vertices[-1].arc_length - self.arc_length

    def progress_at(self, arc_length: float) -> float:
        """The progress on the reference path that an arc length stands for."""
        vertices, index = self.shape.vertices, self._next_vertex(arc_length)
        here, there = vertices[index - 1], vertices[index]
        share = clamp((arc_length - here.arc_length) / (there.arc_length - here.arc_length), 0.0, 1.0)
        return here.progress + share * (there.progress - here.progress)

    def point(self) -> Triple:
        """The curve's point at `arc_length`."""
        return triple(self.shape.curve.at(np.array([self.arc_length]))[0][0])

    def direction(self, space: PathSpace) -> Vector:
        """The unit velocity at `arc_length`."""
        (point,), (tangent,) = self.shape.curve.at(np.array([self.arc_length]))
        return space.direction(point.tolist(), tangent.tolist())

    def locate(self, space: PathSpace, robot: Triple) -> None:
        """Move `arc_length` on to where the curve is nearest to a robot that stands a little way along it."""
        for _ in range(3):
            (point,), (tangent,) = self.shape.curve.at(np.array([self.arc_length]))
            offset = (robot[0] - point[0], robot[1] - point[1], space.short_way(robot[2] - point[2]))
            self.arc_length += float(tangent @ offset) / max(float(tangent @ tangent), 0.5)

    def plan_ahead(self, space: PathSpace, polyline: Polyline, bounds: TaskBounds) -> bool:
        """Do one bounded piece of the planning that is due, if there is any. Returns whether there was."""
        if self.profile.samples:
            if self._is_outdated(bounds):
                self.replan_speeds(space, bounds)
                return True
            if not polyline.ready:
                polyline.read(space, bounds.path)
                return True
            if self._take_new_vertices(space, polyline):
                return True
        return self.extend_profile(space, bounds) or self._drop_old_vertices(polyline)

    def planned_until(self) -> float:
        """Once `plan_ahead` has found nothing to do: the arc length before which it will not, under the same bounds."""
        shape, last = self.shape, self.profile.samples[-1].arc_length
        extends_at = last - _PLANNED_AHEAD * self.spacing if last < shape.settled else math.inf
        drops = not shape.ends and len(shape.vertices) > _DROP_AFTER
        return min(extends_at, shape.vertices[_DROP_AFTER].arc_length if drops else math.inf) - tuning.SHORTEST_EDGE

    def replan_speeds(self, space: PathSpace, task: TaskBounds) -> None:
        """Make the speed profile anew, under the limits of `space`."""
        self.profile, self.spacing, self.planned_swerve = SpeedProfile(), _spacing(space), 0.0
        self.least_swerve = math.inf
        self.extend_profile(space, task)

    def extend_profile(self, space: PathSpace, task: TaskBounds) -> bool:
        """Add one piece to the speed profile, if the robot is near enough to its end. Returns whether it did."""
        profile, end = self.profile, self.shape.settled
        if profile.samples:
            last = profile.samples[-1].arc_length
            if last >= end or last - self.arc_length > _PLANNED_AHEAD * self.spacing:
                return False
            profile.forget(self.arc_length)
            if len(profile.samples) > 2 * MAX_PIECE_SAMPLES:
                return False
        else:
            self.wheel_lag = task.wheel_lag
        known = [sample.arc_length for sample in profile.samples[-2:]]
        start = min(self.arc_length, end - tuning.SHORTEST_EDGE)
        arc_lengths, directions, stretch = sample_curve(space, self.shape.curve, known or [start], end, self.spacing)
        distance = np.append(0.0, np.cumsum(np.diff(arc_lengths) * (stretch[1:] + stretch[:-1]) / 2))
        distance += profile.samples[-2].distance if known else 0.0
        bounds = PathBounds(curve_rates(space, distance, directions))
        self._bound_by_task(space, bounds, task, arc_lengths)
        for limit in space.robot.limits:
            limit.bound_path(bounds)
        profile.extend(bounded_samples(bounds, arc_lengths, distance))
        return True

    def _bound_by_task(self, space: PathSpace, bounds: PathBounds, task: TaskBounds, arc_lengths: Floats) -> None:
        speeds, turning = bounds.curve.module_speeds, bounds.curve.steering.value
        mean_speed, swerve = np.sqrt((speeds**2).mean(1)), np.sqrt(((speeds * turning) ** 2).mean(1) + 1e-24)
        bounds.limit_speed("task.speed", task.path.task.speed / mean_speed)
        bounds.limit_speed("task.path_tolerance", np.sqrt(task.max_swerve / swerve))
        if self.shape.ends and self.shape.vertices[-1].progress >= task.path.length - tuning.SHORTEST_EDGE:
            left = np.maximum(self.shape.vertices[-1].arc_length - arc_lengths, 0.0)
            seconds = response_time(space, task.steering_lag, 0.0, 0.0)
            usable = [usable_tolerance(space, seconds, task.precision, metres) for metres in left.tolist()]
            allowed = task.max_swerve * np.array(usable)
            bounds.limit_speed("task.position_tolerance", np.sqrt(allowed / swerve))
        unbounded = swerve.max().item() * space.max_speed**2
        if task.max_swerve < unbounded and self.shape.has_corners:
            rise = task.max_swerve * tuning.BEND_EXIT_TIME / (task.steering_lag + 1e-9)
            bounds.accelerations[:2] = np.minimum(bounds.accelerations[:2], rise)
        self.planned_swerve = max(self.planned_swerve, min(task.max_swerve, unbounded))
        self.least_swerve = min(self.least_swerve, task.max_swerve if task.max_swerve < unbounded else math.inf)
        if task.path.task.speeds is not None:
            progress = np.interp(arc_lengths, *np.array(self.shape.vertices).T[3:])
            bounds.limit_speed(ZONE_LIMIT, task.path.max_speeds(progress, task.wheel_lag, space.braking) / mean_speed)

    def _is_outdated(self, task: TaskBounds) -> bool:
        """Whether the joints have proved much later, or much less late, than the speed profile was made for."""
        if task.path.task.speeds and abs(task.wheel_lag - self.wheel_lag) > _LAG_CHANGE:
            return True
        is_too_fast = min(self.planned_swerve, task.usual_swerve) > _TOO_FAST * task.max_swerve
        return is_too_fast or min(task.max_swerve, task.usual_swerve) > _TOO_SLOW * self.least_swerve

    def _next_vertex(self, arc_length: float) -> int:
        vertices = self.shape.vertices
        return bisect_right(vertices, arc_length, 1, len(vertices) - 1, key=ARC_LENGTH)

    def _drop_old_vertices(self, polyline: Polyline) -> bool:
        """Make room in the polyline's window, by dropping the vertices that are well behind."""
        ahead = self._next_vertex(self.arc_length)
        if self.shape.ends or polyline.vertices[0] != self.shape.vertices[0] or ahead <= _DROP_AFTER:
            return False
        del polyline.vertices[: ahead - _KEPT_BEHIND]
        return True

    def _take_new_vertices(self, space: PathSpace, polyline: Polyline) -> bool:
        """Go on into the vertices that the polyline has read since room was made."""
        old, read = self.shape, polyline.vertices
        if old.ends or read[0] == old.vertices[0]:
            return False
        dropped = old.vertices.index(read[0])
        last_edge = len(old.vertices) - dropped - 2
        stop, _, headings = next_stop(space, read[last_edge:], old.last_headings, False, self.rules)
        vertices = tuple(read if stop is None else read[: last_edge + stop + 1])
        settled = old.widths[dropped:-NEIGHBOURS]
        widths = (*settled, *corner_widths(vertices, self.rules.cut, False)[len(settled) :])
        self.shape = _shape(space, polyline, vertices, widths, headings)
        return True


def plan_segment(
    space: PathSpace, polyline: Polyline, headings: Sequence[float], at_rest: bool, rules: CornerRules
) -> Segment:
    """The segment that begins at the polyline's first vertex, for modules that have these headings now."""
    stop, first, last = next_stop(space, polyline.vertices, headings, at_rest, rules)
    vertices = tuple(polyline.vertices if stop is None else polyline.vertices[: stop + 1])
    widths = tuple(corner_widths(vertices, rules.cut, at_rest))
    shape = _shape(space, polyline, vertices, widths, last)
    return Segment(shape, rules, first, vertices[0].arc_length, _spacing(space))


def drop_segment(polyline: Polyline, segment: Segment) -> None:
    """Make the stop at the end of a segment the polyline's first vertex."""
    del polyline.vertices[: polyline.vertices.index(segment.shape.vertices[-1])]


def _spacing(space: PathSpace) -> float:
    """One piece of the speed profile is twice as long as the longest stop."""
    return max(2 * space.braking_distance / PIECE_STEPS, space.radius / 20)


def _shape(
    space: PathSpace,
    polyline: Polyline,
    vertices: tuple[Vertex, ...],
    widths: tuple[float, ...],
    headings: tuple[float, ...],
) -> Shape:
    """`vertices` are the polyline's first ones, up to the next stop if it has one."""
    onward = polyline.vertices[len(vertices) - 1 :]
    shape = Shape(vertices, widths, len(onward) > 1 or polyline.complete, headings)
    if shape.ends and space.has_axle:
        shape.drift = drift_to(shape.curve, onward, space.radius)
    return shape
