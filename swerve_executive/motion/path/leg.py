"""The part of a route from one halt to the next, planned only as far ahead as braking needs."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.alignment import align
from swerve_executive.motion.path.bounds import Caps
from swerve_executive.motion.path.curve import Curve, rounding
from swerve_executive.motion.path.drift import Drift, drift_to
from swerve_executive.motion.path.halts import survey
from swerve_executive.motion.path.route import Knot, Polyline
from swerve_executive.motion.path.schedule import Schedule
from swerve_executive.motion.path.vehicle import Floats, Triple, Vehicle


@dataclass
class Shape:
    """Never changed, so that its curve is made once."""

    knots: tuple[Knot, ...]
    widths: tuple[float, ...]
    ends: bool
    """Whether the last knot is a halt, and not just the last that has been read."""
    last_headings: tuple[float, ...]
    drift: Drift | None = None

    @cached_property
    def curve(self) -> Curve:
        return Curve(self.knots, self.widths)

    @property
    def known(self) -> float:
        """How far along the line later knots cannot change the curve."""
        return self.knots[-1 if self.ends else -2 * tuning.NEIGHBOURS - 2].along


@dataclass
class Leg:
    shape: Shape
    headings: tuple[float, ...]
    start: Triple
    """The headings and the unit motion to set off with."""
    cut: float
    along: float
    """Where the robot will be once its wheels have caught up with their commands."""
    schedule: Schedule = field(default_factory=Schedule)

    @property
    def left(self) -> float:
        """m to the halt, or to the last knot read."""
        return self.shape.knots[-1].along - self.along

    @property
    def knot_index(self) -> int:
        """Of the next knot."""
        return min(bisect_right(self.shape.knots, self.along, key=lambda knot: knot.along), len(self.shape.knots) - 1)

    def direction(self, vehicle: Vehicle, ahead: float = 0.0) -> Floats:
        return np.asarray(vehicle.directions(*self.shape.curve.at(np.array([self.along + ahead])))[0])

    def look_ahead(self, vehicle: Vehicle, caps: Caps) -> bool:
        """Schedule one more piece, if that is due. Returns whether it was."""
        schedule, step = self.schedule, _step(vehicle)
        if schedule.nodes:
            last = schedule.nodes[-1].along
            if last >= self.shape.known or last - self.along > 0.8 * tuning.STEPS * step:
                return False
            schedule.forget(self.along)
            if len(schedule.nodes) > 2 * tuning.PIECE:
                return False
        start = min(self.along, self.shape.known - tuning.SHORTEST_EDGE)
        schedule.extend(vehicle, self.shape.curve, start, self.shape.known, step, caps)
        return True

    def make_room(self, route: Polyline) -> None:
        """Drop the knots that are well behind, so that the route can read on."""
        passed = self.knot_index - tuning.NEIGHBOURS - 2
        if route.knots[0] == self.shape.knots[0] and not self.shape.ends and passed > tuning.KNOTS // 8:
            del route.knots[:passed]

    def take_up(self, vehicle: Vehicle, route: Polyline) -> bool:
        """Go on into the knots that the route has read since `make_room`. Returns whether there were any."""
        old = self.shape
        if old.ends or route.knots[0] == old.knots[0] or not route.ready:
            return False
        dropped = old.knots.index(route.knots[0])
        last_edge = len(old.knots) - dropped - 2
        halt, _, headings = survey(vehicle, route.knots[last_edge:], old.last_headings, False, self.cut)
        knots = tuple(route.knots if halt is None else route.knots[: last_edge + halt + 1])
        settled = old.widths[dropped : -tuning.NEIGHBOURS]
        widths = (*settled, *rounding(knots, self.cut, False)[len(settled) :])
        self.shape = _shape(vehicle, knots, widths, halt is not None or route.complete, headings)
        return True


def plan_leg(vehicle: Vehicle, route: Polyline, headings: Sequence[float], at_rest: bool, cut: float) -> Leg:
    """From the route's first knot. Corners may be `cut` by that many metres."""
    halt, first, last = survey(vehicle, route.knots, headings, at_rest, cut)
    knots = tuple(route.knots if halt is None else route.knots[: halt + 1])
    shape = _shape(vehicle, knots, tuple(rounding(knots, cut, at_rest)), halt is not None or route.complete, last)
    direction = vehicle.directions(*shape.curve.at(np.array([knots[0].along])))[0]
    return Leg(shape, *align(vehicle, direction, first), cut, knots[0].along)


def _shape(
    vehicle: Vehicle, knots: tuple[Knot, ...], widths: tuple[float, ...], ends: bool, headings: tuple[float, ...]
) -> Shape:
    shape = Shape(knots, widths, ends, headings)
    if ends and vehicle.has_axle:
        shape.drift = drift_to(shape.curve, knots[-1].along, vehicle.reach)
    return shape


def _step(vehicle: Vehicle) -> float:
    """m between nodes: one piece is twice what braking from the top speed takes."""
    body, wheels = vehicle.config.body, float(vehicle.wheel_acceleration.min())
    top, longest = float(vehicle.wheel_speed.min()), 0.0
    for kind, scale in (("linear", 1.0), ("angular", vehicle.reach)):
        speed, fall, jerk = (getattr(body, f"max_{kind}_{name}") * scale for name in ("speed", "deceleration", "jerk"))
        speed, fall = min(speed, top), min(fall, wheels)
        longest = max(longest, speed * (speed / fall + fall / jerk) / 2)
    return max(2 * longest / tuning.STEPS, vehicle.reach / 20)
