"""Motion with the direction held: the speed follows an S-curve, and at rest each module steers independently."""

from __future__ import annotations

import math
from cmath import rect
from dataclasses import replace

from swerve_executive.motion import tuning
from swerve_executive.motion.profiles import at_least, at_most, braking_velocity, clamp, move_duration, next_velocity
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Alignment, Setpoint
from swerve_executive.motion.vector import ZERO, Vector, length, minus, scaled


def is_valid_alignment(robot: RobotModel, alignment: Alignment) -> bool:
    """Return whether the headings are inside the end stops, and match the alignment's direction."""
    velocity, spin = alignment.direction or ZERO
    if alignment.direction and not abs(length(alignment.direction) - 1.0) < 1e-6:
        return False
    return all(
        module.min_heading <= heading <= module.max_heading
        and abs(((velocity + spin * module.arm) * rect(1.0, -heading)).imag) < 1e-6
        for module, heading in zip(robot.modules, alignment.headings)
    )


def ramp_limits(
    robot: RobotModel, direction: Vector, ratios: list[float], start: float, end: float
) -> tuple[float, float]:
    """Return the speed's largest acceleration and jerk, per tick, on its way from `start` to `end` (m/s).

    `ratios` are the modules' speed ratios for the direction.
    """
    span = end - start if abs(end - start) > 1e-9 else 1e-9
    max_acceleration, max_jerk = robot.body_ramp_limits(scaled(direction, start), scaled(direction, span))
    modules, spin, wheels = robot.modules, direction[1], 1e-12
    for index in robot.indices:
        module = modules[index]
        wheels = at_least(abs(ratios[index] - module.wheel_offset * spin) / module.max_wheel_acceleration, wheels)
    return at_most(max_acceleration * abs(span), 1.0 / wheels), max_jerk * abs(span)


def is_at_speed(robot: RobotModel, before: Setpoint, now: Setpoint, target: float) -> bool:
    """Return whether a rolling robot has its target speed, and can keep it by repeating its setpoint."""
    is_steady = now.speed == before.speed or not robot.has_jerk
    return is_steady and abs(target - now.speed) < 1e-13 * abs(target) and not robot.has_offsets


def ramp(robot: RobotModel, before: Setpoint, now: Setpoint, alignment: Alignment, target: float) -> Setpoint:
    """Return the next setpoint toward a target speed and an alignment.

    A ramp can always brake, so it needs no backup.
    """
    is_steering = alignment.headings != now.headings or now.headings != before.headings
    headings = _steer(robot, before, now, alignment.headings) if is_steering else now.headings
    direction, acceleration = alignment.direction, now.speed - before.speed
    if direction is None or not (target or now.speed or acceleration):
        return robot.next_setpoint(now, ZERO, headings, (0.0,) * len(headings), 0.0, direction)
    ratios = robot.speed_ratios(direction, alignment.headings)
    max_speed = 1.0 / robot.speed_usage(direction)
    target = clamp(target, -max_speed, max_speed)
    max_acceleration, max_jerk = ramp_limits(robot, direction, ratios, now.speed, target)
    if is_steering:
        max_acceleration, max_jerk = _while_steering(robot, now, alignment, ratios, max_acceleration, max_jerk)
    room = max_speed - now.speed * math.copysign(1.0, acceleration)
    if abs(acceleration) - max_jerk > braking_velocity(room, max_jerk) + 1e-9 and room >= -1e-9:
        # Only a limit that was lowered on the way gets here. The speed limit then comes before the jerk limit.
        max_jerk = abs(acceleration) if room < abs(acceleration) / 2 else acceleration * acceleration / room / 2
    speed = now.speed + next_velocity(target - now.speed, acceleration, max_acceleration, max_jerk)
    if abs(speed - target) < 1e-13:
        speed = target
    return robot.next_setpoint(
        now, scaled(direction, speed), headings, tuple(speed * s for s in ratios), speed, direction
    )


def can_launch(robot: RobotModel, before: Setpoint, now: Setpoint, alignment: Alignment) -> bool:
    """Return whether the steering is so close to its alignment that starting at full acceleration drags no wheel."""
    direction = alignment.direction
    if direction is None or max([abs(a - b) for a, b in zip(alignment.headings, now.headings)]) > tuning.LAUNCH_ANGLE:
        return False
    if not is_valid_alignment(robot, alignment):
        return False
    ratios = robot.speed_ratios(direction, alignment.headings)
    max_acceleration, max_jerk = ramp_limits(robot, direction, ratios, 0.0, 1.0)
    speed = acceleration = 0.0
    for _ in range(round(robot.rate / 4) + 2):
        before, now = now, replace(now, headings=_steer(robot, before, now, alignment.headings))
        if now.headings == before.headings == alignment.headings:
            return True
        acceleration = min(max_acceleration, acceleration + max_jerk)
        speed += acceleration
        errors = [abs(a - b) for a, b in zip(alignment.headings, now.headings)]
        if (
            max(errors) > tuning.LAUNCH_ANGLE
            or speed * max(abs(s) * angle for s, angle in zip(ratios, errors)) > tuning.LAUNCH_SCRUB
        ):
            return False
    return False


def ramp_ticks(robot: RobotModel, direction: Vector, start: float, end: float) -> float:
    """Return the ticks that it takes to go from rest to a speed, or back, with the steering held."""
    ratios = [abs(direction[0] + direction[1] * arm) for arm in robot.arms]
    return move_duration(abs(end - start), *ramp_limits(robot, direction, ratios, start, end))


def _steer(robot: RobotModel, before: Setpoint, now: Setpoint, targets: tuple[float, ...]) -> tuple[float, ...]:
    """Return each module's next heading on its own quickest move to its target."""
    headings = []
    for module, earlier, heading, target in zip(robot.modules, before.headings, now.headings, targets):
        last_rate = heading - earlier
        max_rate = (
            module.max_rate_near_end_stop(heading, target - heading)
            if module.wheel_follows_steering and module.steering_response < 1.0
            else module.max_steering_rate
        )
        rate = next_velocity(target - heading, last_rate, max_rate, module.max_steering_acceleration)
        later = clamp(heading + rate, min(module.min_heading, heading), max(module.max_heading, heading))
        headings.append(target if abs(later - target) < 1e-13 else later)
    return tuple(headings)


def _while_steering(
    robot: RobotModel,
    now: Setpoint,
    alignment: Alignment,
    ratios: list[float],
    max_acceleration: float,
    max_jerk: float,
) -> tuple[float, float]:
    """Narrow the acceleration and jerk limits for a launch, whose wheels still point slightly off the direction."""
    assert alignment.direction is not None
    spin = alignment.direction[1]
    error = minus(robot.fit(now.headings, ratios)[0], alignment.direction)
    (along_acceleration, along_jerk), (error_acceleration, error_jerk) = map(
        robot.ramp_limits_near_rest, (alignment.direction, error)
    )
    max_acceleration = min(max_acceleration, 1.0 / max(1.0 / along_acceleration + 1.0 / error_acceleration, 1e-12))
    max_jerk = min(max_jerk, 1.0 / (1.0 / along_jerk + 1.0 / error_jerk)) if along_jerk < math.inf else max_jerk
    for module, ratio in zip(robot.modules, ratios):
        if module.wheel_offset and (gain := abs(ratio - module.wheel_offset * spin)) > 1e-12:
            max_acceleration = min(max_acceleration, module.max_acceleration_while_steering / gain)
    return max_acceleration, max_jerk
