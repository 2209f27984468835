"""Limits on each steering joint's rate, acceleration and angle."""

from __future__ import annotations

import math
from cmath import phase, rect

import numpy as np

from swerve_executive.motion import tuning
from swerve_executive.motion.geometry import Geometry, ModuleModel
from swerve_executive.motion.limits.limit import ROUNDING, UNUSED, Easing, Limit, Linearisation, Usage
from swerve_executive.motion.limits.path_bounds import PathBounds
from swerve_executive.motion.profiles import at_least, braking_velocity, clamp
from swerve_executive.motion.qp import Disc, Slab
from swerve_executive.motion.setpoint import Setpoint

_CREEP = 1e-4  # m/s: a slower module may be at the centre of rotation, where its velocity gives no heading


class SteeringLimit(Limit):
    def __init__(self, geometry: Geometry) -> None:
        self._modules = geometry.modules
        self._led_to_stops = [
            (index, module)
            for index, module in enumerate(geometry.modules)
            if module.steering_response < 1.0
            and min(-module.min_heading, module.max_heading) < math.inf
            and not module.fixed
        ]
        self._bounds = [(index, *module.steering_limits) for index, module in enumerate(geometry.modules)]
        self._end_stops = [
            (index, module.min_heading, module.max_heading)
            for index, module in enumerate(geometry.modules)
            if min(-module.min_heading, module.max_heading) < math.inf
        ]
        self._steered = [
            (index, module.arm, module.min_heading, module.max_heading, *module.steering_limits)
            for index, module in enumerate(geometry.modules)
            if not module.fixed
        ]

    def utilisation(self, before: Setpoint, now: Setpoint, after: Setpoint) -> Usage:
        worst, name, worst_index = UNUSED
        earlier_headings, headings, later_headings = before.headings, now.headings, after.headings
        for index, max_rate, max_acceleration in self._bounds:
            heading = headings[index]
            rate = later_headings[index] - heading
            if (usage := abs(rate) / max_rate) > worst:
                worst, name, worst_index = usage, "steering.max_rate", index
            if (usage := abs(rate - heading + earlier_headings[index]) / max_acceleration) > worst:
                worst, name, worst_index = usage, "steering.max_acceleration", index
        for index, low, high in self._end_stops:
            later = later_headings[index]
            if later > high + ROUNDING and later - headings[index] > ROUNDING:
                return math.inf, "steering.max_angle", index
            if later < low - ROUNDING and later - headings[index] < -ROUNDING:
                return math.inf, "steering.min_angle", index
        for index, module in self._led_to_stops:
            rate = after.headings[index] - now.headings[index]
            if (usage := abs(rate) / module.max_rate_near_end_stop(now.headings[index], rate)) > worst:
                worst, name, worst_index = usage, "steering.lag", index
        return worst, name, worst_index

    def surely_allows(self, easing: Easing) -> bool:
        """A module's velocity is v(1 + sz), for s from −1 at `now` to `travel` at the end.

        Its heading's first derivative in s is Im z/|1 + sz|², and its second is −2 Im z (Re z + s|z|²)/|1 + sz|⁴.
        The second counts with the square of the step in s, and |s| times that square never exceeds `spread`. A module
        that these bounds do not clear is followed tick by tick.
        """
        now, after, ticks = easing.now, easing.after, easing.ticks
        (velocity, spin), (velocity_change, spin_change) = after.twist, easing.change
        travel, spread, share = 0.5 * (ticks - 1), at_least(ticks / 8, 1.0), 1.0 / ticks
        for index, arm, low, high, max_rate, max_acceleration in self._steered:
            if abs(module_velocity := velocity + spin * arm) < _CREEP:
                return False
            z, heading = (velocity_change + spin_change * arm) / module_velocity, after.headings[index]
            along, across, last_rate = z.real, abs(z.imag), heading - now.headings[index]
            nearest = 1.0 - along if along > 0.0 else 1.0 + along * travel  # the least that |1 + sz| can be
            if nearest >= 0.25:
                rate = across * (gain := 1.0 / (nearest * nearest))
                bending = 2.0 * gain * (abs(along) + spread * (along * along + across * across))
                off_line = abs(last_rate + phase(1.0 - z))
                is_clear = rate * (share + bending) + off_line <= max_acceleration and rate - rate * share <= max_rate
                if is_clear and (
                    not self._end_stops or low <= heading <= high and low <= heading + phase(1.0 + travel * z) <= high
                ):
                    continue
            if not _can_follow(self._modules[index], heading, last_rate, module_velocity, z * module_velocity, ticks):
                return False
        return not self._led_to_stops

    def constraints(self, at: Linearisation) -> list[Slab | Disc]:
        (velocity, spin), ((v1, w1), (v2, w2)) = at.direction, at.direction_gradients
        earlier_headings, headings, guesses = at.before.headings, at.now.headings, at.guess.headings
        slabs: list[Slab | Disc] = []
        for index, arm, _, _, max_rate, max_acceleration in self._steered:
            module, heading, guess = self._modules[index], headings[index], guesses[index]
            to_module, (first, second) = rect(1.0, -guess), at.pole_heading_gradients
            if module.joint_owner != at.pole and (ratio := ((velocity + spin * arm) * to_module).real):
                first, second = ((v1 + w1 * arm) * to_module).imag / ratio, ((v2 + w2 * arm) * to_module).imag / ratio
            last_rate = heading - earlier_headings[index]
            low, high = last_rate - max_acceleration, last_rate + max_acceleration
            low, high = low if low > -max_rate else -max_rate, high if high < max_rate else max_rate
            if self._end_stops:
                low, high = _before_end_stops(module, heading, low, high)
            half = at_least(high - low, 1e-6) * 0.5 * tuning.LINEARISED_SHARE
            slabs.append(((guess - heading - 0.5 * (low + high)) / half, 0.0, first / half, second / half))
        return slabs

    def bound_path(self, bounds: PathBounds) -> None:
        (rates, accelerations) = np.array([m.steering_limits for m in self._modules]).T
        per_second = bounds.curve.tick_rate
        names = "steering.max_rate", "steering.max_acceleration"
        bounds.limit_steering(names, rates * per_second, accelerations * per_second**2)

    def smoothed_rates(self, now: Setpoint, after: Setpoint) -> list[tuple[complex, float]]:
        return [
            (b - a, module.max_steering_acceleration)
            for module, a, b in zip(self._modules, now.headings, after.headings)
        ]


def _can_follow(
    module: ModuleModel, heading: float, last_rate: float, velocity: complex, change: complex, ticks: int
) -> bool:
    """Return whether a module keeps its limits while the change of its velocity falls evenly to zero in `ticks`."""
    max_rate, max_acceleration = min(module.max_steering_rate, 1.0), module.max_steering_acceleration
    low, high, slowing = module.min_heading, module.max_heading, change / ticks
    for _ in range(ticks):
        later = velocity + (change := change - slowing)
        heading += (rate := phase(later / velocity))
        if abs(rate - last_rate) > max_acceleration or abs(rate) > max_rate or abs(later) < _CREEP:
            return False
        if not low <= heading <= high:
            return False
        velocity, last_rate = later, rate
    return True


def _before_end_stops(module: ModuleModel, heading: float, low: float, high: float) -> tuple[float, float]:
    """Narrow a module's lowest and highest rate (rad/tick) to those from which it can stop before its end stops."""
    if module.min_heading == -math.inf and module.max_heading == math.inf:
        return low, high
    down, up = (
        braking_velocity(room, tuning.STOP_BRAKING * module.max_steering_acceleration)
        for room in (heading - module.min_heading, module.max_heading - heading)
    )
    if module.steering_response < 1.0:
        down = min(down, module.max_rate_near_end_stop(heading, -1.0))
        up = min(up, module.max_rate_near_end_stop(heading, 1.0))
    return clamp(-down, low, high), clamp(up, low, high)
