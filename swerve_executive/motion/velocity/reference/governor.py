"""Slows a robot that cannot keep up with the direction of its stream.

A loop round a robot at its limits weaves: the robot turns late, overshoots, and is told to turn harder. The loop's
commands come from the robot's place, so on a slower robot they change more slowly, and it catches up.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from swerve_executive.motion import tuning
from swerve_executive.motion.vector import Vector, dot, length


@dataclass
class Governor:
    aside: float = 0.0
    """The mean of what is driven at right angles to the goal, m/s."""
    size: float = 0.0
    """The goal's mean."""
    slowing: float = 0.0

    def share(self, rate: float, twist: Vector, planned: Vector) -> float:
        """How much of a twist to aim at. Called once a tick, with the twist that was last planned."""
        size, weight = length(twist), min(1.0, 1 / (tuning.GOVERNOR_ATTACK * rate))
        if length(planned) < tuning.GOVERNOR_RESTART * size:
            self.aside = 0.0
        along = dot(planned, twist) / size if size else 0.0
        self.aside += (math.sqrt(max(dot(planned, planned) - along * along, 0.0)) - self.aside) * weight
        self.size += (size - self.size) * weight
        excess = self.aside / max(self.size, size, tuning.GOVERNOR_FLOOR) - tuning.GOVERNOR_THRESHOLD
        if excess <= 0.0 == self.slowing:
            return 1.0
        released = self.slowing - (self.slowing + 0.1) / (tuning.GOVERNOR_RELEASE * rate)
        self.slowing = max(tuning.GOVERNOR_GAIN * excess, released, 0.0)
        return 1 / (1 + self.slowing)
