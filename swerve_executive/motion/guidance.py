"""The step that best follows a route. Guidance may be wrong, which only costs time: the limiter keeps the limits.

A held goal is reached on one great circle, so that the robot only ever drives a mix of the old twist and the
new. A goal that moves with each message is chased instead: no one slow module holds up the rest.
"""

from __future__ import annotations

import math
from cmath import phase, rect

from swerve_executive.motion import pacing
from swerve_executive.motion.chart import Chart
from swerve_executive.motion.goal import FREE, Goal
from swerve_executive.motion.leg import LEAST_SIZE, Leg
from swerve_executive.motion.nearest import Point
from swerve_executive.motion.profile import BRAKING, braking_step, clamp
from swerve_executive.motion.route import Route
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import ZERO, dot, length, minus, plus, scaled, unit
from swerve_executive.motion.wish import FIRM, Wish

CORNER_STRAY = 0.01
CORNER_SLACK = 0.02
"""Round a pivot, a held route may leave its plane by this (m/s), or by `CORNER_STRAY` (m) over its time."""
CHASE_SLACK = 0.3
"""m/s. The same in a chase."""
CHASE_GREED = 1.5
"""With no limit on a bend, a chase asks for this many times what the slowest limit allows: the rest get ahead."""
AT_PIVOT = (0.03, 0.12)
"""A module this slow (m/s; and at size 1) is at the centre of rotation, and steers ahead of the rest."""
CLEAR_OF_REST = (0.15, 0.4)
"""A route through rest becomes a direct one above this size (m/s) and this share of its goal."""


def follow(chart: Chart, before: Setpoint, now: Setpoint, goal: Goal, route: Route, pace: float) -> Wish:
    """`pace` is the share of the goal's speed, and of the steering's rate, to use."""
    if goal.held:
        return _keep_course(chart, before, now, goal, route, pace)
    if chart.chassis.bends_freely and not (route.ticks or route.through_rest or route.reverses_wheel) and pace == 1.0:
        return _at_once(chart, now, goal, route)
    return _chase(chart, before, now, goal, route, pace)


def _at_once(chart: Chart, now: Setpoint, goal: Goal, route: Route) -> Wish:
    """With no limit on any bend there is nothing to brake for: ask for all of a goal that is near."""
    size, tilt, heading = chart.coordinates(now)
    end = scaled(unit(goal.twist), route.sign)
    moving = (end[0] + end[1] * chart.chassis.arms[chart.pole]) * rect(route.senses[chart.pole], -heading)
    most = CHASE_GREED * chart.chassis.axes[chart.pole].turn_step
    turn = clamp(phase(moving), -most, most) if abs(moving) > FREE else 0.0
    return Wish(
        (length(goal.twist) * route.sign - size, math.remainder(chart.tilt(end, heading + turn) - tilt, math.tau), turn)
    )


def _keep_course(chart: Chart, before: Setpoint, now: Setpoint, goal: Goal, route: Route, pace: float) -> Wish:
    slack = min(CORNER_SLACK, CORNER_STRAY * chart.chassis.rate / max(route.ticks, 1.0))
    at_pivot = abs(now.speeds[chart.pole]) < min(AT_PIVOT[0], AT_PIVOT[1] * abs(now.size))
    leg = Leg(chart, now, route, goal.twist, slack if at_pivot else 0.0, pace)
    if before.direction:
        leg.swing = max(min(leg.swing, leg.swing_bend + _last_swing(leg, before)), 1e-12)
    near_rest = route.through_rest and leg.size < max(CLEAR_OF_REST[0], CLEAR_OF_REST[1] * leg.end_size)
    if leg.size <= 0.0 or near_rest:
        growth, swing = _through_rest(leg, before, now)
    else:
        growth, swing = _on_the_line(leg, route, slack)
    if leg.pole_reverses:
        tilt, turn = _across_pole(chart, now, leg, swing, slack), leg.pole_step if at_pivot else 0.0
    else:
        tilt, turn = _along_circle(chart, now, leg, swing)
    course = None if at_pivot or leg.pole_reverses else (leg.tangent, swing)
    return Wish((growth * route.sign, tilt, turn), FIRM, FIRM if near_rest or not swing else 1.0, course)


def _through_rest(leg: Leg, before: Setpoint, now: Setpoint) -> tuple[float, float]:
    return pacing.through_rest(leg, (now.size - before.size) * leg.sign, _last_swing(leg, before))


def _last_swing(leg: Leg, before: Setpoint) -> float:
    return -dot(before.direction, leg.tangent) if before.direction else 0.0


def _on_the_line(leg: Leg, route: Route, slack: float) -> tuple[float, float]:
    growth, swing = pacing.direct(leg, route.bulge)
    bent = route.bulge > 0.0
    if swing > leg.swing:
        kept, (growth, swing) = leg.swing / swing, (pacing.direct(leg, route.bulge, leg.swing)[0], leg.swing)
        if not route.through_rest:
            growth, bent = growth + (1 - kept) * (pacing.growth_while_steering(leg, leg.end_size) - growth), True
    if leg.angle > 0.3:
        growth = pacing.clear_of_rest(leg, growth)
    if bent and route.ticks:
        return pacing.between_start_and_goal(leg, route, slack, growth, swing)
    return growth, swing


def _chase(chart: Chart, before: Setpoint, now: Setpoint, goal: Goal, route: Route, pace: float) -> Wish:
    """Close the gap to where the goal was a tick ago, and add the goal's own step."""
    greed = CHASE_GREED if chart.chassis.bends_freely else 1.0
    leg = Leg(chart, now, route, minus(goal.twist, goal.step), CHASE_SLACK, pace, greed)
    if leg.size <= 0.0:
        growth, swing = _through_rest(leg, before, now)
    else:
        growth, swing = pacing.direct(leg, 0.0)
        if swing > leg.swing:
            nearest = pacing.growth_while_steering(leg, leg.end_size * max(math.cos(leg.angle), 0.2))
            growth, swing = nearest + leg.swing / swing * (pacing.direct(leg, 0.0, leg.swing)[0] - nearest), leg.swing
    tilt, turn = _along_circle(chart, now, leg, swing)
    step = growth * route.sign, tilt, turn
    if goal.step != ZERO and leg.size > 0.0:
        step = _moving_on(chart, now, leg, goal, step, pace)
    return Wish(step, firmness=1.0 if swing else FIRM)


def _along_circle(chart: Chart, now: Setpoint, leg: Leg, swing: float) -> tuple[float, float]:
    """The steps of the tilt and of the pole's heading. A heading that cannot keep up lets the tilt go on."""
    _, tilt, heading = chart.coordinates(now)
    ahead = plus(scaled(leg.direction, math.cos(swing)), leg.tangent, math.sin(swing))
    moving = (ahead[0] + ahead[1] * chart.chassis.arms[chart.pole]) * rect(1.0, -heading)
    speed, turn = leg.speeds[chart.pole], leg.pole_step
    if abs(speed) > FREE < abs(moving) and not leg.pole_reverses:
        turn = clamp(phase(moving * speed), -abs(turn), abs(turn))
    return math.remainder(chart.tilt(ahead, heading + turn) - tilt, math.tau), turn


def _across_pole(chart: Chart, now: Setpoint, leg: Leg, swing: float, slack: float) -> float:
    """The tilt's step straight through the pivot, slowed there as much as its module has yet to steer."""
    _, tilt, heading = chart.coordinates(now)
    way = math.copysign(1.0, math.remainder(chart.tilt(leg.end, heading + leg.pole_turn) - tilt, math.tau))
    size = max(abs(leg.size), LEAST_SIZE)
    room = -tilt * way % math.pi + slack / size / max(abs(math.sin(leg.pole_turn)), 1e-6)
    return way * min(swing, braking_step(room, BRAKING * min(leg.swing_bend, leg.bounds(0.0, 1.0)[1] / size)))


def _moving_on(chart: Chart, now: Setpoint, leg: Leg, goal: Goal, step: Point, pace: float) -> Point:
    """Add the goal's own motion, the more the nearer the robot is to the goal. Stay able to stop at zero."""
    _, tilt, heading = chart.coordinates(now)
    trust, later = max(0.0, math.cos(leg.angle)) ** 2 * pace, scaled(unit(goal.twist), leg.sign)
    axis, turn = chart.chassis.axes[chart.pole], 0.0
    first, second = (velocity + spin * axis.arm for velocity, spin in (leg.end, later))
    if abs(first) > FREE < abs(second):
        turn = clamp(math.remainder(phase(second / first), math.pi), -axis.turn_step, axis.turn_step)
    growth = (step[0] + trust * dot(goal.step, leg.direction)) * leg.sign
    if growth < 0.0:
        growth = max(growth, -braking_step(leg.size, BRAKING * leg.bounds(1.0, 0.0)[1]))
    return (
        growth * leg.sign,
        step[1] + trust * dot(minus(later, leg.end), chart.frame(tilt, heading)[0]),
        clamp(step[2] + trust * turn * max(0.0, math.cos(leg.pole_turn)), -axis.turn_step, axis.turn_step),
    )
