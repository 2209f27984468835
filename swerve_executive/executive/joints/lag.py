"""Measures how the joints lag, so that the user can be told what to set.

A joint is taken to follow its command u after a delay d, with a time constant τ: y' = (u(t − d) − y) / τ. For each of a
few delays, τ is a least-squares slope; the delay that explains the most wins.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from swerve_executive.model.config import Config

DELAYS = (0.0, 0.02, 0.04, 0.07, 0.1, 0.15, 0.2, 0.3)  # s
EVIDENCE = 15
"""Steps of a joint that make a measurement."""
EXPLAINED = 0.5
"""The share of the joints' motion that the lag must explain. Noise, a jam or a cut of power explain less."""
MEMORY = 0.995
"""What is kept of the sums at each step."""
WORTH_TELLING = 0.06
"""s between the lag that is set and the one measured."""


@dataclass
class LagFit:
    """Of all steering joints, or of all wheels."""

    count: int = 0
    squares: tuple[float, ...] = (0.0,) * len(DELAYS)
    products: tuple[float, ...] = (0.0,) * len(DELAYS)
    speeds: float = 0.0
    """The sum of the squared speeds, of which the fit must explain its share."""
    told: float = 0.0
    """The lag that is set for the joint that was last seen."""

    def add(self, start: float, end: float, commands: Sequence[float], ticks: int, rate: float) -> None:
        """A joint went from `start` to `end` during the last `ticks` of these commands."""
        ends = [len(commands) - round(delay * rate) for delay in DELAYS]
        if ends[-1] < ticks:
            return
        errors = [sum(commands[last - ticks : last]) / ticks - (start + end) / 2 for last in ends]
        speed, self.count = (end - start) * rate / ticks, self.count + 1
        self.speeds = MEMORY * self.speeds + speed * speed
        self.squares = tuple([MEMORY * total + error * error for total, error in zip(self.squares, errors)])
        self.products = tuple([MEMORY * total + error * speed for total, error in zip(self.products, errors)])

    def best(self) -> tuple[float, float]:
        """The lag and the delay, in s. Without the evidence, what is set and 0."""
        fits = [(p * p / s, s / p, delay) for s, p, delay in zip(self.squares, self.products, DELAYS) if p > 0.0 < s]
        explained, lag, delay = max(fits, default=(0.0, 0.0, 0.0))
        return (lag, delay) if self.count >= EVIDENCE and explained > EXPLAINED * self.speeds else (self.told, 0.0)

    def advice(self, group: str, config: Config) -> tuple[str, ...]:
        """`group` is `steering` or `wheel`."""
        (lag, delay), found = self.best(), []
        if abs(lag - self.told) > max(WORTH_TELLING, self.told / 3):
            found.append(f"the {group} joints lag by about {lag:.2f} s: set {group}.lag to {min(lag, 2.0):.2f}")
        if delay > config.tracking.delay:
            found.append(f"the {group} joints answer {delay:.2f} s late: set tracking.delay to {delay + 0.1:.2f}")
        return tuple(found)
