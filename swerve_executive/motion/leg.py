"""What is left of a route, seen from this tick: how far it is, and how fast the steering lets the robot go."""

from __future__ import annotations

import math
from cmath import phase, rect

from swerve_executive.motion.chart import Chart
from swerve_executive.motion.goal import FREE
from swerve_executive.motion.profile import braking_step
from swerve_executive.motion.route import Route
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import Vector, arc, length, plus, scaled, unit

STEERING_BRAKING = 0.85
"""The share of its acceleration with which a module slows for its goal; the rest is for keeping in step."""
LEAST_SIZE = 0.05
"""m/s. At a lower size the direction may cut a corner no further than at this one."""


class Leg:
    """Sizes are positive on the goal's side of zero. A *swing* is the direction's step along its great circle."""

    def __init__(
        self, chart: Chart, now: Setpoint, route: Route, goal: Vector, slack: float, pace: float, greed: float = 1.0
    ) -> None:
        """`slack` (m/s) is how far the twist may cut the corner round the pole. `greed` widens every rate."""
        assert now.direction is not None
        self.chassis, self.twist, self.direction, self.sign = chart.chassis, now.twist, now.direction, route.sign
        self.size, self.greed = now.size * route.sign, greed
        self.end_size = length(goal) * pace * max(self.chassis.clear_share(now.twist, goal), 0.02)
        self.end = scaled(unit(goal), route.sign)
        self.tangent, self.angle = arc(self.direction, self.end)
        self.speeds: list[float] = []
        """Of each module at size 1."""
        self.gains: list[float] = []
        """How each of those grows with the swing."""
        self.swing, self.swing_bend = self.chassis.swing_step * greed, self.chassis.swing_bend
        """The largest swing, and change of it, that the steering allows."""
        self.steering_ticks = self.angle / self.chassis.swing_step
        self.pole_turn = self.pole_step = 0.0
        """What the pole's module has left to turn, and its largest step toward that."""
        self.pole_reverses = False
        self._survey(chart.pole, now, route, slack / max(abs(now.size), LEAST_SIZE), pace * greed)

    def bounds(self, outward: float, sideways: float) -> tuple[float, float]:
        """The largest step and bend, as multiples of a change of the twist with these two parts (m/s)."""
        change = scaled(plus(scaled(self.direction, outward), self.tangent, sideways), self.sign)
        step, bend = self.chassis.body_bounds(self.twist, change)
        spin, rows = change[1] * self.sign, zip(self.chassis.axes, self.speeds, self.gains)
        wheels = max([abs(outward * v + sideways * g - a.offset * spin) / a.steered_speed_step for a, v, g in rows])
        return min(step, 1.0 / max(wheels, 1e-12)), bend

    def _survey(self, pole: int, now: Setpoint, route: Route, slack: float, pace: float) -> None:
        (velocity, spin), (sway_velocity, sway_spin), (end_velocity, end_spin) = self.direction, self.tangent, self.end
        for axis, heading, sense in zip(self.chassis.axes, now.headings, route.senses):
            back, arm = rect(1.0, -heading), axis.arm
            speed, sway = ((velocity + spin * arm) * back).real, (sway_velocity + sway_spin * arm) * back
            final = (end_velocity + end_spin * arm) * back * sense
            turn = phase(final) if abs(final) > FREE else 0.0
            step = min(axis.turn_step * pace, braking_step(abs(turn) + 1e-9, STEERING_BRAKING * axis.turn_bend))
            reverses = speed * sense < -FREE
            self.speeds.append(speed)
            self.gains.append(sway.real)
            self.steering_ticks = max(self.steering_ticks, abs(turn) / axis.turn_step + step / axis.turn_bend / 2)
            if axis.twin == pole:
                self.pole_turn, self.pole_step, self.pole_reverses = turn, math.copysign(step, turn), reverses
            if reverses or abs(sway.imag) < 1e-9 or abs(final) <= FREE:
                continue
            room = slack if axis.twin == pole else 0.0
            lever = (abs(speed) + room) / abs(sway.imag)
            self.swing, self.swing_bend = min(self.swing, step * lever), min(self.swing_bend, axis.turn_bend * lever)
        self.swing = max(self.swing, 1e-12)
