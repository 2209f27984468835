"""Aims ahead of a stream of twists by as much as the robot trails it, as it does behind a slow bus.

The robot trails by the joints' lag, which is estimated elsewhere, plus the time by which the limits hold the plan back.
The lead grows until the two are made up for. It does so slowly, because a step in it would unsettle the steering, and
it never makes the goal faster than it was.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from swerve_executive.motion import tuning
from swerve_executive.motion.joint_lag import JointLag
from swerve_executive.motion.profiles import at_least, clamp
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.vector import ZERO, Vector, dot, length, minus, plus, scaled


@dataclass
class Lead:
    ticks: float = 0.0
    slope: Vector = ZERO
    """The stream's, a moment ago: what today's miss is the result of."""
    power: float = 0.0
    """The mean of its square."""
    shortfall: Vector = ZERO
    elapsed: int = 0
    """The sum of the plan's shortfalls since the lead was last adjusted, and the ticks in that sum."""

    def ahead(
        self, robot: RobotModel, twist: Vector, slope: Vector, aimed: Vector, planned: Vector, lag: JointLag
    ) -> Vector:
        """The twist to aim at. `aimed` is the last tick's twist, and `planned` is what the robot made of it."""
        if planned != aimed:
            self.shortfall = plus(self.shortfall, minus(aimed, planned))
        self.elapsed += 1
        if self.elapsed >= tuning.LEAD_PERIOD * robot.rate:
            self._adjust(robot, twist, slope, lag)
        if not self.ticks:
            return twist
        led = plus(twist, slope, self.ticks)
        speed, led_speed = length(twist), length(led)
        return scaled(led, speed / led_speed) if led_speed > speed else led

    def _adjust(self, robot: RobotModel, twist: Vector, slope: Vector, lag: JointLag) -> None:
        elapsed, shortfall = self.elapsed, scaled(self.shortfall, 1 / self.elapsed)
        self.shortfall, self.elapsed = ZERO, 0
        rate, earlier, own = robot.rate, self.slope, dot(self.slope, self.slope)
        most, weight = tuning.LONGEST_LEAD * rate, elapsed / (tuning.LEAD_TIME * rate)
        self.power += (own - self.power) * weight
        late_ticks = at_least(lag.steering * rate, lag.wheels * rate - 0.5)  # half a tick is only the wait for a sample
        missed = plus(shortfall, earlier, late_ticks)
        trail, forgiven = dot(missed, earlier) / max(own, self.power, 1e-18), tuning.FORGIVEN_LAG * rate
        if self.ticks or trail > forgiven / 10:
            adds_up = self._on_a_line(robot, twist)
            trail = clamp(trail - forgiven * (1 - 0.9 * adds_up), -2 * most, most * (2 + 6 * adds_up))
            self.ticks = clamp(self.ticks + trail * weight, 0.0, max(most * (1 + adds_up), self.ticks - most * weight))
        self.slope = plus(slope, minus(earlier, slope), math.exp(-elapsed / (tuning.LEAD_SMOOTHING * rate)))

    def _on_a_line(self, robot: RobotModel, twist: Vector) -> float:
        """1 where the stream turns against the robot's spin, so as to travel a line that any lag would bend; to 0."""
        turn = -1j * twist[0] * twist[1] / robot.radius / robot.rate
        return clamp(2 - 2 * abs(self.slope[0] - turn) / max(abs(turn), 1e-9), 0.0, 1.0)
