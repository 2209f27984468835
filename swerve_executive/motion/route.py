"""Routes that reach a goal while rolling.

The direction moves along a great circle, either to the goal's, or to its opposite while the size passes
through zero. Every module then turns one way, by less than half a turn. A module that the centre of
rotation all but crosses may instead reverse its wheel.
"""

from __future__ import annotations

import math
from cmath import phase, rect
from typing import NamedTuple

from swerve_executive.motion.chassis import Chassis
from swerve_executive.motion.goal import FREE, Goal
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import ZERO, Vector, length, minus, scaled, unit
from swerve_executive.motion.tune import T

STRAY = 0.006
"""m. How far the robot may stray by steering early, before zero speed; and as far again after it."""
LOYALTY = 2.0
"""A reversal that is planned stays so until the wheel would miss zero by this many times what was allowed."""


class Route(NamedTuple):
    sign: float
    """The sign of the size at the goal."""
    senses: tuple[float, ...]
    """For each module, the sign of its speed at the goal, at size +1."""
    through_rest: bool
    turn: float
    """The most that a module turns, rad."""
    start: Vector
    ticks: float = 0.0
    """0 until it is timed."""
    bulge: float = 0.0
    """0 for the straight line between the two twists, up to 1 for the spiral, whose size changes evenly."""


def find_route(chassis: Chassis, now: Setpoint, goal: Goal, sign: float, planned: Route | None = None) -> Route | None:
    """The route on which the size ends with this sign; None where it meets an end stop.

    With `planned`, each module keeps to its choice in that route while it can.
    """
    assert now.direction is not None
    (velocity, spin), (end_velocity, end_spin) = now.direction, scaled(unit(goal.twist), sign)
    senses, most, reversing = [], 0.0, -1
    for index, (axis, heading) in enumerate(zip(chassis.axes, now.headings)):
        back = rect(1.0, -heading)
        start, end = ((velocity + spin * axis.arm) * back).real, (end_velocity + end_spin * axis.arm) * back
        free = abs(start) < FREE
        sense = planned.senses[index] if planned and free else math.copysign(1.0, start)
        turn = phase(end * sense) if abs(end) > FREE else 0.0
        blocked = not axis.low - 1e-7 <= heading + turn <= axis.high + 1e-7
        chosen = planned is not None and planned.senses[index] != sense
        if abs(end) > FREE and (blocked or chosen or (not planned and abs(turn) > (math.pi / 2 if free else T.swing))):
            other = turn - math.copysign(math.pi, turn)
            fits = axis.low - 1e-7 <= heading + other <= axis.high + 1e-7
            alone = reversing in (-1, axis.twin) or not goal.held or abs(math.sin(turn)) < T.exact
            if fits and (free or alone and _miss_share(chassis, now, goal, start, end) <= (LOYALTY if chosen else 1.0)):
                sense, turn, reversing = -sense, other, reversing if free else axis.twin
            elif blocked:
                return None
        senses.append(sense)
        most = max(most, abs(turn))
    return Route(sign, tuple(senses), now.size * sign < 0.0, most, now.twist)


def lead(chassis: Chassis, direction: Vector) -> float:
    """Ticks before zero speed, or after it, in which steering strays no further than `STRAY`."""
    allowed = T.stray * chassis.rate * rolling_ticks(chassis, ZERO, direction)
    step, bend = max(axis.turn_step for axis in chassis.axes), max(axis.turn_bend for axis in chassis.axes)
    return float(max((6 * allowed / step) ** (1 / 3), (24 * allowed / bend) ** (1 / 4)))


def rolling_ticks(chassis: Chassis, start: Vector, end: Vector) -> float:
    """Ticks for a short straight piece, under the body's and the wheels' acceleration."""
    (v0, w0), (v1, w1) = start, end
    wheels = max([abs(abs(v1 + w1 * a.arm) - abs(v0 + w0 * a.arm)) / a.steered_speed_step for a in chassis.axes])
    return max(wheels, 1.0 / chassis.body_bounds(start, minus(end, start))[0])


def _miss_share(chassis: Chassis, now: Setpoint, goal: Goal, start: float, end: complex) -> float:
    """How far a module's velocity passes from zero, as a share of what a reversal of its wheel may make up."""
    if not goal.held:
        return _miss(start, end) / T.near2
    seconds = max(rolling_ticks(chassis, now.twist, goal.twist) / chassis.rate, T.mint)
    return max(_miss(start, end) / T.near, _miss(start * abs(now.size), end * length(goal.twist)) * seconds / T.miss)


def _miss(start: float, end: complex) -> float:
    """The distance from zero to the segment between two velocities."""
    line = end - start
    along = min(max(-start * line.real / max(abs(line) ** 2, 1e-18), 0.0), 1.0)
    return abs(start + along * line)
