"""How long a route takes: in each of a few segments the slowest limit's time, and more to start and to end."""

from __future__ import annotations

import math
from cmath import phase, rect

from swerve_executive.motion import tuning
from swerve_executive.motion.geometry import STATIONARY_RATIO
from swerve_executive.motion.profiles import move_duration
from swerve_executive.motion.ramp import ramp_ticks
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import ZERO, Vector, arc, length, minus, plus, scaled, unit
from swerve_executive.motion.velocity.routes.route import Route, rolling_ticks, steering_window


def timed(robot: RobotModel, now: Setpoint, goal: Vector, route: Route) -> Route:
    """The route with its time, and its quickest bulge."""
    assert now.direction is not None
    tangent, angle = arc(now.direction, scaled(unit(goal), route.sign))
    count = 1 + int(angle / tuning.SEGMENT)
    angles = [angle * k / count for k in range(count + 1)]
    nodes = [plus(scaled(now.direction, math.cos(a)), tangent, math.sin(a)) for a in angles]
    steering, easing = _steering_ticks(robot, now, nodes, route)
    steering = [max(ticks, (b - a) / robot.max_direction_rate) for ticks, a, b in zip(steering, angles, angles[1:])]
    easing = max(
        easing,
        move_duration(angle, robot.max_direction_rate, robot.max_direction_acceleration)
        - angle / robot.max_direction_rate,
    )
    sizes = abs(now.speed), length(goal)
    if route.through_rest:
        return route._replace(ticks=_through_rest(robot, nodes[0], nodes[-1], sizes, sum(steering) + easing))
    points = [scaled(node, _size_at(*sizes, angle, a)) for a, node in zip(angles, nodes)]
    points[-1] = scaled(nodes[-1], sizes[1])
    rolling = [rolling_ticks(robot, a, b) for a, b in zip(points, points[1:])]
    bend = robot.body_ramp_limits(points[0], minus(points[-1], points[0]))[1]
    unhindered, both = max(sum(rolling), 1e-9), sum(map(max, steering, rolling))
    jerk = move_duration(1.0, 1.0 / unhindered, bend) - unhindered
    ticks = max(both + jerk + min(both - unhindered, max(easing, jerk)), sum(steering) + easing, 1.0)
    return route._replace(ticks=ticks)


def _through_rest(robot: RobotModel, start: Vector, end: Vector, sizes: tuple[float, float], steering: float) -> float:
    """The two ramps, and the part of the steering that does not fit into the moments round zero speed."""
    ramps = ramp_ticks(robot, start, sizes[0], 0.0) + ramp_ticks(robot, end, 0.0, sizes[1])
    overlap = sum(
        min(steering_window(robot, u), s * rolling_ticks(robot, ZERO, u)) for u, s in zip((start, end), sizes)
    )
    tangent, angle = arc(start, end)
    swing = tuning.CORIOLIS * robot.body_ramp_limits(ZERO, tangent)[1] * rolling_ticks(robot, ZERO, start)
    return max(ramps + max(steering - overlap, steering * (1 - min(1.0, swing * overlap / max(angle, 1e-9)))), 1.0)


def _size_at(start: float, end: float, angle: float, done: float) -> float:
    """The size at an angle on the way."""
    weight = start * math.sin(done) + end * math.sin(angle - done)
    return start * end * math.sin(angle) / weight if weight >= 1e-12 else start


def _steering_ticks(robot: RobotModel, now: Setpoint, nodes: list[Vector], route: Route) -> tuple[list[float], float]:
    """Each segment's ticks at the steering's top rate; and the ticks that starting and stopping add."""
    slowest, extra = [(0.0, 0)] * (len(nodes) - 1), [0.0] * (len(nodes) - 1)
    for index, (axis, heading, sense) in enumerate(zip(robot.modules, now.headings, route.wheel_signs)):
        ahead = rect(sense, heading)
        moving = [velocity + spin * axis.arm for velocity, spin in nodes]
        if (moving[0] / ahead).real < -STATIONARY_RATIO:
            speeds = [abs(a) + abs(b) for a, b in zip(moving, moving[1:])]
            turn = abs(phase(moving[-1] / ahead)) if abs(moving[-1]) > STATIONARY_RATIO else 0.0
            at = speeds.index(min(speeds))
            extra[at] = max(extra[at], move_duration(turn, axis.max_steering_rate, axis.max_steering_acceleration))
            continue
        moving[0] = ahead
        turns = [abs(phase(b / a)) if abs(a) > STATIONARY_RATIO < abs(b) else 0.0 for a, b in zip(moving, moving[1:])]
        slowest = [max(held, (turn / axis.max_steering_rate, index)) for held, turn in zip(slowest, turns)]
    easings = []
    for index in sorted({index for _, index in slowest}):
        axis, ticks = robot.modules[index], sum(t for t, i in slowest if i == index)
        easings.append(
            move_duration(ticks * axis.max_steering_rate, axis.max_steering_rate, axis.max_steering_acceleration)
            - ticks
        )
    return [ticks + more for (ticks, _), more in zip(slowest, extra)], max(easings)
