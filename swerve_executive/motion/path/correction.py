"""Back to the path: the direction of motion is turned a little aside of the plan's, and smoothly."""

from __future__ import annotations

import cmath
import math

import numpy as np

from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.vehicle import Floats, Vehicle


def response(vehicle: Vehicle, lag: float, error: float, speed: float) -> float:
    """The seconds in which to take out an error: no fewer than the lag allows, or the limits on swerving."""
    body, speed = vehicle.config.body, speed + tuning.CREEP
    swerve = tuning.CORRECTION_SHARE * min(body.max_linear_acceleration, vehicle.slowest_steering[0] * speed)
    jerk = min(body.max_linear_jerk, vehicle.slowest_steering[1] * speed)
    late = lag + vehicle.dt + 2 / min(tuning.ASIDE_FREQUENCY, 0.4 / vehicle.dt)
    return max(tuning.DAMPING * late, math.sqrt(2 * error / swerve), math.pow(6 * error / jerk, 1 / 3))


def spans_needed(vehicle: Vehicle, direction: Floats, error: float, precision: float) -> float:
    """How many of `wanted_aside`'s spans it takes to bring an error within `precision`."""
    if vehicle.has_axle:
        folds = math.log(max(error / (0.6 * precision), 1.0))
        return min(4 * folds, 3 + folds) * float(direction[0]) ** 2
    return math.log(error / precision) if error > 1.1 * precision else 0.0


def wanted_aside(vehicle: Vehicle, error: Floats, place: Floats, direction: Floats, span: float, left: float) -> Floats:
    """What to add to the unit motion at `place`, to take out an `error` across the path within `span` metres."""
    x, y, z = error.tolist()
    seen = complex(x, y) * cmath.rect(1.0, -place[2] / vehicle.reach)
    ahead = complex(direction[0], direction[1])
    if vehicle.has_axle:
        long_span = max(min(left, tuning.AXLE_RESPONSE + 4 * span), 3 * span)
        across = 1.5 * seen.imag / long_span * min(left / long_span, 1.0) ** 2
        z += min(max(across, -tuning.MOST_ASIDE), tuning.MOST_ASIDE) * ahead.real * vehicle.reach
        aside = np.array([-seen.real, 0.0, -z]) * (4 / long_span)
    else:
        slide = -seen / span - 1j * ahead * (z / vehicle.reach)
        aside = np.array([slide.real, slide.imag, -z / span])
    aside -= direction * (aside @ direction)
    aside *= tuning.MOST_ASIDE / max(_steering(vehicle, direction, aside), tuning.MOST_ASIDE)
    return np.asarray((direction + aside) / math.hypot(*(direction + aside)) - direction)


def dither(vehicle: Vehicle, encoder_step: float, seconds: float, left: float) -> Floats:
    """A sway of about one count of the steering's encoders. At a steady heading their rounding would add up."""
    size = tuning.DITHER * encoder_step * min(left / vehicle.reach, 1.0) if 1e-4 < encoder_step < tuning.COARSE else 0.0
    cos, sin = size * math.cos(tuning.DITHER_RATE * seconds), size * math.sin(tuning.DITHER_RATE * seconds)
    return np.array([0.0, 0.0, sin] if vehicle.has_axle else [cos, sin, 0.0])


def next_aside(vehicle: Vehicle, direction: Floats, last: Floats, now: Floats, wanted: Floats, speed: float) -> Floats:
    """One tick from `now` toward `wanted`, with no step in the rate."""
    dt, body, gap = vehicle.dt, vehicle.config.body, wanted - now
    size, frequency = math.hypot(*gap) + 1e-12, min(tuning.ASIDE_FREQUENCY, 0.4 / dt)
    lever, speed = _steering(vehicle, direction, gap / size) + 1e-9, speed + 1e-9
    rates = (body.max_linear_acceleration, body.max_angular_acceleration * vehicle.reach)
    bends = (body.max_linear_jerk, body.max_angular_jerk * vehicle.reach)
    rate = tuning.CORRECTION_SHARE * min(vehicle.slowest_steering[0] / lever, min(rates) / speed)
    bend = min(vehicle.slowest_steering[1] / lever, min(bends) / speed)
    if vehicle.has_axle:
        rate = min(rate, tuning.CORRECTION_SHARE * vehicle.wheel_acceleration.min() / speed)
    pace = min(frequency / 2 * size, math.sqrt(tuning.CORRECTION_SHARE * bend * size), rate) * min(
        speed / tuning.CREEP, 1.0
    )
    change = (gap * (pace / size * dt) - (now - last)) * (2 * frequency * dt)
    return np.asarray(2 * now - last + change * min(1.0, bend * dt * dt / (math.hypot(*change) + 1e-15)))


def _steering(vehicle: Vehicle, direction: Floats, aside: Floats) -> float:
    """About the most rad by which a module turns for this change of direction, or the direction itself."""
    modules, changes = vehicle.velocities(np.array([direction, aside]))
    turns = abs((changes * modules.conj()).imag) / np.maximum(abs(modules), tuning.SLOW_MODULE) ** 2
    return max(float((turns * vehicle.steers).max()), math.hypot(*aside))
