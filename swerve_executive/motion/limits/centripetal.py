"""The limit on the body's centripetal acceleration: its linear speed times its yaw rate."""

from __future__ import annotations

import math

import numpy as np

from swerve_executive.motion.geometry import Geometry
from swerve_executive.motion.limits.limit import ROUNDING, UNUSED, Easing, Limit, Usage
from swerve_executive.motion.limits.path_bounds import STEERING_SHARE, PathBounds
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import Vector, minus, plus, scaled

_NAME = "body.max_centripetal_acceleration"


class CentripetalLimit(Limit):
    def __init__(self, geometry: Geometry, acceleration: float) -> None:
        self._base_arm, self._max_product = geometry.base_arm, acceleration * geometry.radius

    def utilisation(self, before: Setpoint, now: Setpoint, after: Setpoint) -> Usage:
        turning = self._speed_times_spin(after.twist) - ROUNDING
        return (
            (math.inf, _NAME, -1)
            if turning > self._max_product and turning > self._speed_times_spin(now.twist)
            else UNUSED
        )

    def surely_allows(self, easing: Easing) -> bool:
        ends = easing.after.twist, easing.end
        speed = max([abs(velocity + spin * self._base_arm) for velocity, spin in ends])
        return speed * max([abs(spin) for _, spin in ends]) <= self._max_product

    def speed_usage(self, twist: Vector) -> tuple[float, str]:
        return math.sqrt(self._speed_times_spin(twist) / self._max_product), _NAME

    def bound_path(self, bounds: PathBounds) -> None:
        velocity, spin = bounds.curve.twists[0].T
        turning = abs((velocity + spin * self._base_arm) * spin)
        bounds.limit_speed(_NAME, np.sqrt(STEERING_SHARE * self._max_product / (turning + 1e-12)))

    def reachable_fraction(self, start: Vector, goal: Vector) -> float:
        allowed = max(0.96 * self._max_product, self._speed_times_spin(start), self._speed_times_spin(goal)) * (
            1 + 1e-9
        )
        for fraction in (1.0, 0.9, 0.8, 0.65, 0.5, 0.35, 0.2):
            line = minus(scaled(goal, fraction), start)
            if all(
                self._speed_times_spin(plus(start, line, along)) <= allowed
                for along in (0.02, 0.15, 0.3, 0.5, 0.7, 0.9)
            ):
                return fraction
        return 0.0

    def _speed_times_spin(self, twist: Vector) -> float:
        return abs((twist[0] + twist[1] * self._base_arm) * twist[1])
