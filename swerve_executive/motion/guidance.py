"""The step that best follows a route. Guidance may be wrong, which only costs time: the limiter keeps the limits."""

from __future__ import annotations

import math
from cmath import phase, rect

from swerve_executive.motion.chart import Chart
from swerve_executive.motion.chassis import Chassis
from swerve_executive.motion.goal import FREE, Goal
from swerve_executive.motion.leg import Leg
from swerve_executive.motion.nearest import Point
from swerve_executive.motion.profile import BRAKING, braking_step, clamp
from swerve_executive.motion.roll import Wish
from swerve_executive.motion.route import STRAY, Route, lead
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import ZERO, arc, dot, length, minus, plus, scaled, unit
from swerve_executive.motion.tune import T

CREEP = 0.004
"""m/s. The size that a route through rest keeps while the steering catches up."""


def follow(chart: Chart, before: Setpoint, now: Setpoint, goal: Goal, route: Route, pace: float) -> Wish:
    """`pace` is the share of the goal's speed, and of the steering's rate, to use."""
    chassis, aim = chart.chassis, minus(goal.twist, goal.step)
    slack = min(T.tubemax, T.tube * chassis.rate / max(route.ticks, 1.0)) if goal.held else T.tube2
    near = abs(now.speeds[chart.pole]) < min(T.near_pivot, T.near_unit * abs(now.size)) or not goal.held
    leg = Leg(chart, now, route, scaled(aim, max(chassis.clear_share(now.twist, aim), 0.02)), slack if near else 0.0, pace)
    if goal.held and before.direction:
        leg.swing = max(min(leg.swing, -dot(before.direction, leg.tangent) + T.slew * leg.swing_bend), 1e-12)
    if leg.size <= 0.0 or (route.through_rest and goal.held):
        growth, swing = _through_rest(leg, (now.size - before.size) * route.sign)
    else:
        growth, swing = _direct(leg, route.bulge, 1.0 if goal.held else T.greedy)
        if held_back := swing > leg.swing:
            growth, swing = _at_steering_limit(leg, route.bulge, leg.swing / swing, goal.held), leg.swing
        if goal.held and route.ticks and (held_back or route.bulge):
            growth, swing = _between_start_and_goal(leg, route, slack, growth, swing)
    step = (growth * route.sign, *_in_chart(chart, now, leg, swing, slack, near))
    if goal.step != ZERO and leg.size > 0.0:
        step = _moving_on(chart, now, leg, goal, step, pace)
    course = None if near or leg.pole_reverses else (leg.tangent, swing)
    return Wish(step, T.course if goal.held else 1.0, course)


def _direct(leg: Leg, bulge: float, greed: float, most_swing: float = math.inf) -> tuple[float, float]:
    """The size's step and the swing, along the straight line to the goal or, with `bulge`, the spiral."""
    size, end, angle = leg.size, leg.end_size, leg.angle
    line = complex(end * math.cos(angle) - size, end * math.sin(angle))
    path = line + bulge * (complex(end - size, size * angle) - line)
    step, bend = leg.bounds(path.real, path.imag)
    share = min(step * greed, braking_step(1.0, T.brake * bend))
    if most_swing < angle:
        slope = math.tan(min(most_swing, 1.0))
        share = min(share, size * slope / max(path.imag - (1 - bulge) * line.real * slope, 1e-12))
    ahead = size + share * line
    growth, swing = abs(ahead) - size, phase(ahead)
    return growth + bulge * (share * (end - size) - growth), swing + bulge * (share * angle - swing)


def _at_steering_limit(leg: Leg, bulge: float, kept: float, held: bool) -> float:
    """While the steering holds the swing back, the acceleration that is left takes the size toward its goal."""
    size, sideways = leg.size, leg.bounds(0.0, 1.0)[0]
    target = leg.end_size if held else leg.end_size * max(math.cos(leg.angle), T.mincos)
    if target > size:
        target = clamp(T.sc * sideways / leg.swing, size, target)
    own = _toward(leg, target, math.sqrt(max(0.0, 1.0 - (size * leg.swing / sideways) ** 2)))
    return own + kept * (_direct(leg, bulge, 1.0, leg.swing)[0] - own)


def _between_start_and_goal(leg: Leg, route: Route, slack: float, growth: float, swing: float) -> tuple[float, float]:
    """Fall back toward the straight line as far as it takes to drive no more of either twist than all of it."""
    (line_growth, line_swing), size, share = _direct(leg, 0.0, 1.0, leg.swing), leg.size, 1.0
    done = arc(unit(route.start), scaled(leg.direction, leg.sign))[1]
    bend = T.wall * min(leg.bounds(1.0, 0.0)[1], leg.bounds(0.0, 1.0)[1], size * leg.swing_bend)
    for other, apart, way in ((length(route.start), leg.angle, -1.0), (leg.end_size, done, 1.0)):
        sin, cos = math.sin(apart), way * size * math.cos(apart)
        room = other * math.sin(min(done + leg.angle, math.pi)) + T.inplane * slack - size * sin
        if way < 0:
            room = T.inplane * slack - size * sin
        allowed, on_line, wished = braking_step(room, bend), line_growth * sin + line_swing * cos, growth * sin + swing * cos
        if wished > max(allowed, on_line):
            share = min(share, max(0.0, allowed - on_line) / (wished - on_line))
    return line_growth + share * (growth - line_growth), line_swing + share * (swing - line_swing)


def _through_rest(leg: Leg, last_growth: float) -> tuple[float, float]:
    """Ramp through zero, and steer in the moments round it, when that strays next to nothing."""
    most, bend = leg.bounds(1.0, 0.0)
    window, to_zero = lead(leg.chassis, leg.direction), 0.0
    if leg.size < 0.0:
        to_zero = -leg.size / most + max(0.0, most - last_growth) ** 2 / (2 * bend * most)
    sideways = leg.bounds(0.0, 1.0)[1]
    steering = max(leg.steering_ticks, leg.angle / (T.cor * sideways / most))
    left = steering - to_zero
    harmless = T.harm * leg.chassis.rate / max(math.sin(min(leg.angle, math.pi / 2)) * max(left, 0.0) * left / max(steering, 1e-9), 1e-9)
    growth = _toward(leg, min(leg.end_size, max(CREEP, harmless * (1.0 if left <= window else T.creep))))
    if to_zero > window:
        return growth, 0.0
    coriolis = T.cor * sideways / max(abs(last_growth), 1e-9)
    return growth, min(leg.swing, coriolis, braking_step(leg.angle, BRAKING * sideways / max(abs(leg.size), 1e-3)))


def _toward(leg: Leg, target: float, share: float = 1.0) -> float:
    """The size's step toward a target, with a share of the acceleration."""
    gap = target - leg.size
    step, bend = leg.bounds(gap, 0.0)
    return gap * min(step * share, braking_step(1.0, T.brake * bend)) if abs(gap) > 1e-12 else gap


def _in_chart(chart: Chart, now: Setpoint, leg: Leg, swing: float, slack: float, near: bool) -> tuple[float, float]:
    """The steps of the tilt and of the pole's heading. A heading that cannot keep up lets the tilt go on."""
    _, tilt, heading = chart.coordinates(now)
    ahead = plus(scaled(leg.direction, math.cos(swing)), leg.tangent, math.sin(swing))
    moving = (ahead[0] + ahead[1] * chart.chassis.arms[chart.pole]) * rect(1.0, -heading)
    speed, own = leg.speeds[chart.pole], math.copysign(leg.pole_step, leg.pole_turn)
    if leg.pole_reverses:
        way = math.copysign(1.0, math.remainder(chart.tilt(leg.end, heading + leg.pole_turn) - tilt, math.tau))
        size, off_pole = max(abs(leg.size), 0.05), -tilt * way % math.pi
        beyond = slack / size / max(abs(math.sin(leg.pole_turn)), 1e-6)
        swing = min(swing, braking_step(abs(off_pole) + beyond, BRAKING * min(leg.swing_bend, leg.bounds(0.0, 1.0)[1] / size)))
        if slack < T.tube2:
            return way * swing, own if near else 0.0
        turn = own
    elif abs(speed) <= FREE or abs(moving) <= FREE:
        turn = own
    else:
        turn = clamp(phase(moving * speed), -leg.pole_step, leg.pole_step)
    return math.remainder(chart.tilt(ahead, heading + turn) - tilt, math.tau), turn


def _moving_on(chart: Chart, now: Setpoint, leg: Leg, goal: Goal, step: Point, pace: float) -> Point:
    """Add the goal's own motion, the more the nearer the robot is to the goal."""
    _, tilt, heading = chart.coordinates(now)
    trust, later = max(0.0, math.cos(leg.angle)) ** 2 * pace, scaled(unit(goal.twist), leg.sign)
    axis, turn = chart.chassis.axes[chart.pole], 0.0
    first, second = (velocity + spin * axis.arm for velocity, spin in (leg.end, later))
    if abs(first) > FREE < abs(second):
        turn = clamp(math.remainder(phase(second / first), math.pi), -axis.turn_step, axis.turn_step)
    return (
        step[0] + pace * dot(goal.step, leg.direction),
        step[1] + trust * dot(minus(later, leg.end), chart.frame(tilt, heading)[0]),
        clamp(step[2] + trust * turn * max(0.0, math.cos(leg.pole_turn)), -axis.turn_step, axis.turn_step),
    )
