"""Steers back to the path: a small *correction* is added to the planned unit velocity, and it changes smoothly."""

from __future__ import annotations

import cmath
import math

import numpy as np

from swerve_executive.motion.limits.path_bounds import Floats
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.space import PathSpace


def response_time(space: PathSpace, lag: float, error: float, speed: float) -> float:
    """The seconds in which to take out an error: no fewer than the steering's lag and the limits on swerving allow."""
    speed += tuning.CREEP_SPEED
    swerve = tuning.CORRECTION_SHARE * min(space.linear_acceleration, space.steering_rate * speed)
    jerk = min(space.linear_jerk, space.steering_acceleration * speed)
    late = lag + space.dt + 2 / _frequency(space)
    return max(tuning.DAMPING * late, math.sqrt(2 * error / swerve), math.pow(6 * error / jerk, 1 / 3))


def spans_needed(space: PathSpace, direction: Floats, error: float, precision: float) -> float:
    """How many of `wanted_correction`'s spans it takes to bring an error within `precision`."""
    if space.has_axle:
        folds = math.log(max(error / (0.6 * precision), 1.0))
        return min(4 * folds, 3 + folds) * float(direction[0]) ** 2
    return math.log(error / precision) if error > 1.1 * precision else 0.0


def wanted_correction(space: PathSpace, error: Floats, z: float, direction: Floats, span: float, left: float) -> Floats:
    """The correction that takes out a cross-track `error` within `span` metres.

    `z` is the curve's third coordinate here, and `left` is the distance to the next stop.
    """
    x, y, turn = error.tolist()
    seen, ahead = complex(x, y) * cmath.rect(1.0, -z / space.radius), complex(direction[0], direction[1])
    if space.has_axle:
        long_span = max(min(left, tuning.AXLE_SPAN + 4 * span), 3 * span)
        across = 1.5 * seen.imag / long_span * min(left / long_span, 1.0) ** 2
        turn += min(max(across, -tuning.MAX_CORRECTION), tuning.MAX_CORRECTION) * ahead.real * space.radius
        correction = np.array([-seen.real, 0.0, -turn]) * (4 / long_span)
    else:
        slide = -seen / span - 1j * ahead * (turn / space.radius)
        correction = np.array([slide.real, slide.imag, -turn / span])
    correction -= direction * (correction @ direction)
    correction *= tuning.MAX_CORRECTION / max(_steering_for(space, direction, correction), tuning.MAX_CORRECTION)
    return np.asarray((direction + correction) / math.hypot(*(direction + correction)) - direction)


def dither(space: PathSpace, encoder_step: float, seconds: float, left: float) -> Floats:
    """A sway of about one count of the steering's encoders. At a steady heading their rounding would add up."""
    size = tuning.DITHER_COUNTS * encoder_step * min(left / space.radius, 1.0)
    size = size if 1e-4 < encoder_step < tuning.COARSE_ENCODER else 0.0
    cos, sin = size * math.cos(tuning.DITHER_RATE * seconds), size * math.sin(tuning.DITHER_RATE * seconds)
    return np.array([0.0, 0.0, sin] if space.has_axle else [cos, sin, 0.0])


def next_correction(
    space: PathSpace, direction: Floats, last: Floats, now: Floats, wanted: Floats, speed: float
) -> Floats:
    """Move the correction one tick from `now` toward `wanted`, with no jump in its rate since `last`."""
    dt, gap, frequency, speed = space.dt, wanted - now, _frequency(space), speed + 1e-9
    size = math.hypot(*gap) + 1e-12
    lever = _steering_for(space, direction, gap / size) + 1e-9
    acceleration = min(space.linear_acceleration, space.angular_acceleration)
    acceleration = min(acceleration, space.wheel_acceleration) if space.has_axle else acceleration
    max_rate = tuning.CORRECTION_SHARE * min(space.steering_rate / lever, acceleration / speed)
    max_change = min(space.steering_acceleration / lever, min(space.linear_jerk, space.angular_jerk) / speed)
    rate = min(frequency / 2 * size, math.sqrt(tuning.CORRECTION_SHARE * max_change * size), max_rate)
    change = (gap * (rate * min(speed / tuning.CREEP_SPEED, 1.0) / size * dt) - (now - last)) * (2 * frequency * dt)
    return np.asarray(2 * now - last + change * min(1.0, max_change * dt * dt / (math.hypot(*change) + 1e-15)))


def _frequency(space: PathSpace) -> float:
    return min(tuning.CORRECTION_FREQUENCY, 0.4 / space.dt)


def _steering_for(space: PathSpace, direction: Floats, correction: Floats) -> float:
    """About the largest angle (rad) by which a correction turns a module, or the direction itself."""
    modules, changes = space.module_velocities(np.array([direction, correction]))
    turns = abs((changes * modules.conj()).imag) / np.maximum(abs(modules), tuning.SLOW_MODULE) ** 2
    return max(float((turns * space.steers).max()), math.hypot(*correction))
