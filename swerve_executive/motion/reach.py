"""What the end stops make of a goal: the nearest twist in reach, or none."""

from __future__ import annotations

import math
from cmath import phase, rect
from collections.abc import Sequence
from dataclasses import dataclass

from swerve_executive.motion.chassis import Axis, Chassis
from swerve_executive.motion.goal import FREE, Goal, solutions
from swerve_executive.motion.profile import clamp
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import ZERO, Vector, dot, length, minus, plus, scaled, unit

PAST_STOP = math.radians(2.0) + 1e-6
"""A heading this far past an end stop is served by the nearest twist in reach."""
RIDE_SECONDS = 0.4
RIDE_LIMIT = 0.25
"""A goal that keeps turning is served at the stop for this much longer, as braking would fall behind it just as
far; but never more than this share of it off."""


@dataclass
class Reach:
    asked: Vector = ZERO
    already_there: bool = False
    """Whether the robot was all but driving `asked` when it came. From further off, it goes the exact way round."""
    adjusted: bool = False
    out_of_reach: tuple[int, ...] = ()
    """The modules for which the goal was refused."""

    def serve(self, chassis: Chassis, now: Setpoint, goal: Goal) -> Goal:
        """The goal, the nearest one in reach, or zero. A robot never drives another way instead."""
        twist, self.adjusted, self.out_of_reach = goal.twist, False, ()
        if twist == ZERO or not chassis.has_stops:
            return goal
        if twist != self.asked:
            cosine = abs(dot(now.direction or ZERO, unit(twist)))
            self.asked, self.already_there = twist, cosine > math.cos(3 * PAST_STOP)
        unable = out_of_reach(chassis, twist, now.headings)
        sides = [now.headings] if self.already_there or not goal.held else []
        allowed = math.sin(PAST_STOP) * length(twist)
        if now.size and not unable:
            allowed = min(allowed + RIDE_SECONDS * chassis.rate * length(goal.step), RIDE_LIMIT * length(twist))
        for headings in sides + (_at_stops(chassis, twist) if unable else []):
            near = _nearest_in_reach(chassis, twist, headings)
            if near is twist:
                return goal
            if near is not None and length(minus(near, twist)) <= allowed:
                self.adjusted = True
                return Goal(near, ZERO, goal.held)
        self.out_of_reach = tuple(unable)
        return Goal() if unable else goal


def out_of_reach(chassis: Chassis, twist: Vector, headings: Sequence[float]) -> list[int]:
    """The modules whose end stops leave them no heading for a twist."""
    velocity, spin = unit(twist)
    return [
        index
        for index, (axis, heading) in enumerate(zip(chassis.axes, headings))
        if axis.high - axis.low < math.pi
        and abs(moving := velocity + spin * axis.arm) > FREE
        and not solutions(axis, moving, clamp(heading, axis.low, axis.high))
    ]


def _at_stops(chassis: Chassis, twist: Vector) -> list[tuple[float, ...]]:
    """Headings from which to serve a twist that is just out of reach: the nearer stops, the upper, the lower."""
    options = []
    for axis in chassis.axes:
        moving = twist[0] + twist[1] * axis.arm
        if exact := solutions(axis, moving, clamp(0.0, axis.low, axis.high)):
            options.append(exact[:1] * 3)
        else:
            nearer = min((abs(math.remainder(phase(moving) - stop, math.pi)), stop) for stop in (axis.high, axis.low))
            options.append([nearer[1], axis.high, axis.low])
    return list(zip(*options))


def _nearest_in_reach(chassis: Chassis, twist: Vector, headings: Sequence[float]) -> Vector | None:
    """The nearest twist for which every module's nearest heading is inside its end stops.

    Holding a module at its stop confines the twist to a plane, so the result lies in one plane or in two.
    """
    walls = _walls(chassis, twist, headings)
    if not walls:
        return twist
    first = max(walls, key=lambda wall: abs(dot(twist, wall)))
    on_first = plus(twist, first, -dot(twist, first))
    seconds = [unit(plus(wall, first, -dot(wall, first))) for wall in _walls(chassis, on_first, headings)]
    for near in sorted([plus(on_first, n, -dot(on_first, n)) for n in seconds] or [on_first], key=length)[-3:][::-1]:
        if not _walls(chassis, near, headings):
            return scaled(near, 1.0 / max(1.0, chassis.load(near)))
    return None


def _walls(chassis: Chassis, twist: Vector, headings: Sequence[float]) -> list[Vector]:
    """For each end stop that a twist would pass, the unit normal of the plane of twists at that stop."""
    walls = []
    for axis, heading in zip(chassis.axes, headings):
        moving = twist[0] + twist[1] * axis.arm
        wanted = heading + math.remainder(phase(moving) - heading, math.pi)
        if not axis.low - 1e-9 <= wanted <= axis.high + 1e-9 and abs(moving) > FREE * length(twist):
            walls.append(_normal(axis, clamp(wanted, axis.low, axis.high)))
    return walls


def _normal(axis: Axis, heading: float) -> Vector:
    left = 1j * rect(1.0, heading)
    return unit((left, (left * axis.arm.conjugate()).real))
