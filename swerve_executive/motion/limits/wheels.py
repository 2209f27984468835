"""Each wheel's speed and acceleration, at the tread."""

from __future__ import annotations

import math
from cmath import rect

import numpy as np

from swerve_executive.motion import tuning
from swerve_executive.motion.geometry import Geometry
from swerve_executive.motion.limits.limit import ROUNDING, Limit, Linearisation, Usage
from swerve_executive.motion.limits.path_bounds import PathBounds
from swerve_executive.motion.profiles import clamp
from swerve_executive.motion.qp import Disc, Slab
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import Vector


class WheelLimit(Limit):
    def __init__(self, geometry: Geometry) -> None:
        self._axes = geometry.modules
        self._bounds = [(axis.max_wheel_speed + ROUNDING, axis.max_wheel_acceleration) for axis in geometry.modules]

    def utilisation(self, before: Setpoint, now: Setpoint, after: Setpoint) -> Usage:
        worst, module = 0.0, -1
        for index, ((top, step), tread, later) in enumerate(zip(self._bounds, now.wheel_speeds, after.wheel_speeds)):
            if (share := abs(later - tread) / step) > worst:
                worst, module = share, index
            if not -top <= later <= top and abs(later) > abs(tread) + ROUNDING:
                return math.inf, "wheel.max_speed", index
        return worst, "wheel.max_acceleration", module

    def constraints(self, at: Linearisation) -> list[Slab | Disc]:
        (velocity, spin), ((v1, w1), (v2, w2)), now, guess = at.direction, at.direction_gradients, at.now, at.guess
        size, spun = guess.speed, guess.twist[1] - now.twist[1]
        slabs: list[Slab | Disc] = []
        for axis, heading, speed, later, tread in zip(
            self._axes, guess.headings, now.module_speeds, guess.module_speeds, now.wheel_speeds
        ):
            back, arm, offset, most = (
                rect(1.0, -heading),
                axis.arm,
                axis.wheel_offset,
                axis.max_acceleration_while_steering,
            )
            low, high = clamp(-axis.max_wheel_speed - tread, -most, 0.0), clamp(axis.max_wheel_speed - tread, 0.0, most)
            half = (high - low) / 2 * tuning.LINEARISED_SHARE
            slabs.append(
                (
                    (later - speed - offset * spun - (low + high) / 2) / half,
                    (((velocity + spin * arm) * back).real - offset * spin) / half,
                    (((v1 + w1 * arm) * back).real - offset * w1) * size / half,
                    (((v2 + w2 * arm) * back).real - offset * w2) * size / half,
                )
            )
        return slabs

    def bound_path(self, bounds: PathBounds) -> None:
        speeds = np.array([module.max_wheel_speed for module in self._axes] * 2)
        steps = np.array([module.max_acceleration_while_steering for module in self._axes] * 2)
        names, accelerations = ("wheel.max_speed", "wheel.max_acceleration"), steps * bounds.curve.tick_rate
        bounds.limit_rolling(names, bounds.curve.treads, speeds, accelerations, accelerations)

    def speed_usage(self, twist: Vector) -> tuple[float, str]:
        """An offset wheel counts as on the outside of the turn."""
        velocity, spin = twist
        loads = [
            (abs(velocity + spin * axis.arm) + abs(spin * axis.wheel_offset)) / axis.max_wheel_speed
            for axis in self._axes
        ]
        return max(loads), "wheel.max_speed"
