"""Predicting how long a rolling route takes.

The route is cut into a few segments, each of which takes as long as its slowest limit needs. The time to get the
steering and the acceleration up to their limits, and down again, is added to that.
"""

from __future__ import annotations

import math
from cmath import phase, rect
from dataclasses import replace

from swerve_executive.motion import tuning
from swerve_executive.motion.geometry import STATIONARY_RATIO
from swerve_executive.motion.profiles import move_duration
from swerve_executive.motion.ramp import ramp_ticks
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import ZERO, Vector, arc, length, minus, plus, scaled, unit
from swerve_executive.motion.velocity.routes.route import Route, rolling_ticks, steering_window


def timed(robot: RobotModel, now: Setpoint, goal: Vector, route: Route) -> Route:
    """Return the route with its predicted time and, where there is no jerk limit, its quickest bulge."""
    assert now.direction is not None
    tangent, angle = arc(now.direction, scaled(unit(goal), route.sign))
    count = 1 + int(angle / tuning.SEGMENT)
    angles = [angle * k / count for k in range(count + 1)]
    directions = [plus(scaled(now.direction, math.cos(a)), tangent, math.sin(a)) for a in angles]
    steering, settling = _steering_ticks(robot, now, directions, route)
    steering = [max(ticks, (b - a) / robot.max_direction_rate) for ticks, a, b in zip(steering, angles, angles[1:])]
    settling = max(
        settling,
        move_duration(angle, robot.max_direction_rate, robot.max_direction_acceleration)
        - angle / robot.max_direction_rate,
    )
    end_speeds = abs(now.speed), length(goal)
    if route.through_rest:
        return replace(
            route, ticks=_ticks_through_rest(robot, directions[0], directions[-1], end_speeds, sum(steering) + settling)
        )
    best = replace(route, ticks=math.inf)
    for bulge in tuning.BULGES:
        points = [
            scaled(direction, _speed_at(*end_speeds, angle, a, bulge)) for a, direction in zip(angles, directions)
        ]
        points[-1] = scaled(directions[-1], end_speeds[1])
        rolling = [rolling_ticks(robot, a, b) for a, b in zip(points, points[1:])]
        max_jerk = robot.body_ramp_limits(points[0], minus(points[-1], points[0]))[1]
        unhindered, both = max(sum(rolling), 1e-9), sum(map(max, steering, rolling))
        jerk_ticks = move_duration(1.0, 1.0 / unhindered, max_jerk) - unhindered
        ticks = both + jerk_ticks + min(both - unhindered, max(settling, jerk_ticks))
        ticks = max(ticks, sum(steering) + settling, 1.0)
        if ticks > tuning.WORTH_BULGING * best.ticks:
            break
        best = replace(route, ticks=ticks, bulge=bulge)
        if max_jerk < math.inf or angle > tuning.WIDEST_BULGE:
            break
    return best


def _ticks_through_rest(
    robot: RobotModel, start: Vector, end: Vector, end_speeds: tuple[float, float], steering: float
) -> float:
    """Return the time of the two ramps, plus the steering time that does not fit into the moments around zero speed."""
    ramps = ramp_ticks(robot, start, end_speeds[0], 0.0) + ramp_ticks(robot, end, 0.0, end_speeds[1])
    overlap = sum(
        min(steering_window(robot, u), s * rolling_ticks(robot, ZERO, u)) for u, s in zip((start, end), end_speeds)
    )
    tangent, angle = arc(start, end)
    direction_rate = tuning.CORIOLIS * robot.body_ramp_limits(ZERO, tangent)[1] * rolling_ticks(robot, ZERO, start)
    return max(
        ramps + max(steering - overlap, steering * (1 - min(1.0, direction_rate * overlap / max(angle, 1e-9)))), 1.0
    )


def _speed_at(start: float, end: float, angle: float, done: float, bulge: float) -> float:
    """Return the speed between two twists `angle` apart, once the direction has turned by `done`.

    A bulge is cut off where it would drive more than the whole of either twist.
    """
    behind, ahead = math.sin(done), math.sin(angle - done)
    if start * behind + end * ahead < 1e-12:
        return start
    line = start * end * math.sin(angle) / (start * behind + end * ahead)
    widest = math.sin(angle) * min(start / max(ahead, 1e-12), end / max(behind, 1e-12))
    return line + bulge * (min(start + (end - start) * done / angle, max(widest, line)) - line)


def _steering_ticks(
    robot: RobotModel, now: Setpoint, directions: list[Vector], route: Route
) -> tuple[list[float], float]:
    """Each segment's ticks at the steering's top rate, and the ticks that starting and stopping the steering add."""
    slowest, extra = [(0.0, 0)] * (len(directions) - 1), [0.0] * (len(directions) - 1)
    for index, (module, heading, wheel_sign) in enumerate(zip(robot.modules, now.headings, route.wheel_signs)):
        ahead = rect(wheel_sign, heading)
        velocities = [velocity + spin * module.arm for velocity, spin in directions]
        if (velocities[0] / ahead).real < -STATIONARY_RATIO:
            speeds = [abs(a) + abs(b) for a, b in zip(velocities, velocities[1:])]
            turn = abs(phase(velocities[-1] / ahead)) if abs(velocities[-1]) > STATIONARY_RATIO else 0.0
            at = speeds.index(min(speeds))
            extra[at] = max(extra[at], move_duration(turn, module.max_steering_rate, module.max_steering_acceleration))
            continue
        velocities[0] = ahead
        turns = [
            abs(phase(b / a)) if abs(a) > STATIONARY_RATIO < abs(b) else 0.0 for a, b in zip(velocities, velocities[1:])
        ]
        slowest = [max(held, (turn / module.max_steering_rate, index)) for held, turn in zip(slowest, turns)]
    settlings = []
    for index in sorted({index for _, index in slowest}):
        module, ticks = robot.modules[index], sum(t for t, i in slowest if i == index)
        settlings.append(
            move_duration(ticks * module.max_steering_rate, module.max_steering_rate, module.max_steering_acceleration)
            - ticks
        )
    return [ticks + more for (ticks, _), more in zip(slowest, extra)], max(settlings)
