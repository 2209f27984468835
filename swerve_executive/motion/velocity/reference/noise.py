"""Tells a small command from noise: noise changes its direction, and a command that means something keeps it."""

from __future__ import annotations

import math
from dataclasses import dataclass

from swerve_executive.motion import tuning
from swerve_executive.motion.vector import ZERO, Vector, dot, length, plus, unit


@dataclass
class NoiseGate:
    direction: Vector = ZERO
    """The mean of the commands that have agreed."""
    ticks: int = 0
    """For how long they have."""
    heard: Vector = ZERO

    def receive(self, twist: Vector) -> None:
        """Called once a tick."""
        self.ticks += 1
        if twist != self.heard:
            self.heard, direction = twist, unit(twist)
            if dot(direction, self.direction) > math.cos(tuning.PERSISTENCE[0]):
                self.direction = unit(plus(self.direction, direction, tuning.PREDICTOR_MEMORY))
            else:
                self.direction, self.ticks = direction, 0

    def passes(self, twist: Vector, rate: float, deadband: float) -> bool:
        return self.ticks >= tuning.PERSISTENCE[1] * rate or length(twist) > min(tuning.NOISE, 10 * deadband)
