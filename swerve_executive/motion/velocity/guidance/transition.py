"""The step toward a goal that is held. It stays on one great circle, so the robot only ever drives a mix of the old
twist and the new.
"""

from __future__ import annotations

import math

from swerve_executive.motion import tuning
from swerve_executive.motion.charts import Chart, FixedAxleChart
from swerve_executive.motion.goal import Goal
from swerve_executive.motion.profiles import braking_velocity
from swerve_executive.motion.requests import Roll
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.velocity.guidance import pacing
from swerve_executive.motion.velocity.guidance.leg import RemainingRoute
from swerve_executive.motion.velocity.routes.route import Route


def transition_step(
    chart: Chart | FixedAxleChart, before: Setpoint, now: Setpoint, goal: Goal, route: Route, pace: float
) -> Roll:
    """`pace` is the share of the goal's speed, and of the steering's rate, to use."""
    slack = min(tuning.CORNER_SLACK, tuning.CORNER_STRAY * chart.robot.rate / max(route.ticks, 1.0))
    at_pivot = chart.pole >= 0 and abs(now.module_speeds[chart.pole]) < min(
        tuning.AT_PIVOT[0], tuning.AT_PIVOT[1] * abs(now.speed)
    )
    leg = RemainingRoute(chart, now, route, goal.twist, slack if at_pivot else 0.0, pace)
    if before.direction:
        leg.swing = max(min(leg.swing, leg.max_direction_acceleration + leg.last_swing(before)), 1e-12)
    near_rest = route.through_rest and leg.size < tuning.CLEAR_OF_REST * leg.end_size
    if leg.size <= 0.0 or near_rest:
        growth, swing = pacing.through_rest(leg, before, now)
    else:
        growth, swing = _on_the_line(leg, route, slack)
    if leg.pole_reverses:
        tilt, turn = _across_pole(chart, now, leg, swing, slack), leg.pole_step if at_pivot else 0.0
    else:
        tilt, turn = leg.chart_step(chart, now, swing)
    course = None if at_pivot or leg.pole_reverses else (leg.tangent, swing)
    return Roll((growth * route.sign, tilt, turn), tuning.FIRM, tuning.FIRM if near_rest or not swing else 1.0, course)


def _on_the_line(leg: RemainingRoute, route: Route, slack: float) -> tuple[float, float]:
    growth, swing = pacing.direct(leg)
    if swing <= leg.swing:
        return growth, swing
    kept, growth = leg.swing / swing, pacing.direct(leg, leg.swing)[0]
    if route.through_rest:
        return growth, leg.swing
    growth += (1 - kept) * (pacing.growth_while_steering(leg, leg.end_size) - growth)
    return pacing.between_start_and_goal(leg, route, slack, growth, leg.swing) if route.ticks else (growth, leg.swing)


def _across_pole(
    chart: Chart | FixedAxleChart, now: Setpoint, leg: RemainingRoute, swing: float, slack: float
) -> float:
    """The tilt's step straight through the pivot, slowed there as much as its module has yet to steer."""
    _, tilt, heading = chart.coordinates(now)
    way = math.copysign(1.0, math.remainder(chart.tilt(leg.end, heading + leg.pole_turn) - tilt, math.tau))
    size = max(abs(leg.size), tuning.LEAST_SIZE)
    room = -tilt * way % math.pi + slack / size / max(abs(math.sin(leg.pole_turn)), 1e-6)
    return way * min(
        swing,
        braking_velocity(room, tuning.BRAKING * min(leg.max_direction_acceleration, leg.bounds(0.0, 1.0)[1] / size)),
    )
