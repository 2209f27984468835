"""A speed governor, which slows a robot that cannot keep up with the direction of its stream of commands.

A control loop around a robot at its limits weaves: the robot turns late, overshoots, and is told to turn harder. The
loop's commands come from the robot's pose, so on a slower robot they change more slowly, and the robot catches up.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from swerve_executive.motion import tuning
from swerve_executive.motion.vector import Vector, dot, length


@dataclass
class Governor:
    cross_speed: float = 0.0
    """The mean speed (m/s) that is driven at right angles to the goal."""
    goal_speed: float = 0.0
    """The goal's mean speed (m/s)."""
    slowing: float = 0.0
    """The goal is divided by 1 plus this."""

    def speed_scale(self, rate: float, twist: Vector, planned: Vector) -> float:
        """Return the fraction of a twist to aim at. Call it once a tick, with the twist that was last planned."""
        speed, cross_speed = length(twist), 0.0
        if planned != twist:
            planned_speed, along = length(planned), dot(planned, twist) / speed if speed else 0.0
            cross_speed = math.sqrt(abs(planned_speed * planned_speed - along * along))
            if planned_speed < tuning.GOVERNOR_RESTART * speed:
                self.cross_speed = 0.0
        weight = 1.0 / attack if (attack := tuning.GOVERNOR_ATTACK * rate) > 1.0 else 1.0
        self.cross_speed += (cross_speed - self.cross_speed) * weight
        self.goal_speed += (speed - self.goal_speed) * weight
        if not self.slowing and self.cross_speed <= tuning.GOVERNOR_THRESHOLD * tuning.GOVERNOR_FLOOR:
            return 1.0
        excess = self.cross_speed / max(self.goal_speed, speed, tuning.GOVERNOR_FLOOR) - tuning.GOVERNOR_THRESHOLD
        released = self.slowing - (self.slowing + 0.1) / (tuning.GOVERNOR_RELEASE * rate)
        self.slowing = max(tuning.GOVERNOR_GAIN * excess, released, 0.0)
        return 1 / (1 + self.slowing)
