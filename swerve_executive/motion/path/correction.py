"""Steers back to the path: a small *correction* is added to the planned unit velocity, and it changes smoothly."""

from __future__ import annotations

import cmath
import math

from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.space import PathSpace
from swerve_executive.motion.vector import Vector, dot, length, minus, mixed, plus, scaled, unit

_ANY_FOLDS = 20.0  # an error that has fallen by e this many times is gone


def response_time(space: PathSpace, lag: float, error: float, speed: float) -> float:
    """The seconds in which to take out an error: no fewer than the steering's lag and the limits on swerving allow."""
    speed += tuning.CREEP_SPEED
    swerve = tuning.CORRECTION_SHARE * min(space.linear_acceleration, space.steering_rate * speed)
    jerk = min(space.linear_jerk, space.steering_acceleration * speed)
    late = lag + space.dt + 2 / space.correction_frequency
    return max(tuning.DAMPING * late, math.sqrt(2 * error / swerve), math.pow(6 * error / jerk, 1 / 3))


def spans_needed(space: PathSpace, direction: Vector, error: float, precision: float) -> float:
    """How many of `wanted_correction`'s spans it takes to bring an error within `precision`."""
    if space.has_axle:
        folds = math.log(max(error / (0.6 * precision), 1.0))
        return min(4 * folds, 3 + folds) * direction[0].real ** 2
    return math.log(error / precision) if error > 1.1 * precision else 0.0


def usable_tolerance(space: PathSpace, seconds: float, precision: float, left: float) -> float:
    """The tolerance that late steering may use `left` metres before a stop which is to be within `precision`.

    More would cause an error that the tracker, whose `response_time` is `seconds`, cannot take out while it brakes.
    """
    folds = math.sqrt(2 * left / space.braking) / seconds
    return precision * max(tuning.TOLERANCE_AT_STOP * math.exp(min(folds, _ANY_FOLDS)), tuning.LEAST_TOLERANCE)


def wanted_correction(space: PathSpace, error: Vector, z: float, direction: Vector, span: float, left: float) -> Vector:
    """The correction that takes out a cross-track `error` within `span` metres.

    `z` is the curve's third coordinate here, and `left` is the distance to the next stop.
    """
    seen, turn, ahead = error[0] * cmath.rect(1.0, -z / space.radius), error[1], direction[0]
    if space.has_axle:
        long_span = max(min(left, tuning.AXLE_SPAN + 4 * span), 3 * span)
        across = 1.5 * seen.imag / long_span * min(left / long_span, 1.0) ** 2
        turn += min(max(across, -tuning.MAX_CORRECTION), tuning.MAX_CORRECTION) * ahead.real * space.radius
        correction = scaled((complex(-seen.real), -turn), 4 / long_span)
    else:
        correction = -seen / span - 1j * ahead * (turn / space.radius), -turn / span
    correction = plus(correction, direction, -dot(correction, direction))
    share = 1.0
    if length(correction) * space.fastest_module > tuning.MAX_CORRECTION * tuning.SLOW_MODULE:  # or no module turns far
        share = min(tuning.MAX_CORRECTION / _steering_for(space, direction, correction), 1.0)
    return minus(unit(plus(direction, correction, share)), direction)


def dither(space: PathSpace, encoder_step: float, seconds: float, left: float) -> Vector:
    """A sway of about one count of the steering's encoders. At a steady heading their rounding would add up."""
    sway = cmath.rect(tuning.DITHER_COUNTS * encoder_step * min(left / space.radius, 1.0), tuning.DITHER_RATE * seconds)
    return (0j, sway.imag) if space.has_axle else (sway, 0.0)


def next_correction(
    space: PathSpace, direction: Vector, last: Vector, now: Vector, wanted: Vector, speed: float
) -> Vector:
    """Move the correction one tick from `now` toward `wanted`, with no jump in its rate since `last`."""
    dt, gap, frequency, speed = space.dt, minus(wanted, now), space.correction_frequency, speed + 1e-9
    size = length(gap) + 1e-12
    lever = _steering_for(space, direction, gap) / size + 1e-9
    max_rate = tuning.CORRECTION_SHARE * min(space.steering_rate / lever, space.least_acceleration / speed)
    max_change = min(space.steering_acceleration / lever, space.least_jerk / speed)
    rate = min(frequency / 2 * size, math.sqrt(tuning.CORRECTION_SHARE * max_change * size), max_rate)
    last_step, gain = minus(now, last), 2 * frequency * dt
    fade = speed / tuning.CREEP_SPEED if speed < tuning.CREEP_SPEED and length(now) <= tuning.OFF_COURSE else 1.0
    change = mixed(gap, rate * fade / size * dt, last_step, -1.0)
    return plus(plus(now, last_step), change, min(gain, max_change * dt * dt / (length(change) + 1e-15)))


def speed_while_off_course(space: PathSpace, correction: Vector, tolerance: float) -> float:
    """The top speed (m/s) while the robot points further from the plan than a correction would ever turn it.

    That happens where the steering has fallen behind in a very tight corner. The speed profile is then for a direction
    that the modules do not have yet, so the robot waits for them, or it would leave its path by more than `tolerance`.
    """
    if (excess := length(correction) - tuning.OFF_COURSE) <= 0.0:
        return math.inf
    seconds = 2 / space.correction_frequency + length(correction) / (tuning.CORRECTION_SHARE * space.steering_rate)
    return tolerance / (excess * seconds)


def _steering_for(space: PathSpace, direction: Vector, correction: Vector) -> float:
    """About the largest angle (rad) by which a correction turns a module, or the direction itself."""
    largest, (velocity, spin), (velocity_change, spin_change) = length(correction), direction, correction
    for arm in space.steered_arms:
        module, change = velocity + spin * arm, velocity_change + spin_change * arm
        if (speed := abs(module)) < tuning.SLOW_MODULE:
            speed = tuning.SLOW_MODULE
        if (angle := abs((change * module.conjugate()).imag) / (speed * speed)) > largest:
            largest = angle
    return largest
