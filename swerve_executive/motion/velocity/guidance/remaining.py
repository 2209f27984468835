"""Measures how much steering is left between the present twist and the commanded one, and how fast it may go.

A twist is a speed times a unit direction, and a *route* is the way in which that direction turns to the commanded one.
On each tick, `RemainingRoute` finds the angle that is left, and the largest rate that the steering limits allow.
"""

from __future__ import annotations

import math
from cmath import phase, rect

from swerve_executive.motion import tuning
from swerve_executive.motion.charts import AnyChart
from swerve_executive.motion.geometry import STATIONARY_RATIO
from swerve_executive.motion.profiles import at_least, at_most, braking_velocity, clamp
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import Vector, arc, dot, length, mixed, scaled, turned, unit
from swerve_executive.motion.velocity.routes.route import Route


class RemainingRoute:
    """The great circle from the present direction to the goal's. Speeds are positive on the goal's side of zero."""

    def __init__(
        self,
        chart: AnyChart,
        now: Setpoint,
        route: Route,
        goal: Vector,
        slack: float,
        speed_scale: float,
        overdrive: float = 1.0,
    ) -> None:
        """Measure the route from the present setpoint.

        Args:
            chart: The chart at the present direction.
            now: The present setpoint.
            route: The route that was chosen.
            goal: The twist to reach.
            slack: How far (m/s) the twist may cut the corner around the pole.
            speed_scale: The fraction of the goal's speed, and of the steering's rate, to use.
            overdrive: A factor on every rate limit.
        """
        assert now.direction is not None
        self.robot, self.twist, self.direction, self.sign = chart.robot, now.twist, now.direction, route.sign
        self.speed, self.overdrive = now.speed * route.sign, overdrive
        self.goal_speed = length(goal) * speed_scale * at_least(self.robot.reachable_fraction(now.twist, goal), 0.02)
        self.end = scaled(unit(goal), route.sign)
        self.tangent, self.angle = arc(self.direction, self.end)
        self.ratios: list[float] = []
        """Each module's speed ratio."""
        self._wheel_usages: list[tuple[float, float]] = []
        """The share of each wheel's acceleration that a change of 1 m/s takes, along the twist and across it."""
        self.max_rate = self.robot.max_direction_rate * overdrive
        self.max_rate_change = self.robot.max_direction_acceleration
        """The direction's largest rate along the great circle (rad/tick), and its largest acceleration."""
        self.steering_ticks = self.angle / self.robot.max_direction_rate
        """The ticks that the steering has left to go. It counts the modules only on a route through rest."""
        self.pole_turn = self.pole_rate = 0.0
        """The angle that the pole's module has left to steer, and its largest rate toward that."""
        self.pole_reverses = False
        slack /= at_least(abs(now.speed), tuning.MIN_CORNER_SPEED)
        self._limit_by_steering(chart.pole, now, route, slack, speed_scale * overdrive)

    def ramp_limits(self, along: float, across: float) -> tuple[float, float]:
        """Return the largest acceleration and jerk, as multiples of a change (m/s) along the twist and across it."""
        change = mixed(self.direction, along * self.sign, self.tangent, across * self.sign)
        max_acceleration, max_jerk = self.robot.body_ramp_limits(self.twist, change)
        for along_usage, across_usage in self._wheel_usages:
            if (usage := abs(along * along_usage + across * across_usage)) * max_acceleration > 1.0:
                max_acceleration = 1.0 / usage
        return at_most(max_acceleration, 1e12), max_jerk

    def last_direction_rate(self, before: Setpoint) -> float:
        """Return the angle by which the direction moved toward the goal in the last tick."""
        return -dot(before.direction, self.tangent) if before.direction else 0.0

    def chart_rates(self, chart: AnyChart, now: Setpoint, direction_rate: float) -> tuple[float, float]:
        """Return the rates of the tilt and of the pole's heading.

        The tilt goes on even if the heading cannot keep up.
        """
        _, tilt, heading = chart.coordinates(now)
        ahead = turned(self.direction, self.tangent, direction_rate)
        module_velocity = (ahead[0] + ahead[1] * chart.robot.arms[chart.pole]) * rect(1.0, -heading)
        ratio, turn = self.ratios[chart.pole], self.pole_rate
        if abs(ratio) > STATIONARY_RATIO < abs(module_velocity) and not self.pole_reverses:
            turn = clamp(phase(module_velocity * ratio), -abs(turn), abs(turn))
        return math.remainder(chart.tilt(ahead, heading + turn) - tilt, math.tau), turn

    def _limit_by_steering(self, pole: int, now: Setpoint, route: Route, slack: float, speed_scale: float) -> None:
        """Lower the direction's limits to what each module can follow, and still stop at its final heading."""
        (velocity, spin) = self.direction
        (tangent_velocity, tangent_spin) = self.tangent
        (end_velocity, end_spin) = self.end
        modules, headings, wheel_signs = self.robot.modules, now.headings, route.wheel_signs
        direction_rate, direction_acceleration = self.max_rate, self.max_rate_change
        may_reverse = route.through_rest or self.speed <= 0.0
        for index in self.robot.indices:
            module, heading, wheel_sign = modules[index], headings[index], wheel_signs[index]
            to_module, arm = rect(1.0, -heading), module.arm
            ratio = ((velocity + spin * arm) * to_module).real
            slope = (tangent_velocity + tangent_spin * arm) * to_module
            offset, wheel = module.wheel_offset, module.max_acceleration_while_steering
            self._wheel_usages.append(((ratio - offset * spin) / wheel, (slope.real - offset * tangent_spin) / wheel))
            self.ratios.append(ratio)
            if module.fixed:
                continue
            final = (end_velocity + end_spin * arm) * to_module * wheel_sign
            turn = phase(final) if (arrives := abs(final) > STATIONARY_RATIO) else 0.0
            max_rate, max_acceleration = module.max_steering_rate, module.max_steering_acceleration
            rate = braking_velocity(abs(turn) + 1e-9, tuning.STEERING_BRAKING * max_acceleration)
            if rate > max_rate * speed_scale:
                rate = max_rate * speed_scale
            if module.steering_response < 1.0:
                rate = min(rate, module.max_rate_near_end_stop(heading, turn))
            if may_reverse:
                self.steering_ticks = at_least(
                    abs(turn) / max_rate + 0.5 * rate / max_acceleration, self.steering_ticks
                )
            reverses, room = ratio * wheel_sign < -STATIONARY_RATIO, abs(ratio)
            if module.joint_owner == pole:
                self.pole_turn, self.pole_rate, self.pole_reverses = turn, math.copysign(rate, turn), reverses
                room += slack
            if arrives and not reverses and (sideways := abs(slope.imag)) >= 1e-9:
                if rate * (lever := room / sideways) < direction_rate:
                    direction_rate = rate * lever
                if max_acceleration * lever < direction_acceleration:
                    direction_acceleration = max_acceleration * lever
        self.max_rate, self.max_rate_change = at_least(direction_rate, 1e-12), direction_acceleration
