"""The robot model that both controllers and the safety filter share: the geometry, and all limits taken together."""

from __future__ import annotations

import math

from swerve_executive.model.config import Config
from swerve_executive.model.values import Odometry
from swerve_executive.motion.geometry import Geometry
from swerve_executive.motion.limits import body_limits
from swerve_executive.motion.limits.forces import ForceLimit
from swerve_executive.motion.limits.limit import MAX_UTILISATION, UNUSED, Limit, Usage
from swerve_executive.motion.limits.steering import SteeringLimit
from swerve_executive.motion.limits.wheels import WheelLimit
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import FORWARD, LEFT, SPIN, ZERO, Vector, scaled


class RobotModel(Geometry):
    """A robot's kinematics and limits. With `emergency`, the body's limits are those of an emergency stop."""

    def __init__(self, config: Config, emergency: bool = False) -> None:
        super().__init__(config)
        self.steering_limit, self.wheel_limit = SteeringLimit(self), WheelLimit(self)
        self.body_limits = body_limits(config, self, emergency)
        self.forces = next((limit for limit in self.body_limits if isinstance(limit, ForceLimit)), None)
        self.limits: tuple[Limit, ...] = (self.steering_limit, self.wheel_limit, *self.body_limits)
        self.observers = [limit for limit in self.body_limits if type(limit).observe is not Limit.observe]
        self._steering_accelerations = [(i, module.max_steering_acceleration) for i, module in enumerate(self.modules)]
        bounds = [self.body_ramp_limits(ZERO, change) for change in (FORWARD, LEFT, SPIN)]
        wheels = [module.max_wheel_acceleration for module in self.modules]
        self.least_acceleration = min(*wheels, *(acceleration for acceleration, _ in bounds))
        """The tightest of the wheels' and the body's limits on acceleration, m/s a tick."""
        self.has_jerk = any(max_change < math.inf for _, max_change in bounds)
        bounds += [module.steering_limits for module in self.modules]
        self.is_first_order = all(max_change == math.inf for _, max_change in bounds) and not self.has_offsets
        """Whether no limit bounds a jerk or a steering acceleration, so that any change can stop within one tick."""
        self.max_settling_ticks = max(rate / max_change for rate, max_change in bounds if rate < math.inf)
        """The ticks that the slowest limit takes to reach its full rate."""
        self.max_usage_per_speed = sum(map(self.speed_usage, (FORWARD, LEFT, SPIN, (1 + 0j, 1.0))))
        """An upper bound on what a change of 1 m/s in a twist adds to its `speed_usage`."""

    def utilisation(self, before: Setpoint, now: Setpoint, after: Setpoint) -> Usage:
        """Return the limit that the step to `after` uses the largest fraction of."""
        worst = UNUSED
        for limit in self.limits:
            if (usage := limit.utilisation(before, now, after))[0] > worst[0]:
                worst = usage
        return worst

    def check(
        self, before: Setpoint, now: Setpoint, after: Setpoint, broken: list[Limit] | None = None
    ) -> Usage | None:
        """Return the `utilisation` of a step that keeps every limit, or else None.

        Each limit that the step breaks is added to `broken`, unless it is there already.
        """
        worst: Usage | None = UNUSED
        for limit in self.limits:
            if not (usage := limit.utilisation(before, now, after))[0] <= MAX_UTILISATION:
                if broken is None:
                    return None
                worst = None
                if limit not in broken:
                    broken.append(limit)
            elif worst and usage[0] > worst[0]:
                worst = usage
        return worst

    def allows(self, before: Setpoint, now: Setpoint, after: Setpoint) -> bool:
        """Return whether the step to `after` keeps every limit."""
        for limit in self.limits:  # noqa: SIM110 - the innermost loop of a tick
            if not limit.utilisation(before, now, after)[0] <= MAX_UTILISATION:
                return False
        return True

    def speed_usage(self, twist: Vector) -> float:
        """Return the fraction of the tightest speed limit that a steady twist uses. It is proportional to the twist."""
        return self.tightest_speed_limit(twist)[0]

    def tightest_speed_limit(self, twist: Vector) -> tuple[float, str]:
        """Return the `speed_usage`, and the parameter that sets it."""
        worst = self.wheel_limit.speed_usage(twist)
        for limit in self.body_limits:
            if (usage := limit.speed_usage(twist))[0] > worst[0]:
                worst = usage
        return worst

    def within_speed_limits(self, twist: Vector) -> Vector:
        """Scale a twist down, if need be, until it keeps every speed limit."""
        return scaled(twist, 1.0 / max(1.0, self.speed_usage(twist)))

    def body_ramp_limits(self, twist: Vector, change: Vector) -> tuple[float, float]:
        """Return the body's largest acceleration and jerk per tick from a twist, as multiples of `change`."""
        acceleration = jerk = math.inf
        for limit in self.body_limits:
            own_acceleration, own_jerk = limit.ramp_limits(twist, change)
            acceleration = own_acceleration if own_acceleration < acceleration else acceleration
            jerk = own_jerk if own_jerk < jerk else jerk
        return self.forces.limit_acceleration(twist, change, acceleration, jerk) if self.forces else acceleration, jerk

    def ramp_limits_near_rest(self, change: Vector) -> tuple[float, float]:
        """Return `body_ramp_limits` that hold both for accelerating along `change` and for braking again."""
        creep = scaled(change, 1e-3)
        (acceleration, jerk) = self.body_ramp_limits(ZERO, change)
        (deceleration, _) = self.body_ramp_limits(creep, scaled(creep, -1.0))
        return min(acceleration, deceleration * 1e-3), jerk

    def reachable_fraction(self, start: Vector, goal: Vector) -> float:
        """The fraction of a goal that a straight line reaches within the speed limits, which need not be convex."""
        fraction = 1.0
        for limit in self.body_limits:
            if (own := limit.reachable_fraction(start, goal)) < fraction:
                fraction = own
        return fraction

    def settling_ticks(self, now: Setpoint, after: Setpoint) -> tuple[float, float]:
        """The least ticks in which the body can stop accelerating, and in which the steering can stop turning."""
        body = steering = 0.0
        for limit in self.body_limits:
            for rate, max_change in limit.smoothed_rates(now, after):
                if (ticks := abs(rate) / max_change) > body:
                    body = ticks
        headings, later_headings = now.headings, after.headings
        for index, max_acceleration in self._steering_accelerations:
            if (ticks := abs(later_headings[index] - headings[index]) / max_acceleration) > steering:
                steering = ticks
        return body, steering

    def observe(self, odometry: Odometry) -> None:
        """Give this tick's odometry to the limits that depend on it."""
        for limit in self.observers:
            limit.observe(odometry)
