"""A robot's geometry, and all of its limits taken together."""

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
    """With `emergency`, the body's limits are those of an emergency stop."""

    def __init__(self, config: Config, emergency: bool = False) -> None:
        super().__init__(config)
        self.steering_limit, self.wheel_limit = SteeringLimit(self), WheelLimit(self)
        self.body_limits = body_limits(config, self, emergency)
        self.forces = next((limit for limit in self.body_limits if isinstance(limit, ForceLimit)), None)
        self.limits: tuple[Limit, ...] = (self.steering_limit, self.wheel_limit, *self.body_limits)
        bounds = [self.body_ramp_limits(ZERO, change) for change in (FORWARD, LEFT, SPIN)]
        self.has_jerk = any(bend < math.inf for _, bend in bounds)
        bounds += [axis.steering_limits for axis in self.modules]
        self.is_first_order = all(bend == math.inf for _, bend in bounds) and not self.has_offsets
        self.max_settling_ticks = max(step / bend for step, bend in bounds if step < math.inf)
        """The ticks that the slowest limit takes to reach its full rate."""
        self.max_usage_per_speed = sum(map(self.speed_usage, (FORWARD, LEFT, SPIN, (1 + 0j, 1.0))))
        """More than a change of 1 m/s in a twist adds to its load."""

    def utilisation(self, before: Setpoint, now: Setpoint, after: Setpoint) -> Usage:
        """The limit of which the step to `after` takes the largest share."""
        worst = UNUSED
        for limit in self.limits:
            if (usage := limit.utilisation(before, now, after))[0] > worst[0]:
                worst = usage
        return worst

    def allows(self, before: Setpoint, now: Setpoint, after: Setpoint) -> bool:
        for limit in self.limits:  # noqa: SIM110 - the innermost loop of a tick
            if not limit.utilisation(before, now, after)[0] <= MAX_UTILISATION:
                return False
        return True

    def speed_usage(self, twist: Vector) -> float:
        """The share of the tightest limit that holding a twist takes. It grows in proportion to the twist."""
        return self.tightest_speed_limit(twist)[0]

    def tightest_speed_limit(self, twist: Vector) -> tuple[float, str]:
        """The load, and the parameter that sets it."""
        worst = self.wheel_limit.speed_usage(twist)
        for limit in self.body_limits:
            if (load := limit.speed_usage(twist))[0] > worst[0]:
                worst = load
        return worst

    def within_speed_limits(self, twist: Vector) -> Vector:
        return scaled(twist, 1.0 / max(1.0, self.speed_usage(twist)))

    def body_ramp_limits(self, twist: Vector, change: Vector) -> tuple[float, float]:
        """The largest step and bend that the body allows from a twist, as multiples of `change`."""
        step = bend = math.inf
        for limit in self.body_limits:
            own_step, own_bend = limit.ramp_limits(twist, change)
            step, bend = own_step if own_step < step else step, own_bend if own_bend < bend else bend
        return self.forces.limit_acceleration(twist, change, step, bend) if self.forces else step, bend

    def ramp_limits_near_rest(self, change: Vector) -> tuple[float, float]:
        """`body_ramp_limits` that hold both for speeding up along `change` and for slowing again."""
        creep = scaled(change, 1e-3)
        (rise, bend), (fall, _) = self.body_ramp_limits(ZERO, change), self.body_ramp_limits(creep, scaled(creep, -1.0))
        return min(rise, fall * 1e-3), bend

    def reachable_fraction(self, start: Vector, goal: Vector) -> float:
        """The share of a goal that a straight line reaches within the limits, not all of which are convex."""
        return min([limit.reachable_fraction(start, goal) for limit in self.body_limits], default=1.0)

    def settling_ticks(self, now: Setpoint, after: Setpoint) -> tuple[float, float]:
        """The ticks that the body, and that the steering, need at the least to take this step down to zero."""
        body = steering = 0.0
        for limit in self.body_limits:
            for step, bend in limit.smoothed_rates(now, after):
                if (ticks := abs(step) / bend) > body:
                    body = ticks
        for axis, heading, later in zip(self.modules, now.headings, after.headings):
            if (ticks := abs(later - heading) / axis.max_steering_acceleration) > steering:
                steering = ticks
        return body, steering

    def observe(self, odometry: Odometry) -> None:
        for limit in self.body_limits:
            limit.observe(odometry)
