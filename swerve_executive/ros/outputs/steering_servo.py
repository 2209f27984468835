"""The steering's position loop, for hardware that takes nothing but velocities."""

from __future__ import annotations

import math
from collections.abc import Sequence

from swerve_executive.model.config import Config
from swerve_executive.model.values import JointSample

_SETTLED = 0.002  # rad, a little over one step of a 12-bit encoder: a standing joint so near is left alone


class SteeringServo:
    """velocity = the target's own + `steering_gain` × the error, within the steering's rate and acceleration.

    Between readings a joint is taken to do as it is told, so one that falls silent is not turned for ever.
    """

    def __init__(self, config: Config) -> None:
        self.config = config
        self._positions: Sequence[float] | None = None
        self._targets: Sequence[float] | None = None
        self._rates = [0.0] * len(config.modules)
        self._measured = False

    def measure(self, sample: JointSample) -> None:
        self._positions, self._measured = sample.steering_positions, True

    def release(self) -> None:
        """The last velocities were not sent."""
        self._targets, self._rates = None, [0.0] * len(self._rates)

    def follow(self, targets: Sequence[float], ticks: int = 1, *, correct: bool = True) -> list[float]:
        """Joint rad/s, for the positions that are wanted `ticks` after the last ones."""
        dt = ticks / self.config.rate
        positions = self._positions or targets
        if not self._measured:
            positions = [position + rate * dt for position, rate in zip(positions, self._rates)]
        gain = min(self.config.node.steering_gain, 0.5 / dt) if correct else 0.0
        rows = zip(self.config.modules, targets, self._targets or targets, positions, self._rates)
        rates = []
        for module, target, before, position, last in rows:
            error, limits = math.remainder(before - position, math.tau), module.steering
            if target == before and abs(error) < _SETTLED:
                error = 0.0
            pull = min(gain * abs(error), math.sqrt(limits.max_acceleration * abs(error))) if error else 0.0
            wanted, step = (target - before) / dt + math.copysign(pull, error), limits.max_acceleration * dt
            rates.append(min(max(wanted, last - step, -limits.max_rate), last + step, limits.max_rate) + 0.0)
        self._positions, self._targets, self._rates, self._measured = positions, targets, rates, False
        return rates

    def halt(self, ticks: int = 1) -> list[float]:
        """Joint rad/s that bring every joint to rest, wherever it is."""
        targets = self._targets or [0.0] * len(self._rates)
        rates, self._targets = self.follow(targets, ticks, correct=False), None
        return rates
