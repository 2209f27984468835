"""The step toward a goal that moves with each message. No one slow module holds up the rest."""

from __future__ import annotations

import math
from cmath import phase, rect

from swerve_executive.motion import tuning
from swerve_executive.motion.charts import Chart, FixedAxleChart
from swerve_executive.motion.geometry import STATIONARY_RATIO
from swerve_executive.motion.goal import Goal
from swerve_executive.motion.profiles import braking_velocity, clamp
from swerve_executive.motion.qp import Point
from swerve_executive.motion.requests import Roll
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import ZERO, dot, length, minus, scaled, unit
from swerve_executive.motion.velocity.guidance import pacing
from swerve_executive.motion.velocity.guidance.leg import RemainingRoute
from swerve_executive.motion.velocity.routes.route import Route


def chase_step(
    chart: Chart | FixedAxleChart, before: Setpoint, now: Setpoint, goal: Goal, route: Route, pace: float
) -> Roll:
    """`pace` is the share of the goal's speed, and of the steering's rate, to use."""
    near = not (route.ticks or route.through_rest or route.reverses_wheel)
    if near and pace == 1.0 and chart.robot.is_first_order and isinstance(chart, Chart):
        return _at_once(chart, now, goal, route)
    return _close_gap(chart, before, now, goal, route, pace)


def _at_once(chart: Chart, now: Setpoint, goal: Goal, route: Route) -> Roll:
    """With no limit on any bend there is nothing to brake for: ask for all of a goal that is near."""
    size, tilt, heading = chart.coordinates(now)
    end = scaled(unit(goal.twist), route.sign)
    moving = (end[0] + end[1] * chart.robot.arms[chart.pole]) * rect(route.wheel_signs[chart.pole], -heading)
    most = tuning.CHASE_OVERDRIVE * chart.robot.modules[chart.pole].max_steering_rate
    turn = clamp(phase(moving), -most, most) if abs(moving) > STATIONARY_RATIO else 0.0
    return Roll(
        (length(goal.twist) * route.sign - size, math.remainder(chart.tilt(end, heading + turn) - tilt, math.tau), turn)
    )


def _close_gap(
    chart: Chart | FixedAxleChart, before: Setpoint, now: Setpoint, goal: Goal, route: Route, pace: float
) -> Roll:
    """Close the gap to where the goal was a tick ago, and add the goal's own step."""
    overdrive = tuning.CHASE_OVERDRIVE if chart.robot.is_first_order else 1.0
    leg = RemainingRoute(chart, now, route, minus(goal.twist, goal.acceleration), tuning.CHASE_SLACK, pace, overdrive)
    if leg.size <= 0.0:
        growth, swing = pacing.through_rest(leg, before, now)
    else:
        growth, swing = pacing.direct(leg)
        if swing > leg.swing:
            nearest = pacing.growth_while_steering(leg, leg.end_size * max(math.cos(leg.angle), 0.2))
            growth, swing = nearest + leg.swing / swing * (pacing.direct(leg, leg.swing)[0] - nearest), leg.swing
    tilt, turn = leg.chart_step(chart, now, swing)
    step = growth * route.sign, tilt, turn
    if goal.acceleration != ZERO and leg.size > 0.0:
        step = _moving_on(chart, now, leg, goal, step, pace)
    return Roll(step, direction_weight=1.0 if swing else tuning.FIRM)


def _moving_on(
    chart: Chart | FixedAxleChart, now: Setpoint, leg: RemainingRoute, goal: Goal, step: Point, pace: float
) -> Point:
    """Add the goal's own motion, the more the nearer the robot is to the goal. Stay able to stop at zero."""
    _, tilt, heading = chart.coordinates(now)
    trust, later = max(0.0, math.cos(leg.angle)) ** 2 * pace, scaled(unit(goal.twist), leg.sign)
    axis, turn = chart.robot.modules[chart.pole], 0.0
    first, second = (velocity + spin * axis.arm for velocity, spin in (leg.end, later))
    if abs(first) > STATIONARY_RATIO < abs(second):
        turn = clamp(math.remainder(phase(second / first), math.pi), -axis.max_steering_rate, axis.max_steering_rate)
    growth = (step[0] + trust * dot(goal.acceleration, leg.direction)) * leg.sign
    if growth < 0.0:
        growth = max(growth, -braking_velocity(leg.size, tuning.BRAKING * leg.bounds(1.0, 0.0)[1]))
    return (
        growth * leg.sign,
        step[1] + trust * dot(minus(later, leg.end), chart.frame(tilt, heading)[0]),
        clamp(
            step[2] + trust * turn * max(0.0, math.cos(leg.pole_turn)), -axis.max_steering_rate, axis.max_steering_rate
        ),
    )
