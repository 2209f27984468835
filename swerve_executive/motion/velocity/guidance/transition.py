"""Guidance toward a goal that is held.

The direction stays on one great circle, so the robot only ever drives a mix of the old twist and the new one.
"""

from __future__ import annotations

import math

from swerve_executive.motion import tuning
from swerve_executive.motion.charts import AnyChart
from swerve_executive.motion.goal import Goal
from swerve_executive.motion.profiles import braking_velocity
from swerve_executive.motion.requests import Roll
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.velocity.guidance import pacing
from swerve_executive.motion.velocity.guidance.remaining import RemainingRoute
from swerve_executive.motion.velocity.routes.route import Route


def transition_step(
    chart: AnyChart, before: Setpoint, now: Setpoint, goal: Goal, route: Route, speed_scale: float
) -> Roll:
    """Return this tick's request.

    `speed_scale` is the fraction of the goal's speed, and of the steering's rate, to use.
    """
    slack = min(tuning.CORNER_SLACK, tuning.CORNER_DEVIATION * chart.robot.rate / max(route.ticks, 1.0))
    at_pivot = chart.pole >= 0 and abs(now.module_speeds[chart.pole]) < min(
        tuning.AT_PIVOT[0], tuning.AT_PIVOT[1] * abs(now.speed)
    )
    remaining = RemainingRoute(chart, now, route, goal.twist, slack if at_pivot else 0.0, speed_scale)
    if before.direction:
        reachable_rate = remaining.max_rate_change + remaining.last_direction_rate(before)
        remaining.max_rate = max(min(remaining.max_rate, reachable_rate), 1e-12)
    near_rest = route.through_rest and remaining.speed < tuning.REVERSAL_END_FRACTION * remaining.goal_speed
    if remaining.speed <= 0.0 or near_rest:
        acceleration, rate = pacing.through_rest(remaining, before, now)
    else:
        acceleration, rate = _blend(remaining, route, slack)
    if remaining.pole_reverses:
        tilt_rate = _across_pole(chart, now, remaining, rate, slack)
        heading_rate = remaining.pole_rate if at_pivot else 0.0
    else:
        tilt_rate, heading_rate = remaining.chart_rates(chart, now, rate)
    great_circle = None if at_pivot or remaining.pole_reverses else (remaining.tangent, rate)
    direction_weight = tuning.FIRM if near_rest or not rate else 1.0
    return Roll((acceleration * route.sign, tilt_rate, heading_rate), tuning.FIRM, direction_weight, great_circle)


def _blend(remaining: RemainingRoute, route: Route, slack: float) -> tuple[float, float]:
    """The acceleration and the direction's rate: along the straight line, or beside it where the steering is slow."""
    acceleration, rate = pacing.along_line(remaining, route.bulge)
    off_line = route.bulge > 0.0
    if rate > remaining.max_rate:
        kept, rate = remaining.max_rate / rate, remaining.max_rate
        acceleration = pacing.along_line(remaining, route.bulge, rate)[0]
        if not route.through_rest:
            spare = pacing.acceleration_while_steering(remaining, remaining.goal_speed)
            acceleration, off_line = acceleration + (1 - kept) * (spare - acceleration), True
    if off_line and route.ticks:
        return pacing.between_start_and_goal(remaining, route, slack, acceleration, rate)
    return acceleration, rate


def _across_pole(chart: AnyChart, now: Setpoint, remaining: RemainingRoute, rate: float, slack: float) -> float:
    """The tilt's rate straight through the pivot, slowed there by as much as the pole's module has yet to steer."""
    _, tilt, heading = chart.coordinates(now)
    sign = math.copysign(1.0, math.remainder(chart.tilt(remaining.end, heading + remaining.pole_turn) - tilt, math.tau))
    speed = max(abs(remaining.speed), tuning.MIN_CORNER_SPEED)
    room = -tilt * sign % math.pi + slack / speed / max(abs(math.sin(remaining.pole_turn)), 1e-6)
    max_change = min(remaining.max_rate_change, remaining.ramp_limits(0.0, 1.0)[1] / speed)
    return sign * min(rate, braking_velocity(room, tuning.BRAKING * max_change))
