"""Routes that reach a goal while rolling, and how long they take.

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
from swerve_executive.motion.profile import duration
from swerve_executive.motion.ramp import ramp_ticks
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import Vector, arc, length, minus, scaled, unit

SEGMENTS = 6
TUBE = 0.03
"""m/s. How far the twist may leave the plane of its start and a held goal, to spare a slow module's swing."""
NEAR_POLE = 0.35
"""At size 1, a module that gets this slow may reverse its wheel."""
SWING = 1.75
"""rad. It does so where it would otherwise turn by more than this."""
STRAY = 0.006
"""m. How far the robot may stray by steering early, before zero speed; and as far again after it."""


class Route(NamedTuple):
    sign: float
    """The sign of the size at the goal."""
    senses: tuple[float, ...]
    """For each module, the sign of its speed at the goal, at size +1."""
    through_rest: bool
    turn: float
    """The most that a module turns, rad."""
    ticks: float = 0.0


def find_route(chassis: Chassis, now: Setpoint, goal: Goal, sign: float) -> Route | None:
    """The route on which the size ends with this sign; None where it meets an end stop. It is not yet timed."""
    assert now.direction is not None
    (velocity, spin), (end_velocity, end_spin) = now.direction, scaled(unit(goal.twist), sign)
    through_rest = now.size * sign < 0.0
    sizes = (abs(now.size), length(goal.twist))
    senses, most = [], 0.0
    for axis, heading in zip(chassis.axes, now.headings):
        back = rect(1.0, -heading)
        start, end = ((velocity + spin * axis.arm) * back).real, (end_velocity + end_spin * axis.arm) * back
        sense = math.copysign(1.0, start)
        turn = phase(end * sense) if abs(end) > FREE else 0.0
        blocked = not axis.low - 1e-9 <= heading + turn <= axis.high + 1e-9
        if blocked or abs(turn) > math.pi / 2:
            other = turn - math.copysign(math.pi, turn)
            better = blocked or abs(turn) > SWING or abs(start) < FREE
            if better and axis.low <= heading + other <= axis.high and _may_reverse(start, end, sizes, goal.held):
                sense, turn = -sense, other
            elif blocked:
                return None
        senses.append(sense)
        most = max(most, abs(turn))
    return Route(sign, tuple(senses), through_rest, most)


def _may_reverse(start: float, end: complex, sizes: tuple[float, float], held: bool) -> bool:
    """Whether a module's velocity passes near enough to zero, at size 1 and, for a held goal, in m/s."""
    return _miss(start, end) <= NEAR_POLE and (not held or _miss(start * sizes[0], end * sizes[1]) <= TUBE)


def _miss(start: float, end: complex) -> float:
    """The distance from zero to the segment between two velocities."""
    line = end - start
    along = min(max(-start * line.real / max(abs(line) ** 2, 1e-18), 0.0), 1.0)
    return abs(start + along * line)


def timed(chassis: Chassis, now: Setpoint, goal: Vector, route: Route) -> Route:
    """The route with its time: in each of a few segments the slowest limit's, and more to start and to end."""
    assert now.direction is not None
    start, size, end = now.direction, abs(now.size), scaled(unit(goal), route.sign)
    tangent, angle = arc(start, end)
    angles = [angle * k / SEGMENTS for k in range(SEGMENTS + 1)]
    nodes = [(start[0] * math.cos(a) + tangent[0] * math.sin(a), start[1] * math.cos(a) + tangent[1] * math.sin(a)) for a in angles]
    steering, easing = _steering_ticks(chassis, now, nodes, route)
    if route.through_rest:
        ramps = ramp_ticks(chassis, start, size, 0.0) + ramp_ticks(chassis, end, 0.0, length(goal))
        overlap = min(lead(chassis, start), size / _rise(chassis, start)) + min(lead(chassis, end), length(goal) / _rise(chassis, end))
        plain = ramps - _rise(chassis, start) / max(_bend(chassis, start), 1e-9) * 0.5
        DEBUG[:] = [ramps, sum(steering), easing, overlap]
        return route._replace(ticks=max(plain, ramps + sum(steering) + easing - overlap))
    bulge = bulge_of(chassis)
    sizes = [_size_at(size, length(goal), angle, k / SEGMENTS, bulge) for k in range(SEGMENTS + 1)]
    points = [scaled(node, s) for node, s in zip(nodes, sizes)]
    rolling = [_rolling_ticks(chassis, a, b) for a, b in zip(points, points[1:])]
    change = minus(points[-1], points[0])
    bend = chassis.body_bounds(points[0], change)[1]
    body = duration(1.0, 1.0 / max(sum(rolling), 1e-9), bend)
    both = sum(map(max, steering, rolling))
    DEBUG[:] = [body, sum(rolling), sum(steering), both, easing]
    return route._replace(ticks=max(body, both + max(body - sum(rolling), easing) if both > sum(rolling) else 0.0, sum(steering) + easing))

DEBUG = []

def bulge_of(chassis: Chassis) -> float:
    """0 where the twist's best path is a straight line; 1 where the body has no limits, and it is a spiral."""
    return 0.0 if any(min(c.rise, c.bend) < math.inf for c in chassis.channels) else 1.0


def lead(chassis: Chassis, direction: Vector) -> float:
    """Ticks before zero speed, or after it, in which steering strays no further than `STRAY`."""
    allowed = STRAY * chassis.rate / _rise(chassis, direction)
    step, bend = (max(values) for values in zip(*((axis.turn_step, axis.turn_bend) for axis in chassis.axes)))
    return float(max((6 * allowed / step) ** (1 / 3), (24 * allowed / bend) ** (1 / 4)))


def _rise(chassis: Chassis, direction: Vector) -> float:
    return 1.0 / _rolling_ticks(chassis, (0j, 0.0), direction)


def _bend(chassis: Chassis, direction: Vector) -> float:
    return chassis.body_bounds((0j, 0.0), direction)[1]


def _size_at(start: float, end: float, angle: float, along: float, bulge: float) -> float:
    spiral = start + (end - start) * along
    below = start * math.sin(angle * along) + end * math.sin(angle * (1 - along))
    line = start * end * math.sin(angle) / below if below > 1e-12 else spiral
    return line + bulge * (spiral - line)


def _rolling_ticks(chassis: Chassis, start: Vector, end: Vector) -> float:
    """Ticks for a short straight piece under the body's and the wheels' acceleration."""
    wheels = max([abs(abs(end[0] + end[1] * a.arm) - abs(start[0] + start[1] * a.arm)) / a.steered_speed_step for a in chassis.axes])
    return max(wheels, 1.0 / chassis.body_bounds(start, minus(end, start))[0])


def _steering_ticks(chassis: Chassis, now: Setpoint, nodes: list[Vector], route: Route) -> tuple[list[float], float]:
    """Each segment's ticks at the steering's top rate; and the ticks that starting and stopping add."""
    slowest = [(0.0, 0)] * SEGMENTS
    for index, (axis, heading, sense) in enumerate(zip(chassis.axes, now.headings, route.senses)):
        ahead = rect(1.0, heading)
        moving = [velocity + spin * axis.arm for velocity, spin in nodes]
        if (moving[0] / ahead).real * sense < -FREE:
            speeds = [abs(a) + abs(b) for a, b in zip(moving, moving[1:])]
            turns = [0.0] * SEGMENTS
            turns[speeds.index(min(speeds))] = abs(phase(moving[-1] * sense / ahead)) if abs(moving[-1]) > FREE else 0.0
        else:
            moving[0] = ahead * sense
            turns = [abs(phase(b / a)) if abs(a) > FREE < abs(b) else 0.0 for a, b in zip(moving, moving[1:])]
        slowest = [max(held, (turn / axis.turn_step, index)) for held, turn in zip(slowest, turns)]
    easing = 0.0
    for index in {index for _, index in slowest}:
        axis, ticks = chassis.axes[index], sum(t for t, i in slowest if i == index)
        easing = max(easing, duration(ticks * axis.turn_step, axis.turn_step, axis.turn_bend) - ticks)
    return [ticks for ticks, _ in slowest], easing
