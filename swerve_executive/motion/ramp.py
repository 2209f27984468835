"""Motion with the direction held: the size ramps, and at rest each module steers freely."""

from __future__ import annotations

import math
from cmath import rect

from swerve_executive.motion import tuning
from swerve_executive.motion.profiles import braking_velocity, clamp, move_duration, next_velocity
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Alignment, Setpoint
from swerve_executive.motion.vector import ZERO, Vector, length, minus, scaled


def is_valid_alignment(robot: RobotModel, alignment: Alignment) -> bool:
    """Whether the headings are inside the end stops, and serve the direction."""
    velocity, spin = alignment.direction or ZERO
    if alignment.direction and not abs(length(alignment.direction) - 1.0) < 1e-6:
        return False
    return all(
        axis.min_heading <= heading <= axis.max_heading
        and abs(((velocity + spin * axis.arm) * rect(1.0, -heading)).imag) < 1e-6
        for axis, heading in zip(robot.modules, alignment.headings)
    )


def ramp_limits(
    robot: RobotModel, direction: Vector, speeds: list[float], start: float, end: float
) -> tuple[float, float]:
    """The largest step and bend of the size on its way from `start` to `end`. `speeds` are the gains."""
    span = end - start if abs(end - start) > 1e-9 else 1e-9
    step, bend = robot.body_ramp_limits(scaled(direction, start), scaled(direction, span))
    wheels = max(
        [
            abs(speed - a.wheel_offset * direction[1]) / a.max_wheel_acceleration
            for a, speed in zip(robot.modules, speeds)
        ]
    )
    return min(step * abs(span), 1.0 / max(wheels, 1e-12)), bend * abs(span)


def ramp(robot: RobotModel, before: Setpoint, now: Setpoint, alignment: Alignment, target: float) -> Setpoint:
    """One tick toward a size and an alignment. It needs no backup: it can always brake."""
    moving = alignment.headings != now.headings or now.headings != before.headings
    headings = _steer(robot, before, now, alignment.headings) if moving else now.headings
    direction, last = alignment.direction, now.speed - before.speed
    if direction is None or not (target or now.speed or last):
        return robot.next_setpoint(now, ZERO, headings, (0.0,) * len(headings), 0.0, direction)
    if (
        not (moving or last)
        and abs(target - now.speed) < 1e-13 * abs(target)
        and now.direction == direction
        and not robot.has_offsets
    ):
        return now
    speeds = robot.speed_ratios(direction, alignment.headings)
    top = 1.0 / robot.speed_usage(direction)
    target = clamp(target, -top, top)
    step, bend = ramp_limits(robot, direction, speeds, now.speed, target)
    if moving:
        step, bend = _while_steering(robot, now, alignment, speeds, step, bend)
    room = top - now.speed * math.copysign(1.0, last)
    if abs(last) - bend > braking_velocity(room, bend) + 1e-9 and room >= -1e-9:
        # Only a limit that was lowered on the way gets here. The speed limit then comes before the jerk limit.
        bend = abs(last) if room < abs(last) / 2 else last * last / room / 2
    size = now.speed + next_velocity(target - now.speed, last, step, bend)
    if abs(size - target) < 1e-13:
        size = target
    return robot.next_setpoint(now, scaled(direction, size), headings, tuple(size * s for s in speeds), size, direction)


def can_launch(robot: RobotModel, before: Setpoint, now: Setpoint, alignment: Alignment) -> bool:
    """Whether the steering is near enough to its alignment for the wheels to start as fast as they may."""
    direction = alignment.direction
    if direction is None or max([abs(a - b) for a, b in zip(alignment.headings, now.headings)]) > tuning.LAUNCH_ANGLE:
        return False
    if not is_valid_alignment(robot, alignment):
        return False
    speeds = robot.speed_ratios(direction, alignment.headings)
    step, bend = ramp_limits(robot, direction, speeds, 0.0, 1.0)
    size = rate = 0.0
    for _ in range(round(robot.rate / 4) + 2):
        before, now = now, now._replace(headings=_steer(robot, before, now, alignment.headings))
        if now.headings == before.headings == alignment.headings:
            return True
        rate = min(step, rate + bend)
        size += rate
        left = [abs(a - b) for a, b in zip(alignment.headings, now.headings)]
        if (
            max(left) > tuning.LAUNCH_ANGLE
            or size * max(abs(s) * angle for s, angle in zip(speeds, left)) > tuning.LAUNCH_SCRUB
        ):
            return False
    return False


def ramp_ticks(robot: RobotModel, direction: Vector, start: float, end: float) -> float:
    """Ticks between rest and a size, or back, with the steering held."""
    speeds = [abs(direction[0] + direction[1] * arm) for arm in robot.arms]
    return move_duration(abs(end - start), *ramp_limits(robot, direction, speeds, start, end))


def _steer(robot: RobotModel, before: Setpoint, now: Setpoint, targets: tuple[float, ...]) -> tuple[float, ...]:
    headings = []
    for axis, earlier, heading, target in zip(robot.modules, before.headings, now.headings, targets):
        last = heading - earlier
        most = (
            axis.max_rate_near_end_stop(heading, target - heading)
            if axis.wheel_follows_steering and axis.steering_response < 1.0
            else axis.max_steering_rate
        )
        step = next_velocity(target - heading, last, most, axis.max_steering_acceleration)
        later = clamp(heading + step, min(axis.min_heading, heading), max(axis.max_heading, heading))
        headings.append(target if abs(later - target) < 1e-13 else later)
    return tuple(headings)


def _while_steering(
    robot: RobotModel, now: Setpoint, alignment: Alignment, speeds: list[float], step: float, bend: float
) -> tuple[float, float]:
    """Narrower bounds for a launch, whose wheels still point a little aside of the direction."""
    assert alignment.direction is not None
    spin = alignment.direction[1]
    aside = minus(robot.fit(now.headings, speeds)[0], alignment.direction)
    (ahead_step, ahead_bend), (aside_step, aside_bend) = map(robot.ramp_limits_near_rest, (alignment.direction, aside))
    step = min(step, 1.0 / max(1.0 / ahead_step + 1.0 / aside_step, 1e-12))
    bend = min(bend, 1.0 / (1.0 / ahead_bend + 1.0 / aside_bend)) if ahead_bend < math.inf else bend
    for axis, speed in zip(robot.modules, speeds):
        if axis.wheel_offset and (gain := abs(speed - axis.wheel_offset * spin)) > 1e-12:
            step = min(step, axis.max_acceleration_while_steering / gain)
    return step, bend
