"""How long a route takes: in each of a few segments the slowest limit's time, and more to start and to end."""

from __future__ import annotations

import math
from cmath import phase, rect

from swerve_executive.motion.chassis import Chassis
from swerve_executive.motion.goal import FREE
from swerve_executive.motion.profile import duration
from swerve_executive.motion.ramp import ramp_ticks
from swerve_executive.motion.route import Route, lead, rolling_ticks
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import ZERO, Vector, arc, length, minus, plus, scaled, unit
from swerve_executive.motion.tune import T

SEGMENTS = 6
BULGES = (0.0, 0.5, 1.0)
WORTH_BULGING = 0.97
"""A path further from the straight line must cut the time to this share."""


def timed(chassis: Chassis, now: Setpoint, goal: Vector, route: Route) -> Route:
    """The route with its time, and its quickest bulge."""
    assert now.direction is not None
    tangent, angle = arc(now.direction, scaled(unit(goal), route.sign))
    angles = [angle * k / SEGMENTS for k in range(SEGMENTS + 1)]
    nodes = [plus(scaled(now.direction, math.cos(a)), tangent, math.sin(a)) for a in angles]
    steering, easing = _steering_ticks(chassis, now, nodes, route)
    sizes = abs(now.size), length(goal)
    if route.through_rest:
        return route._replace(ticks=_through_rest(chassis, nodes[0], nodes[-1], sizes, sum(steering) + easing))
    best = route._replace(ticks=math.inf)
    for bulge in BULGES:
        points = [scaled(node, _size_at(*sizes, angle, k / SEGMENTS, bulge)) for k, node in enumerate(nodes)]
        rolling = [rolling_ticks(chassis, a, b) for a, b in zip(points, points[1:])]
        bend = chassis.body_bounds(points[0], minus(points[-1], points[0]))[1]
        body, both = duration(1.0, 1.0 / max(sum(rolling), 1e-9), bend), sum(map(max, steering, rolling))
        held_back = min(both - sum(rolling), easing)
        ticks = max(both + max(body - sum(rolling), held_back) + T.both * min(held_back, body - sum(rolling)), sum(steering) + easing, 1.0)
        if ticks > WORTH_BULGING * best.ticks:
            break
        best = route._replace(ticks=ticks, bulge=bulge)
        if bend < math.inf:
            break
    return best


def _through_rest(chassis: Chassis, start: Vector, end: Vector, sizes: tuple[float, float], steering: float) -> float:
    ramps = ramp_ticks(chassis, start, sizes[0], 0.0) + ramp_ticks(chassis, end, 0.0, sizes[1])
    overlap = sum(min(lead(chassis, u), s * rolling_ticks(chassis, ZERO, u)) for u, s in zip((start, end), sizes))
    tangent, angle = arc(start, end)
    swing = T.cor * chassis.body_bounds(ZERO, tangent)[1] * rolling_ticks(chassis, ZERO, start)
    return max(ramps + max(steering - overlap, steering * (1 - swing * overlap / max(angle, 1e-9)), 0.0), 1.0)


def _size_at(start: float, end: float, angle: float, along: float, bulge: float) -> float:
    """The size at a share of the way round. A bulge drives no more of either twist than all of it."""
    spiral, done, left = start + (end - start) * along, math.sin(angle * along), math.sin(angle * (1 - along))
    if start * done + end * left < 1e-12:
        return spiral
    line = start * end * math.sin(angle) / (start * done + end * left)
    widest = math.sin(angle) * min(start / max(left, 1e-12), end / max(done, 1e-12))
    return line + bulge * (min(spiral, max(widest, line)) - line)


def _steering_ticks(chassis: Chassis, now: Setpoint, nodes: list[Vector], route: Route) -> tuple[list[float], float]:
    """Each segment's ticks at the steering's top rate; and the ticks that starting and stopping add."""
    slowest, extra = [(0.0, 0)] * SEGMENTS, [0.0] * SEGMENTS
    for index, (axis, heading, sense) in enumerate(zip(chassis.axes, now.headings, route.senses)):
        ahead = rect(sense, heading)
        moving = [velocity + spin * axis.arm for velocity, spin in nodes]
        if (moving[0] / ahead).real < -FREE:
            speeds = [abs(a) + abs(b) for a, b in zip(moving, moving[1:])]
            turn = abs(phase(moving[-1] / ahead)) if abs(moving[-1]) > FREE else 0.0
            at = speeds.index(min(speeds))
            extra[at] = max(extra[at], T.extra * duration(turn, axis.turn_step, axis.turn_bend))
            continue
        moving[0] = ahead
        turns = [abs(phase(b / a)) if abs(a) > FREE < abs(b) else 0.0 for a, b in zip(moving, moving[1:])]
        slowest = [max(held, (turn / axis.turn_step, index)) for held, turn in zip(slowest, turns)]
    easings = []
    for index in sorted({index for _, index in slowest}):
        axis, ticks = chassis.axes[index], sum(t for t, i in slowest if i == index)
        easings.append(duration(ticks * axis.turn_step, axis.turn_step, axis.turn_bend) - ticks)
    handovers = sum(easings) - max(easings)
    return [ticks + more for (ticks, _), more in zip(slowest, extra)], max(easings) + T.hand * handovers
