"""What is left of a route, seen from this tick: how far it is, and how fast the steering lets the robot go."""

from __future__ import annotations

import math
from cmath import phase, rect

from swerve_executive.motion import tuning
from swerve_executive.motion.charts import Chart, FixedAxleChart
from swerve_executive.motion.geometry import STATIONARY_RATIO
from swerve_executive.motion.profiles import braking_velocity, clamp
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import Vector, arc, dot, length, plus, scaled, unit
from swerve_executive.motion.velocity.routes.route import Route


class RemainingRoute:
    """Sizes are positive on the goal's side of zero. A *swing* is the direction's step along its great circle."""

    def __init__(
        self,
        chart: Chart | FixedAxleChart,
        now: Setpoint,
        route: Route,
        goal: Vector,
        slack: float,
        pace: float,
        overdrive: float = 1.0,
    ) -> None:
        """`slack` (m/s) is how far the twist may cut the corner round the pole. `overdrive` widens every rate."""
        assert now.direction is not None
        self.robot, self.twist, self.direction, self.sign = chart.robot, now.twist, now.direction, route.sign
        self.size, self.overdrive = now.speed * route.sign, overdrive
        self.end_size = length(goal) * pace * max(self.robot.reachable_fraction(now.twist, goal), 0.02)
        self.end = scaled(unit(goal), route.sign)
        self.tangent, self.angle = arc(self.direction, self.end)
        self.speeds: list[float] = []
        """Of each module at size 1."""
        self.gains: list[float] = []
        """How each of those grows with the swing."""
        self.swing, self.max_direction_acceleration = (
            self.robot.max_direction_rate * overdrive,
            self.robot.max_direction_acceleration,
        )
        """The largest swing, and change of it, that the steering allows."""
        self.steering_ticks = self.angle / self.robot.max_direction_rate
        self.pole_turn = self.pole_step = 0.0
        """What the pole's module has left to turn, and its largest step toward that."""
        self.pole_reverses = False
        self._survey(chart.pole, now, route, slack / max(abs(now.speed), tuning.LEAST_SIZE), pace * overdrive)

    def bounds(self, outward: float, sideways: float) -> tuple[float, float]:
        """The largest step and bend, as multiples of a change of the twist with these two parts (m/s)."""
        change = scaled(plus(scaled(self.direction, outward), self.tangent, sideways), self.sign)
        step, bend = self.robot.body_ramp_limits(self.twist, change)
        spin, rows = change[1] * self.sign, zip(self.robot.modules, self.speeds, self.gains)
        wheels = max(
            [
                abs(outward * v + sideways * g - a.wheel_offset * spin) / a.max_acceleration_while_steering
                for a, v, g in rows
            ]
        )
        return min(step, 1.0 / max(wheels, 1e-12)), bend

    def last_swing(self, before: Setpoint) -> float:
        return -dot(before.direction, self.tangent) if before.direction else 0.0

    def chart_step(self, chart: Chart | FixedAxleChart, now: Setpoint, swing: float) -> tuple[float, float]:
        """The steps of the tilt and of the pole's heading. A heading that cannot keep up lets the tilt go on."""
        _, tilt, heading = chart.coordinates(now)
        ahead = plus(scaled(self.direction, math.cos(swing)), self.tangent, math.sin(swing))
        moving = (ahead[0] + ahead[1] * chart.robot.arms[chart.pole]) * rect(1.0, -heading)
        speed, turn = self.speeds[chart.pole], self.pole_step
        if abs(speed) > STATIONARY_RATIO < abs(moving) and not self.pole_reverses:
            turn = clamp(phase(moving * speed), -abs(turn), abs(turn))
        return math.remainder(chart.tilt(ahead, heading + turn) - tilt, math.tau), turn

    def _survey(self, pole: int, now: Setpoint, route: Route, slack: float, pace: float) -> None:
        (velocity, spin), (sway_velocity, sway_spin), (end_velocity, end_spin) = self.direction, self.tangent, self.end
        for axis, heading, sense in zip(self.robot.modules, now.headings, route.wheel_signs):
            back, arm = rect(1.0, -heading), axis.arm
            speed, sway = ((velocity + spin * arm) * back).real, (sway_velocity + sway_spin * arm) * back
            final = (end_velocity + end_spin * arm) * back * sense
            turn = phase(final) if abs(final) > STATIONARY_RATIO else 0.0
            step = min(
                axis.max_steering_rate * pace,
                braking_velocity(abs(turn) + 1e-9, tuning.BRAKING * axis.max_steering_acceleration),
            )
            if axis.steering_response < 1.0:
                step = min(step, axis.max_rate_near_end_stop(heading, turn))
            reverses = speed * sense < -STATIONARY_RATIO
            self.speeds.append(speed)
            self.gains.append(sway.real)
            if axis.fixed:
                continue
            self.steering_ticks = max(
                self.steering_ticks, abs(turn) / axis.max_steering_rate + step / axis.max_steering_acceleration / 2
            )
            if axis.joint_owner == pole:
                self.pole_turn, self.pole_step, self.pole_reverses = turn, math.copysign(step, turn), reverses
            if reverses or abs(sway.imag) < 1e-9 or abs(final) <= STATIONARY_RATIO:
                continue
            room = slack if axis.joint_owner == pole else 0.0
            lever = (abs(speed) + room) / abs(sway.imag)
            self.swing, self.max_direction_acceleration = (
                min(self.swing, step * lever),
                min(self.max_direction_acceleration, axis.max_steering_acceleration * lever),
            )
        self.swing = max(self.swing, 1e-12)
