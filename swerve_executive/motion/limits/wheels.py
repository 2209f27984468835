"""Limits on each wheel's speed and acceleration, at the tread."""

from __future__ import annotations

import math
from cmath import rect

import numpy as np

from swerve_executive.motion import tuning
from swerve_executive.motion.geometry import Geometry
from swerve_executive.motion.limits.limit import ROUNDING, Easing, Limit, Linearisation, Usage
from swerve_executive.motion.limits.path_bounds import PathBounds
from swerve_executive.motion.profiles import clamp
from swerve_executive.motion.qp import Disc, Slab
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import Vector


class WheelLimit(Limit):
    def __init__(self, geometry: Geometry) -> None:
        self._modules = geometry.modules
        self._bounds = [
            (index, module.max_wheel_speed + ROUNDING, module.max_wheel_acceleration)
            for index, module in enumerate(geometry.modules)
        ]
        self._while_steering = [
            (index, module.arm, module.wheel_offset, module.max_wheel_speed, module.max_acceleration_while_steering)
            for index, module in enumerate(geometry.modules)
        ]

    def utilisation(self, before: Setpoint, now: Setpoint, after: Setpoint) -> Usage:
        worst, worst_index = 0.0, -1
        speeds, later_speeds = now.wheel_speeds, after.wheel_speeds
        for index, max_speed, max_acceleration in self._bounds:
            wheel_speed, later = speeds[index], later_speeds[index]
            if (usage := abs(later - wheel_speed) / max_acceleration) > worst:
                worst, worst_index = usage, index
            if not -max_speed <= later <= max_speed and abs(later) > abs(wheel_speed) + ROUNDING:
                return math.inf, "wheel.max_speed", index
        return worst, "wheel.max_acceleration", worst_index

    def surely_allows(self, easing: Easing) -> bool:
        """A module's speed is highest at an end of the line, and changes by no more than its velocity does."""
        (velocity_change, spin_change), (velocity, spin), kept = easing.change, easing.end, 1.0 - 1.0 / easing.ticks
        for _, arm, _, max_speed, max_acceleration in self._while_steering:
            if not (
                abs(velocity + spin * arm) <= max_speed
                and abs(velocity_change + spin_change * arm) * kept <= max_acceleration
            ):
                return False
        return True

    def constraints(self, at: Linearisation) -> list[Slab | Disc]:
        (velocity, spin), ((v1, w1), (v2, w2)), now, guess = at.direction, at.direction_gradients, at.now, at.guess
        speed, spin_change = guess.speed, guess.twist[1] - now.twist[1]
        slabs: list[Slab | Disc] = []
        headings, speeds, later_speeds, wheel_speeds = (
            guess.headings,
            now.module_speeds,
            guess.module_speeds,
            now.wheel_speeds,
        )
        for index, arm, offset, max_speed, max_acceleration in self._while_steering:
            to_module, low, high = rect(1.0, -headings[index]), -max_acceleration, max_acceleration
            module_speed, later, wheel_speed = speeds[index], later_speeds[index], wheel_speeds[index]
            if abs(wheel_speed) + max_acceleration > max_speed:
                low, high = clamp(-max_speed - wheel_speed, low, 0.0), clamp(max_speed - wheel_speed, 0.0, high)
            half = (high - low) * 0.5 * tuning.LINEARISED_SHARE
            slabs.append(
                (
                    (later - module_speed - offset * spin_change - 0.5 * (low + high)) / half,
                    (((velocity + spin * arm) * to_module).real - offset * spin) / half,
                    (((v1 + w1 * arm) * to_module).real - offset * w1) * speed / half,
                    (((v2 + w2 * arm) * to_module).real - offset * w2) * speed / half,
                )
            )
        return slabs

    def bound_path(self, bounds: PathBounds) -> None:
        speeds = np.array([module.max_wheel_speed for module in self._modules] * 2)
        steps = np.array([module.max_acceleration_while_steering for module in self._modules] * 2)
        names, accelerations = ("wheel.max_speed", "wheel.max_acceleration"), steps * bounds.curve.tick_rate
        bounds.limit_rolling(names, bounds.curve.treads, speeds, accelerations, accelerations)

    def speed_usage(self, twist: Vector) -> tuple[float, str]:
        """An offset wheel is taken to be on the outside of the turn."""
        (velocity, spin), worst = twist, 0.0
        for _, arm, offset, max_speed, _ in self._while_steering:
            if (usage := (abs(velocity + spin * arm) + abs(spin * offset)) / max_speed) > worst:
                worst = usage
        return worst, "wheel.max_speed"
