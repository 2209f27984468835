"""Guidance toward a goal that moves with each message. One slow module does not hold up the others."""

from __future__ import annotations

import math
from cmath import phase, rect

from swerve_executive.motion import tuning
from swerve_executive.motion.charts import AnyChart, Chart
from swerve_executive.motion.geometry import STATIONARY_RATIO
from swerve_executive.motion.goal import Goal
from swerve_executive.motion.profiles import at_least, at_most, braking_velocity, clamp
from swerve_executive.motion.qp import Point
from swerve_executive.motion.requests import JumpTo, Roll
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import ZERO, distance, dot, length, minus, scaled, unit
from swerve_executive.motion.velocity.guidance import pacing
from swerve_executive.motion.velocity.guidance.remaining import RemainingRoute
from swerve_executive.motion.velocity.routes.route import Route


def direct_step(robot: RobotModel, now: Setpoint, goal: Goal, route: Route) -> JumpTo | None:
    """Request the goal itself, if no module's velocity is more than one tick's change away from it.

    That is enough only for a robot with no limit on jerk or on steering acceleration.
    """
    if not robot.is_first_order or route.through_rest:
        return None
    (velocity, spin), speeds = minus(goal.twist, now.twist), now.module_speeds
    for index, arm, max_steering_rate, max_wheel_acceleration in robot.step_limits:
        change = abs(velocity + spin * arm)
        if change > max_wheel_acceleration or change > max_steering_rate * abs(speeds[index]):
            return None
    return JumpTo(goal.twist)


def chase_step(chart: AnyChart, before: Setpoint, now: Setpoint, goal: Goal, route: Route, speed_scale: float) -> Roll:
    """Return this tick's request.

    `speed_scale` is the fraction of the goal's speed, and of the steering's rate, to use.
    """
    robot, is_direct = chart.robot, not (route.ticks or route.through_rest or route.reverses_wheel)
    is_near = robot.is_first_order and distance(goal.twist, now.twist) <= tuning.NEAR_TICKS * robot.least_acceleration
    if is_near and is_direct and speed_scale == 1.0 and isinstance(chart, Chart):
        return _jump_to_goal(chart, now, goal, route)
    return _close_gap(chart, before, now, goal, route, speed_scale)


def _jump_to_goal(chart: Chart, now: Setpoint, goal: Goal, route: Route) -> Roll:
    """Request the whole of a near goal. A robot with no jerk or steering acceleration limit need not brake for it."""
    speed, tilt, heading = chart.coordinates(now)
    goal_speed = length(goal.twist) * route.sign
    end = scaled(goal.twist, 1 / goal_speed)
    module_velocity = (end[0] + end[1] * chart.robot.arms[chart.pole]) * rect(route.wheel_signs[chart.pole], -heading)
    max_rate = tuning.CHASE_OVERDRIVE * chart.robot.modules[chart.pole].max_steering_rate
    heading_rate = (
        clamp(phase(module_velocity), -max_rate, max_rate) if abs(module_velocity) > STATIONARY_RATIO else 0.0
    )
    tilt_rate = math.remainder(chart.tilt(end, heading + heading_rate) - tilt, math.tau)
    return Roll((goal_speed - speed, tilt_rate, heading_rate))


def _close_gap(chart: AnyChart, before: Setpoint, now: Setpoint, goal: Goal, route: Route, speed_scale: float) -> Roll:
    """Close the gap to where the goal was a tick ago, and add the goal's own motion."""
    overdrive = tuning.CHASE_OVERDRIVE if chart.robot.is_first_order else 1.0
    remaining = RemainingRoute(
        chart, now, route, minus(goal.twist, goal.acceleration), tuning.CHASE_SLACK, speed_scale, overdrive
    )
    if remaining.speed <= 0.0:
        acceleration, rate = pacing.through_rest(remaining, before, now)
    else:
        acceleration, rate = pacing.along_line(remaining)
        if rate > remaining.max_rate:
            nearest = pacing.acceleration_while_steering(
                remaining, remaining.goal_speed * at_least(math.cos(remaining.angle), 0.2)
            )
            on_line = pacing.along_line(remaining, max_rate=remaining.max_rate)[0]
            acceleration, rate = nearest + remaining.max_rate / rate * (on_line - nearest), remaining.max_rate
    tilt_rate, heading_rate = remaining.chart_rates(chart, now, rate)
    rates = acceleration * route.sign, tilt_rate, heading_rate
    if goal.acceleration != ZERO and remaining.speed > 0.0:
        rates = _with_feedforward(chart, now, remaining, goal, rates, speed_scale)
    return Roll(rates, direction_weight=1.0 if rate else tuning.FIRM)


def _with_feedforward(
    chart: AnyChart,
    now: Setpoint,
    remaining: RemainingRoute,
    goal: Goal,
    rates: Point,
    speed_scale: float,
) -> Point:
    """Add the goal's own motion, weighted by how near the robot is to the goal.

    The speed stays able to stop at zero.
    """
    _, tilt, heading = chart.coordinates(now)
    weight, later = (
        at_least(math.cos(remaining.angle), 0.0) ** 2 * speed_scale,
        scaled(unit(goal.twist), remaining.sign),
    )
    module, heading_rate = chart.robot.modules[chart.pole], 0.0
    first, second = remaining.end[0] + remaining.end[1] * module.arm, later[0] + later[1] * module.arm
    if abs(first) > STATIONARY_RATIO < abs(second):
        heading_rate = clamp(
            math.remainder(phase(second / first), math.pi), -module.max_steering_rate, module.max_steering_rate
        )
    acceleration = (rates[0] + weight * dot(goal.acceleration, remaining.direction)) * remaining.sign
    if acceleration < 0.0:
        max_jerk = chart.robot.body_ramp_limits(now.twist, scaled(remaining.direction, remaining.sign))[1]
        acceleration = at_least(acceleration, -braking_velocity(remaining.speed, tuning.BRAKING * max_jerk))
    # The goal's own turn is a change of its twist, which turns a faster robot's direction by less.
    weight *= at_most(remaining.goal_speed / remaining.speed, 1.0)
    return (
        acceleration * remaining.sign,
        rates[1] + weight * dot(minus(later, remaining.end), chart.frame(tilt, heading)[0]),
        clamp(
            rates[2] + weight * heading_rate * at_least(math.cos(remaining.pole_turn), 0.0),
            -module.max_steering_rate,
            module.max_steering_rate,
        ),
    )
