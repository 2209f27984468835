"""The step that best follows a route. Guidance may be wrong, which only costs time: the limiter keeps the limits."""

from __future__ import annotations

import math
from cmath import phase, rect

from swerve_executive.motion.chart import Chart
from swerve_executive.motion.chassis import Chassis
from swerve_executive.motion.goal import FREE, Goal
from swerve_executive.motion.profile import BRAKING, braking_step, clamp, duration
from swerve_executive.motion.ramp import bounds
from swerve_executive.motion.roll import Wish
from swerve_executive.motion.route import STRAY, TUBE, Route, bulge_of, lead
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import Vector, arc, dot, length, minus, plus, scaled, unit
from swerve_executive.motion.tune import T

CREEP = 0.004


def follow(chart: Chart, before: Setpoint, now: Setpoint, goal: Goal, route: Route, pace: float) -> Wish:
    assert now.direction is not None
    chassis, direction, sign = chart.chassis, now.direction, route.sign
    aim = minus(goal.twist, goal.step)
    end, end_size = scaled(unit(aim), sign), length(aim) * pace
    end_size *= chassis.clear_share(now.twist, aim)
    tangent, angle = arc(direction, end)
    size = now.size * sign
    _, tilt, heading = chart.coordinates(now)
    along, normal, girth = chart.frame(tilt, heading)
    tube = (T.tube if goal.held else T.tube2) / max(abs(size), 0.05)

    cap, steer_ticks, swing_bend = math.inf, 0.0, math.inf
    speeds, sways, peaks = [], [], []
    pole_turn = pole_step = 0.0
    pole_reverses = False
    for index, (axis, h, sense) in enumerate(zip(chassis.axes, now.headings, route.senses)):
        back, arm = rect(1.0, -h), axis.arm
        speed, sway = ((direction[0] + direction[1] * arm) * back).real, (tangent[0] + tangent[1] * arm) * back
        final = (end[0] + end[1] * arm) * back * sense
        turn = phase(final) if abs(final) > FREE else 0.0
        speeds.append(speed)
        sways.append(sway.real)
        own = min(axis.turn_step * pace, braking_step(abs(turn), BRAKING * axis.turn_bend))
        reverses = speed * sense < -FREE
        steer_ticks = max(steer_ticks, abs(turn) / axis.turn_step + min(axis.turn_step, own) / axis.turn_bend / 2)
        if axis.twin == chart.pole:
            pole_turn, pole_step, pole_reverses, pole_final = turn, own, reverses, abs(final)
        if reverses or abs(sway.imag) < 1e-9 or abs(final) <= FREE:
            continue
        slack = tube if axis.twin == chart.pole else 0.0
        cap = min(cap, own * (abs(speed) + slack) / abs(sway.imag))
        if axis.twin != chart.pole:
            swing_bend = min(swing_bend, axis.turn_bend * abs(speed / sway.imag))
        if speed * sway.real < 0.0:
            peaks.append((axis.turn_step, speed, sway, slack))

    lateral_step, lateral_bend = _bounds(chassis, now, tangent, sways)
    slow_down = T.look * min(swing_bend, lateral_bend / max(abs(size), 1e-3))
    if slow_down < math.inf:
        for turn_step, speed, sway, slack in peaks:
            cap = min(cap, _before_peak(turn_step, speed, sway, slack, angle, slow_down))

    most, bend = bounds(chassis, direction, speeds, now.size, end_size * sign)
    if size <= 0.0 or (route.through_rest and goal.held):
        window = lead(chassis, direction) * (1.0 if goal.held else T.lead2)
        to_zero = max(-size, 0.0) / most
        if size < 0:
            to_zero += max(0.0, most - (now.size - before.size) * sign) ** 2 / (2 * bend * most)
        target = end_size if steer_ticks <= window + to_zero or angle * end_size * steer_ticks < STRAY * chassis.rate else CREEP
        size_step = math.copysign(min(most, braking_step(abs(target - size), T.rb * bend)), target - size)
        swing = min(cap, braking_step(angle, BRAKING * lateral_bend / max(abs(size), 1e-3)))
        if to_zero > window:
            swing = 0.0
            pole_step = pole_step if abs(speeds[chart.pole] * size) < T.tube else 0.0
        elif size < 0 or target == end_size:
            spread = (to_zero + min(window, end_size / most) * T.spread) if size < 0 else 0.0
            if spread > steer_ticks:
                swing = min(swing, T.spread2 * angle / spread)
        ticks_left = steer_ticks
    else:
        bulge = bulge_of(chassis) if T.bulge < 0 else T.bulge
        line = (end_size * math.cos(angle) - size, end_size * math.sin(angle))
        outward, sideways = line[0] + bulge * (end_size - size - line[0]), line[1] + bulge * (size * angle - line[1])
        if bulge < 1 and end_size < size and goal.held and cap < math.inf:
            wide = min(size, T.wide * lateral_step / cap)
            sideways = max(sideways, (wide + end_size) / 2 * math.sin(angle))
        path = scaled(plus(scaled(direction, outward), tangent, sideways), sign)
        step, path_bend = _bounds(chassis, now, path, [outward * s + sideways * w for s, w in zip(speeds, sways)])
        share = min(step, braking_step(1.0, T.brake * path_bend))
        ahead = complex(size + share * line[0], share * line[1])
        if bulge:
            swing = share * (angle * bulge) + (1 - bulge) * phase(ahead)
            size_step = share * (end_size - size) * bulge + (1 - bulge) * (abs(ahead) - size)
        else:
            ahead = complex(size + share * outward, share * sideways)
            swing, size_step = min(phase(ahead), angle), abs(ahead) - size
        ticks_left = 1.0 / share
        if swing > cap:
            kept = cap / swing
            target = end_size if goal.held else end_size * max(math.cos(angle), T.mincos)
            if target > size:
                target = max(size, min(target, T.sc * lateral_step / max(cap, 1e-9)))
            left = math.sqrt(max(0.0, 1.0 - (size * cap / lateral_step) ** 2))
            own = math.copysign(min(most * left, braking_step(abs(target - size), T.brake * bend)), target - size)
            swing, size_step = cap, own + kept ** T.kept * (size_step * kept - own)
            ticks_left = max(ticks_left, angle / max(cap, 1e-9))
        top = 1.0 / chassis.load(plus(direction, tangent, min(angle, swing * 3))) if bulge and angle > 0.05 else math.inf
        size_step = min(size_step, max(top - size, -most))

    tilt_step = swing * dot(tangent, along)
    across = swing * dot(tangent, normal)
    pole_speed = abs(speeds[chart.pole] * size)
    if pole_reverses:
        soon = abs(math.sin(tilt)) <= abs(tilt_step) * lead(chassis, direction) * T.plead
        heading_step = math.copysign(pole_step, pole_turn) if soon or pole_speed < T.tube or not goal.held else 0.0
    elif abs(across) >= pole_step * abs(girth) or pole_speed * abs(math.sin(min(abs(pole_turn), 1.57))) < T.early * T.tube and abs(speeds[chart.pole]) < 0.3:
        heading_step = math.copysign(pole_step, pole_turn)
    else:
        heading_step = across / girth
    size_step *= sign

    if goal.step != (0j, 0.0):
        trust = max(0.0, math.cos(angle)) ** 2 * pace
        later = scaled(unit(goal.twist), sign)
        size_step += sign * dot(goal.step, direction) * sign * pace
        tilt_step += trust * dot(minus(later, end), along)
        arm = chassis.arms[chart.pole]
        a, b = end[0] + end[1] * arm, later[0] + later[1] * arm
        if abs(a) > FREE < abs(b):
            limit = chassis.axes[chart.pole].turn_step
            heading_step += trust * clamp(math.remainder(phase(b / a), math.pi), -limit, limit) * max(0.0, math.cos(pole_turn))
    axis = chassis.axes[chart.pole]
    heading_step = clamp(heading_step, -axis.turn_step, axis.turn_step)
    return Wish((size_step, tilt_step, heading_step), T.course if goal.held else T.course2)


def _bounds(chassis: Chassis, now: Setpoint, change: Vector, speed_changes: list[float]) -> tuple[float, float]:
    """The largest step and bend along a change of the twist, as multiples of it."""
    step, bend = chassis.body_bounds(now.twist, change)
    wheels = max([abs(c - a.offset * change[1]) / a.steered_speed_step for a, c in zip(chassis.axes, speed_changes)])
    return min(step, 1.0 / max(wheels, 1e-12)), bend


def _before_peak(turn_step: float, speed: float, sway: complex, slack: float, angle: float, slow_down: float) -> float:
    """The direction's largest step that can slow in time for where a module is slowest, and turns fastest."""
    norm = abs(sway) ** 2
    distance, miss = -speed * sway.real / norm, abs(speed * sway.imag) / norm
    miss += slack / abs(sway)
    gain = turn_step / miss
    tight = slow_down / (2 * gain * gain)
    nearest = max(min(tight ** (1 / 3), tight / miss**2), distance - angle)
    if distance <= nearest:
        return math.inf
    return math.sqrt((gain * (nearest**2 + miss**2)) ** 2 + 2 * slow_down * (distance - nearest))
