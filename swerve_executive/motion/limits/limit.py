"""The protocol that every limit follows. To add a limit, write a file with such a class, and name it in `body_limits`.

Rates, accelerations and jerks are per tick: they are the first and second differences of successive setpoints.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Protocol

from swerve_executive.model.values import Odometry
from swerve_executive.motion.limits.path_bounds import PathBounds
from swerve_executive.motion.qp import Disc, Slab
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import Vector

MAX_UTILISATION = 1.0 + 1e-7
"""A step that uses up to this fraction of a limit keeps it; the excess is rounding."""
ROUNDING = 1e-9
"""The rounding error (m/s or rad) allowed in a value that stands at its bound."""

Usage = tuple[float, str, int]
"""The fraction of a limit that is used, the parameter that sets the limit, and its module's index or -1."""
UNUSED: Usage = (0.0, "", -1)


@dataclass(slots=True)
class Linearisation:
    """A guess at the next setpoint, and how three variables change it: one its speed, and two its direction."""

    before: Setpoint
    now: Setpoint
    guess: Setpoint
    direction: Vector
    """The guess's direction, which is also the twist's gradient in the first variable."""
    direction_gradients: tuple[Vector, Vector]
    """The direction's gradients in the other two variables. The twist's are `guess.speed` times these."""
    pole: int
    """The module whose heading is a coordinate of its own, or -1."""
    pole_heading_gradients: tuple[float, float]
    """The gradients of that heading in those two variables."""


@dataclass(slots=True)
class Easing:
    """The twist goes on along the straight line from `now` through `after`, while its change falls evenly to zero.

    The safety filter tries none on a robot with offset wheels.
    """

    now: Setpoint
    after: Setpoint
    change: Vector
    """The twist's change from `now` to `after`. The k-th tick after that changes it by (1 − k/`ticks`) times this."""
    ticks: int
    end: Vector
    """The steady twist that is reached: `after`'s, plus (`ticks` − 1)/2 times `change`."""


class Limit(Protocol):
    """Only `utilisation` is required. With the others, the planners keep to the limit and do not run into it."""

    def utilisation(self, before: Setpoint, now: Setpoint, after: Setpoint) -> Usage:
        """Return how much of the limit the step to `after` uses. This is the one definition of keeping the limit.

        A value that is already past its bound, as when a limit has just been lowered, may stay there or come back.
        """

    def constraints(self, at: Linearisation) -> list[Slab | Disc]:
        """Return the limit, linearised in the three variables."""
        return []

    def surely_allows(self, easing: Easing) -> bool:
        """Return True only if every tick of the easing keeps the limit. A cheap bound, which may say no, is enough.

        Where it says no, the safety filter checks a backup trajectory tick by tick, which takes far longer.
        """
        return False

    def speed_usage(self, twist: Vector) -> tuple[float, str]:
        """Return the fraction of the limit that a steady twist uses, proportional to that twist, and its parameter."""
        return 0.0, ""

    def ramp_limits(self, twist: Vector, change: Vector) -> tuple[float, float]:
        """Return the largest acceleration and jerk from a twist, as multiples of `change`.

        Ramps rely on these alone.
        """
        return math.inf, math.inf

    def bound_path(self, bounds: PathBounds) -> None:
        """Add this limit's bounds on the speed along a curve, for the path controller."""
        return

    def smoothed_rates(self, now: Setpoint, after: Setpoint) -> list[tuple[complex, float]]:
        """For each rate that must change smoothly, return its value in the step to `after`, and its largest change."""
        return []

    def reachable_fraction(self, start: Vector, goal: Vector) -> float:
        """Return the fraction of a goal that a straight line reaches within the limit; 1 where the limit is convex."""
        return 1.0

    def observe(self, odometry: Odometry) -> None:
        """Take in this tick's measurements, such as the slope. Nothing may be kept from earlier ticks."""
        return
