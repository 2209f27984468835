"""Each steering joint's rate, acceleration and end stops."""

from __future__ import annotations

import math
from cmath import rect

import numpy as np

from swerve_executive.motion import tuning
from swerve_executive.motion.geometry import Geometry, ModuleModel
from swerve_executive.motion.limits.limit import ROUNDING, UNUSED, Limit, Linearisation, Usage
from swerve_executive.motion.limits.path_bounds import PathBounds
from swerve_executive.motion.profiles import braking_velocity, clamp
from swerve_executive.motion.qp import Disc, Slab
from swerve_executive.motion.setpoint import Setpoint


class SteeringLimit(Limit):
    def __init__(self, geometry: Geometry) -> None:
        self._axes = geometry.modules
        self._led_to_stops = [
            (index, axis)
            for index, axis in enumerate(geometry.modules)
            if axis.steering_response < 1.0 and min(-axis.min_heading, axis.max_heading) < math.inf and not axis.fixed
        ]
        self._bounds = [
            (axis.min_heading, axis.max_heading, axis.max_steering_rate, axis.max_steering_acceleration)
            for axis in geometry.modules
        ]

    def utilisation(self, before: Setpoint, now: Setpoint, after: Setpoint) -> Usage:
        worst, name, module = UNUSED
        rows = zip(self._bounds, before.headings, now.headings, after.headings)
        for index, ((low, high, step, bend), earlier, heading, later) in enumerate(rows):
            turn = later - heading
            if (share := abs(turn) / step) > worst:
                worst, name, module = share, "steering.max_rate", index
            if (share := abs(turn - heading + earlier) / bend) > worst:
                worst, name, module = share, "steering.max_acceleration", index
            if not low <= later <= high and abs(turn) > ROUNDING:
                if later > high + ROUNDING and turn > 0.0:
                    return math.inf, "steering.max_angle", index
                if later < low - ROUNDING and turn < 0.0:
                    return math.inf, "steering.min_angle", index
        for index, axis in self._led_to_stops:
            turn = after.headings[index] - now.headings[index]
            if (share := abs(turn) / axis.max_rate_near_end_stop(now.headings[index], turn)) > worst:
                worst, name, module = share, "steering.lag", index
        return worst, name, module

    def constraints(self, at: Linearisation) -> list[Slab | Disc]:
        (velocity, spin), ((v1, w1), (v2, w2)) = at.direction, at.direction_gradients
        slabs: list[Slab | Disc] = []
        for axis, earlier, heading, guess in zip(self._axes, at.before.headings, at.now.headings, at.guess.headings):
            if axis.fixed:
                continue
            back, arm, (first, second) = rect(1.0, -guess), axis.arm, at.pole_heading_gradients
            if axis.joint_owner != at.pole and (speed := ((velocity + spin * arm) * back).real):
                first, second = ((v1 + w1 * arm) * back).imag / speed, ((v2 + w2 * arm) * back).imag / speed
            low, high = _turn_window(axis, heading, heading - earlier)
            half = max(high - low, 1e-6) / 2 * tuning.LINEARISED_SHARE
            slabs.append(((guess - heading - (low + high) / 2) / half, 0.0, first / half, second / half))
        return slabs

    def bound_path(self, bounds: PathBounds) -> None:
        (rates, accelerations), per_second = np.array([m.steering_limits for m in self._axes]).T, bounds.curve.tick_rate
        names = "steering.max_rate", "steering.max_acceleration"
        bounds.limit_steering(names, rates * per_second, accelerations * per_second**2)

    def smoothed_rates(self, now: Setpoint, after: Setpoint) -> list[tuple[complex, float]]:
        return [(b - a, axis.max_steering_acceleration) for axis, a, b in zip(self._axes, now.headings, after.headings)]


def _turn_window(axis: ModuleModel, heading: float, turned: float) -> tuple[float, float]:
    """The least and the most that a module may turn next."""
    low, high = (
        max(-axis.max_steering_rate, turned - axis.max_steering_acceleration),
        min(axis.max_steering_rate, turned + axis.max_steering_acceleration),
    )
    if axis.min_heading == -math.inf and axis.max_heading == math.inf:
        return low, high
    down, up = (
        braking_velocity(room, tuning.STOP_BRAKING * axis.max_steering_acceleration)
        for room in (heading - axis.min_heading, axis.max_heading - heading)
    )
    if axis.steering_response < 1.0:
        down, up = (
            min(down, axis.max_rate_near_end_stop(heading, -1.0)),
            min(up, axis.max_rate_near_end_stop(heading, 1.0)),
        )
    return clamp(-down, low, high), clamp(up, low, high)
