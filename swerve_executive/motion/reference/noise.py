"""Tells a small command from noise: noise changes its direction, and a command that means something keeps it."""

from __future__ import annotations

import math
from dataclasses import dataclass

from swerve_executive.motion import tuning
from swerve_executive.motion.core.vector import ZERO, Vector, dot, length, plus, unit


@dataclass
class NoiseGate:
    direction: Vector = ZERO
    """The mean of the commands that have agreed."""
    ticks: int = 0
    """For how long they have."""

    def hear(self, twist: Vector, rate: float) -> None:
        """Called once a tick."""
        (angle, seconds), direction = tuning.PERSISTENCE, unit(twist)
        if dot(direction, self.direction) > math.cos(angle):
            self.direction, self.ticks = unit(plus(self.direction, direction, 1 / (seconds * rate))), self.ticks + 1
        else:
            self.direction, self.ticks = direction, 0

    def passes(self, twist: Vector, rate: float, deadband: float) -> bool:
        return length(twist) > min(tuning.NOISE, 10 * deadband) or self.ticks >= tuning.PERSISTENCE[1] * rate
