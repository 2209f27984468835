"""How fast to go along a route: the size's step, called growth, and the direction's, called swing."""

from __future__ import annotations

import math
from cmath import phase

from swerve_executive.motion import tuning
from swerve_executive.motion.profiles import braking_velocity, clamp
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import arc, scaled, unit
from swerve_executive.motion.velocity.guidance.leg import RemainingRoute
from swerve_executive.motion.velocity.routes.route import Route, steering_window


def direct(leg: RemainingRoute, most_swing: float = math.inf) -> tuple[float, float]:
    """Along the straight line to the goal, as fast as braking allows."""
    size, end, angle = leg.size, leg.end_size, leg.angle
    line = complex(end * math.cos(angle) - size, end * math.sin(angle))
    step, bend = leg.bounds(line.real, line.imag)
    share = min(step * leg.overdrive, braking_velocity(1.0, tuning.BRAKING * bend))
    if most_swing < angle:
        slope = math.tan(min(most_swing, 1.0))
        share = min(share, size * slope / max(line.imag - line.real * slope, 1e-12))
    ahead = size + share * line
    return abs(ahead) - size, phase(ahead)


def growth_while_steering(leg: RemainingRoute, target: float) -> float:
    """While the steering holds the swing back, the acceleration that is left takes the size toward a target."""
    size, sideways = leg.size, leg.bounds(0.0, 1.0)[0]
    if target > size:
        target = clamp(sideways / leg.swing, size, target)
    return _toward(leg, target, math.sqrt(max(0.0, 1.0 - (size * leg.swing / sideways) ** 2)))


def between_start_and_goal(
    leg: RemainingRoute, route: Route, slack: float, growth: float, swing: float
) -> tuple[float, float]:
    """Fall back toward the straight line, so that the start's share never grows and the goal's stays under 1.

    Each share is in proportion to the distance from the other twist's axis: size × sin(angle to that axis).
    """
    (line_growth, line_swing), size, kept = direct(leg, leg.swing), leg.size, 1.0
    done = arc(unit(route.start), scaled(leg.direction, leg.sign))[1]
    bend = tuning.CAUTION * min(leg.bounds(1.0, 0.0)[1], leg.bounds(0.0, 1.0)[1], size * leg.max_direction_acceleration)
    whole_goal = leg.end_size * math.sin(min(done + leg.angle, math.pi))
    for bound, apart, way in ((0.0, leg.angle, -1.0), (whole_goal, done, 1.0)):
        sin, lever = math.sin(apart), way * size * math.cos(apart)
        allowed = braking_velocity(bound + slack / 2 - size * sin, bend)
        on_line, asked = line_growth * sin + line_swing * lever, growth * sin + swing * lever
        if asked > max(allowed, on_line):
            kept = min(kept, max(0.0, allowed - on_line) / (asked - on_line))
    return line_growth + kept * (growth - line_growth), line_swing + kept * (swing - line_swing)


def through_rest(leg: RemainingRoute, before: Setpoint, now: Setpoint) -> tuple[float, float]:
    """Ramp through zero, and steer in the moments round it, when that strays next to nothing."""
    last_growth, last_swing = (now.speed - before.speed) * leg.sign, leg.last_swing(before)
    (most, bend), (sideways_step, sideways) = leg.bounds(1.0, 0.0), leg.bounds(0.0, 1.0)
    window, to_zero = steering_window(leg.robot, leg.direction), 0.0
    if leg.size < 0.0:
        to_zero = -leg.size / most + max(0.0, most - last_growth) ** 2 / (2 * bend * most)
    steering = max(leg.steering_ticks, leg.angle * most / (tuning.CORIOLIS * sideways), 1e-9)
    left = max(steering - to_zero, 0.0)
    exposure = math.sin(min(leg.angle, math.pi / 2)) * left * left / steering / leg.robot.rate
    harmless = tuning.EXIT_STRAY / max(exposure, 1e-12)
    growth = _toward(leg, min(leg.end_size, max(tuning.CREEP, harmless)))
    if to_zero > window:
        return growth, 0.0
    size = max(abs(leg.size), 1e-3)
    braking = min(braking_velocity(leg.angle, tuning.BRAKING * sideways / size), tuning.CAUTION * sideways_step / size)
    if leg.size < 0.0:
        # A swing that asked for all of the jerk would leave none to slow with, and zero would never come.
        braking = min(braking, max(last_swing, 0.0) + tuning.CAUTION * sideways / size)
    return growth, min(leg.swing, braking, tuning.CORIOLIS * sideways / max(abs(last_growth), 1e-9))


def _toward(leg: RemainingRoute, target: float, share: float = 1.0) -> float:
    """The growth toward a target, with a share of the acceleration."""
    gap = target - leg.size
    if abs(gap) < 1e-9:
        return gap
    step, bend = leg.bounds(gap, 0.0)
    return gap * min(step * share, braking_velocity(1.0, tuning.BRAKING * bend))
