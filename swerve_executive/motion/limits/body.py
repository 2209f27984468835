"""The body's linear and angular speed, acceleration, deceleration and jerk, in the base frame."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swerve_executive.model.settings.robot import Body
from swerve_executive.motion import tuning
from swerve_executive.motion.geometry import Geometry
from swerve_executive.motion.limits.limit import ROUNDING, Limit, Linearisation, Usage
from swerve_executive.motion.limits.path_bounds import PathBounds, Rates
from swerve_executive.motion.qp import Disc, Slab
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import Vector, minus


class Channel(NamedTuple):
    """The body's linear or angular limits, on the complex number weight × twist[0] + arm × twist[1]."""

    weight: float
    arm: complex
    max_speed: float
    max_acceleration: float
    max_deceleration: float
    max_jerk: float
    names: tuple[str, ...]
    """The parameters behind `speed`, `rise`, `fall` and `bend`."""


class BodyLimit(Limit):
    """With `emergency`, the limits are those of an emergency stop."""

    def __init__(self, geometry: Geometry, body: Body, emergency: bool) -> None:
        both = (
            _channel(body, "linear", 1.0, geometry.base_arm, geometry.rate, emergency),
            _channel(body, "angular", 0.0, 1 / geometry.radius, geometry.rate, emergency),
        )
        self.channels = tuple(
            c for c in both if min(c.max_speed, c.max_acceleration, c.max_deceleration, c.max_jerk) < math.inf
        )

    def utilisation(self, before: Setpoint, now: Setpoint, after: Setpoint) -> Usage:
        worst, name = 0.0, ""
        (v0, w0), (v1, w1), (v2, w2) = before.twist, now.twist, after.twist
        for weight, arm, speed, rise, fall, bend, names in self.channels:
            current, coming = v1 * weight + w1 * arm, v2 * weight + w2 * arm
            step, falls = coming - current, abs(coming) < abs(current)
            if (share := abs(step) / (fall if falls else rise)) > worst:
                worst, name = share, names[2 if falls and fall != rise else 1]
            if (share := abs(step - current + v0 * weight + w0 * arm) / bend) > worst:
                worst, name = share, names[3]
            if abs(coming) > speed + ROUNDING and abs(coming) > abs(current) + ROUNDING:
                return math.inf, names[0], -1
        return worst, name, -1

    def constraints(self, at: Linearisation) -> list[Slab | Disc]:
        """A disc for each channel's acceleration, and one for its jerk."""
        size, (velocity, spin), ((v1, w1), (v2, w2)) = at.guess.speed, at.direction, at.direction_gradients
        discs: list[Slab | Disc] = []
        for weight, arm, _, rise, fall, bend, _ in self.channels:
            earlier, current, coming = [s.twist[0] * weight + s.twist[1] * arm for s in (at.before, at.now, at.guess)]
            a, b, c = velocity * weight + spin * arm, size * (v1 * weight + w1 * arm), size * (v2 * weight + w2 * arm)
            if (half := (fall if abs(coming) < abs(current) else rise) * tuning.LINEARISED_SHARE) < math.inf:
                discs.append(((coming - current) / half, a / half, b / half, c / half))
            if (half := bend * tuning.LINEARISED_SHARE) < math.inf:
                discs.append(((coming - 2 * current + earlier) / half, a / half, b / half, c / half))
        return discs

    def speed_usage(self, twist: Vector) -> tuple[float, str]:
        return max([(abs(twist[0] * c.weight + twist[1] * c.arm) / c.max_speed, c.names[0]) for c in self.channels])

    def ramp_limits(self, twist: Vector, change: Vector) -> tuple[float, float]:
        """Where the speed falls now and will rise later, the step shrinks in time to the limit for rising."""
        step = bend = math.inf
        falling = []
        for weight, arm, _, rise, fall, jerk, _ in self.channels:
            part = change[0] * weight + change[1] * arm
            size = abs(part)
            if size > 1e-12:
                bend = min(bend, jerk / size)
                ahead = -((twist[0] * weight + twist[1] * arm) / part).real if rise != fall else 0.0
                if ahead > 0.0:
                    falling.append((ahead, rise / size, fall / size))
                else:
                    step = min(step, rise / size)
        for ahead, rise, fall in falling:
            step = min(step, fall, math.inf if ahead >= 1.0 - 1e-9 else _step_before(ahead, rise, bend))
        return step, bend

    def bound_path(self, bounds: PathBounds) -> None:
        curve, rate = bounds.curve, bounds.curve.tick_rate
        for weight, arm, speed, acceleration, deceleration, jerk, names in self.channels:
            orders, largest = curve.twists @ (weight, arm), abs(curve.axes @ (weight, arm)).max()
            value, slope = orders[:2, :, None]
            rates = Rates(value, slope, np.sqrt(np.maximum(largest**2 - abs(value) ** 2, 0.0)))
            bounds.limit_rolling((names[0], names[1]), rates, speed, acceleration * rate, deceleration * rate)
            bounds.limit_jerk(names[3], orders, jerk * rate**2)

    def smoothed_rates(self, now: Setpoint, after: Setpoint) -> list[tuple[complex, float]]:
        velocity, spin = minus(after.twist, now.twist)
        return [(velocity * c.weight + spin * c.arm, c.max_jerk) for c in self.channels]


def _channel(body: Body, kind: str, weight: float, arm: complex, rate: float, emergency: bool) -> Channel:
    keys = [f"max_{kind}_{order}" for order in ("speed", "acceleration", "deceleration", "jerk")]
    speed, rise, fall, jerk = (getattr(body, key) for key in keys)
    if emergency and min(body.emergency_linear_deceleration, body.emergency_angular_deceleration) < math.inf:
        hard = getattr(body, f"emergency_{kind}_deceleration")
        if fall <= hard < math.inf:
            keys[2] = f"emergency_{kind}_deceleration"
        fall, jerk = (max(fall, hard) if hard < math.inf else fall), math.inf
    return Channel(weight, arm, speed, rise / rate, fall / rate, jerk / rate**2, tuple(f"body.{key}" for key in keys))


def _step_before(distance: float, final: float, bend: float) -> float:
    """The largest step that has shrunk to `final` before `distance` is covered, in the n steps that exceed it."""
    if final == math.inf or bend == math.inf:
        return max(final, distance)
    count = int(math.sqrt((final / bend + 0.5) ** 2 + 2 * distance / bend) - final / bend - 0.5)
    steps = (min(final + n * bend, distance / n + bend * (n - 1) / 2) for n in (count, count + 1) if n)
    return max(final, *steps)
