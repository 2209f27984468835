"""Limits on the body's linear and angular speed, acceleration, deceleration and jerk, in the base frame."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swerve_executive.model.settings.robot import Body
from swerve_executive.motion import tuning
from swerve_executive.motion.geometry import Geometry
from swerve_executive.motion.limits.limit import ROUNDING, Easing, Limit, Linearisation, Usage
from swerve_executive.motion.limits.path_bounds import PathBounds, Rates
from swerve_executive.motion.qp import Disc, Slab
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import Vector


class Channel(NamedTuple):
    """The body's linear or angular limits, on the complex number weight × twist[0] + arm × twist[1]."""

    weight: float
    arm: complex
    max_speed: float
    max_acceleration: float
    max_deceleration: float
    max_jerk: float
    names: tuple[str, ...]
    """The parameters behind the four limits, in their order."""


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
        self._rows = [channel[:] for channel in self.channels]
        """The channels as plain tuples, which unpack several times faster than named ones."""

    def utilisation(self, before: Setpoint, now: Setpoint, after: Setpoint) -> Usage:
        worst, name = 0.0, ""
        (v0, w0), (v1, w1), (v2, w2) = before.twist, now.twist, after.twist
        for weight, arm, max_speed, max_acceleration, max_deceleration, max_jerk, names in self._rows:
            current, coming = v1 * weight + w1 * arm, v2 * weight + w2 * arm
            acceleration, speed, next_speed = coming - current, abs(current), abs(coming)
            slows = next_speed < speed
            if (usage := abs(acceleration) / (max_deceleration if slows else max_acceleration)) > worst:
                worst, name = usage, names[2 if slows and max_deceleration != max_acceleration else 1]
            if (usage := abs(acceleration - current + v0 * weight + w0 * arm) / max_jerk) > worst:
                worst, name = usage, names[3]
            if next_speed > max_speed + ROUNDING and next_speed > speed + ROUNDING:
                return math.inf, names[0], -1
        return worst, name, -1

    def surely_allows(self, easing: Easing) -> bool:
        """The speed is highest at an end of the line, the acceleration in the first tick, and the jerk is constant."""
        (velocity_change, spin_change), (velocity, spin) = easing.change, easing.end
        for weight, arm, max_speed, max_acceleration, max_deceleration, max_jerk, _ in self._rows:
            acceleration = abs(velocity_change * weight + spin_change * arm)
            jerk = acceleration / easing.ticks
            if not (
                abs(velocity * weight + spin * arm) <= max_speed
                and max_acceleration >= acceleration - jerk <= max_deceleration
                and jerk <= max_jerk
            ):
                return False
        return True

    def constraints(self, at: Linearisation) -> list[Slab | Disc]:
        """Return a disc for each channel's acceleration, and one for its jerk."""
        speed, (velocity, spin), ((v1, w1), (v2, w2)) = at.guess.speed, at.direction, at.direction_gradients
        earlier_twist, twist, guess = at.before.twist, at.now.twist, at.guess.twist
        discs: list[Slab | Disc] = []
        for weight, arm, _, max_acceleration, max_deceleration, max_jerk, _ in self._rows:
            earlier = earlier_twist[0] * weight + earlier_twist[1] * arm
            current, coming = twist[0] * weight + twist[1] * arm, guess[0] * weight + guess[1] * arm
            a, b, c = velocity * weight + spin * arm, speed * (v1 * weight + w1 * arm), speed * (v2 * weight + w2 * arm)
            if (
                half := (max_deceleration if abs(coming) < abs(current) else max_acceleration) * tuning.LINEARISED_SHARE
            ) < math.inf:
                discs.append(((coming - current) / half, a / half, b / half, c / half))
            if (half := max_jerk * tuning.LINEARISED_SHARE) < math.inf:
                discs.append(((coming - 2 * current + earlier) / half, a / half, b / half, c / half))
        return discs

    def speed_usage(self, twist: Vector) -> tuple[float, str]:
        return max([(abs(twist[0] * c.weight + twist[1] * c.arm) / c.max_speed, c.names[0]) for c in self.channels])

    def ramp_limits(self, twist: Vector, change: Vector) -> tuple[float, float]:
        """Where the speed falls now and will rise later, the deceleration eases in time to the acceleration limit."""
        acceleration = jerk = math.inf
        slowing = []
        for weight, arm, _, max_acceleration, max_deceleration, max_jerk, _ in self._rows:
            part = change[0] * weight + change[1] * arm
            size = abs(part)
            if size > 1e-12:
                jerk = jerk if jerk * size < max_jerk else max_jerk / size
                to_slowest = (
                    -((twist[0] * weight + twist[1] * arm) / part).real if max_acceleration != max_deceleration else 0.0
                )
                if to_slowest > 0.0:
                    slowing.append((to_slowest, max_acceleration / size, max_deceleration / size))
                elif max_acceleration < acceleration * size:
                    acceleration = max_acceleration / size
        for to_slowest, max_acceleration, max_deceleration in slowing:
            acceleration = min(
                acceleration,
                max_deceleration,
                math.inf if to_slowest >= 1.0 - 1e-9 else _deceleration_before(to_slowest, max_acceleration, jerk),
            )
        return acceleration, jerk

    def bound_path(self, bounds: PathBounds) -> None:
        curve, rate = bounds.curve, bounds.curve.tick_rate
        for weight, arm, speed, acceleration, deceleration, jerk, names in self.channels:
            orders, largest = curve.twists @ (weight, arm), abs(curve.axes @ (weight, arm)).max()
            value, slope = orders[:2, :, None]
            rates = Rates(value, slope, np.sqrt(np.maximum(largest**2 - abs(value) ** 2, 0.0)))
            bounds.limit_rolling((names[0], names[1]), rates, speed, acceleration * rate, deceleration * rate)
            bounds.limit_jerk(names[3], orders, jerk * rate**2)

    def smoothed_rates(self, now: Setpoint, after: Setpoint) -> list[tuple[complex, float]]:
        (v1, w1), (v2, w2), rates = now.twist, after.twist, []
        for weight, arm, _, _, _, max_jerk, _ in self._rows:
            rates.append(((v2 - v1) * weight + (w2 - w1) * arm, max_jerk))
        return rates


def _channel(body: Body, kind: str, weight: float, arm: complex, rate: float, emergency: bool) -> Channel:
    keys = [f"max_{kind}_{order}" for order in ("speed", "acceleration", "deceleration", "jerk")]
    max_speed, max_acceleration, max_deceleration, jerk = (getattr(body, key) for key in keys)
    if emergency and min(body.emergency_linear_deceleration, body.emergency_angular_deceleration) < math.inf:
        hard = getattr(body, f"emergency_{kind}_deceleration")
        if max_deceleration <= hard < math.inf:
            keys[2] = f"emergency_{kind}_deceleration"
        max_deceleration, jerk = (max(max_deceleration, hard) if hard < math.inf else max_deceleration), math.inf
    return Channel(
        weight,
        arm,
        max_speed,
        max_acceleration / rate,
        max_deceleration / rate,
        jerk / rate**2,
        tuple(f"body.{key}" for key in keys),
    )


def _deceleration_before(speed_change: float, final: float, jerk: float) -> float:
    """The largest deceleration that `jerk` can ease to `final` before the speed has changed by `speed_change`."""
    if final == math.inf or jerk == math.inf:
        return max(final, speed_change)
    count = int(math.sqrt((final / jerk + 0.5) ** 2 + 2 * speed_change / jerk) - final / jerk - 0.5)
    candidates = (min(final + n * jerk, speed_change / n + jerk * (n - 1) / 2) for n in (count, count + 1) if n)
    return max(final, *candidates)
