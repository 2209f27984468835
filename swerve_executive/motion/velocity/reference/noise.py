"""Telling a small command from noise: noise changes its direction, and a command that is meant keeps it."""

from __future__ import annotations

import math
from dataclasses import dataclass

from swerve_executive.motion import tuning
from swerve_executive.motion.vector import ZERO, Vector, dot, length, plus, unit


@dataclass
class NoiseGate:
    direction: Vector = ZERO
    """The mean direction of the recent commands that agree."""
    ticks: int = 0
    """The number of ticks for which they have agreed."""
    last_twist: Vector = ZERO

    def receive(self, twist: Vector) -> None:
        """Note this tick's command. Call it once a tick."""
        self.ticks += 1
        if twist != self.last_twist:
            self.last_twist, direction = twist, unit(twist)
            if dot(direction, self.direction) > math.cos(tuning.PERSISTENCE[0]):
                self.direction = unit(plus(self.direction, direction, tuning.PREDICTOR_MEMORY))
            else:
                self.direction, self.ticks = direction, 0

    def is_steady(self, rate: float) -> bool:
        """Return whether the command has kept its direction for long enough to be obeyed, however small it is."""
        return self.ticks >= tuning.PERSISTENCE[1] * rate


def could_be_noise(twist: Vector, deadband: float) -> bool:
    """Return whether a command is too small to be obeyed at once."""
    return length(twist) <= min(tuning.NOISE, 10 * deadband)
