"""How fast to go along a route: the speed's acceleration (m/s/tick), and the direction's rate (rad/tick)."""

from __future__ import annotations

import math
from cmath import phase, rect

from swerve_executive.motion import tuning
from swerve_executive.motion.profiles import at_most, braking_velocity, clamp
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import arc, scaled, unit
from swerve_executive.motion.velocity.guidance.remaining import RemainingRoute
from swerve_executive.motion.velocity.routes.route import Route, steering_window


def along_line(remaining: RemainingRoute, bulge: float = 0.0, max_rate: float = math.inf) -> tuple[float, float]:
    """Return the acceleration and the direction's rate toward the goal, as fast as braking allows.

    They follow the straight line between the two twists or, with a `bulge`, a curve between it and the spiral.
    """
    speed, goal_speed, angle = remaining.speed, remaining.goal_speed, remaining.angle
    curve = line = rect(goal_speed, angle) - speed
    if bulge:
        curve += bulge * (complex(goal_speed - speed, speed * angle) - line)
    max_acceleration, max_jerk = remaining.ramp_limits(curve.real, curve.imag)
    fraction = at_most(max_acceleration * remaining.overdrive, braking_velocity(1.0, tuning.BRAKING * max_jerk))
    if max_rate < angle:
        slope = math.tan(min(max_rate, 1.0))
        fraction = min(fraction, speed * slope / max(curve.imag - (1 - bulge) * line.real * slope, 1e-12))
    ahead = speed + fraction * line
    acceleration, rate = abs(ahead) - speed, phase(ahead)
    acceleration += bulge * (fraction * (goal_speed - speed) - acceleration)
    return acceleration, rate + bulge * (fraction * angle - rate)


def acceleration_while_steering(remaining: RemainingRoute, target: float) -> float:
    """The acceleration toward a target speed that is left over while the steering limits the direction's rate."""
    speed, cross_acceleration = remaining.speed, remaining.ramp_limits(0.0, 1.0)[0]
    if target > speed:
        target = clamp(cross_acceleration / remaining.max_rate, speed, target)
    return _acceleration_toward(
        remaining, target, math.sqrt(max(0.0, 1.0 - (speed * remaining.max_rate / cross_acceleration) ** 2))
    )


def between_start_and_goal(
    remaining: RemainingRoute, route: Route, slack: float, acceleration: float, rate: float
) -> tuple[float, float]:
    """Blend a step toward the straight line's, so that the twist stays a mix of the start and the goal.

    The start's weight in that mix must never grow, and the goal's must stay under 1. Each weight is proportional to the
    distance from the other twist's axis: speed × sin(angle to that axis).
    """
    line_acceleration, line_rate = along_line(remaining, max_rate=remaining.max_rate)
    speed = remaining.speed
    kept, robot = 1.0, remaining.robot
    speed_ahead = speed + max(acceleration, 0.0) * (robot.max_settling_ticks + 1)
    if robot.speed_usage(remaining.twist) * speed_ahead > tuning.NEAR_TOP * speed:
        return line_acceleration, line_rate
    done = arc(unit(route.start), scaled(remaining.direction, remaining.sign))[1]
    max_jerk = tuning.CAUTION * min(
        remaining.ramp_limits(1.0, 0.0)[1],
        remaining.ramp_limits(0.0, 1.0)[1],
        speed * remaining.max_rate_change,
    )
    whole_goal = remaining.goal_speed * math.sin(min(done + remaining.angle, math.pi))
    for bound, apart, sign in ((0.0, remaining.angle, -1.0), (whole_goal, done, 1.0)):
        sin, lever = math.sin(apart), sign * speed * math.cos(apart)
        allowed = braking_velocity(bound + slack / 2 - speed * sin, max_jerk)
        on_line, asked = line_acceleration * sin + line_rate * lever, acceleration * sin + rate * lever
        if asked > max(allowed, on_line):
            kept = min(kept, max(0.0, allowed - on_line) / (asked - on_line))
    return line_acceleration + kept * (acceleration - line_acceleration), line_rate + kept * (rate - line_rate)


def through_rest(remaining: RemainingRoute, before: Setpoint, now: Setpoint) -> tuple[float, float]:
    """The acceleration and the direction's rate for a reversal, which steers only in the moments around zero speed."""
    last_acceleration, last_rate = (now.speed - before.speed) * remaining.sign, remaining.last_direction_rate(before)
    (max_acceleration, max_jerk) = remaining.ramp_limits(1.0, 0.0)
    (cross_acceleration, cross_jerk) = remaining.ramp_limits(0.0, 1.0)
    window, ticks_to_zero = steering_window(remaining.robot, remaining.direction), 0.0
    if remaining.speed < 0.0:
        build_up = max(0.0, max_acceleration - last_acceleration) ** 2 / (2 * max_jerk * max_acceleration)
        ticks_to_zero = -remaining.speed / max_acceleration + build_up
    steering_ticks = max(
        remaining.steering_ticks, remaining.angle * max_acceleration / (tuning.CORIOLIS * cross_jerk), 1e-9
    )
    ticks_after_zero = max(steering_ticks - ticks_to_zero, 0.0)
    error = math.sin(min(remaining.angle, math.pi / 2))
    exposure = error * ticks_after_zero * ticks_after_zero / steering_ticks / remaining.robot.rate
    exit_speed = tuning.EXIT_DEVIATION / max(exposure, 1e-12)
    if ticks_after_zero > window:
        exit_speed /= 5.0  # steering that goes on for long after zero speed adds up to more deviation
    acceleration = _acceleration_toward(remaining, min(remaining.goal_speed, max(tuning.CREEP, exit_speed)))
    if ticks_to_zero > window:
        return acceleration, 0.0
    speed = max(abs(remaining.speed), 1e-3)
    max_rate = min(
        braking_velocity(remaining.angle, tuning.BRAKING * cross_jerk / speed),
        tuning.CAUTION * cross_acceleration / speed,
    )
    if remaining.speed < 0.0:
        # Steering that asked for all of the jerk would leave none to slow with, and zero would never come.
        max_rate = min(max_rate, max(last_rate, 0.0) + tuning.CAUTION * cross_jerk / speed)
    return acceleration, min(
        remaining.max_rate, max_rate, tuning.CORIOLIS * cross_jerk / max(abs(last_acceleration), 1e-9)
    )


def _acceleration_toward(remaining: RemainingRoute, target: float, fraction: float = 1.0) -> float:
    """Return the acceleration toward a target speed, using a fraction of the acceleration limit."""
    gap = target - remaining.speed
    if abs(gap) < 1e-9:
        return gap
    max_acceleration, max_jerk = remaining.ramp_limits(gap, 0.0)
    return gap * min(max_acceleration * fraction, braking_velocity(1.0, tuning.BRAKING * max_jerk))
