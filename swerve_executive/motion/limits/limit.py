"""What a limit is. To add one, write a file with such a class, and name it in `body_limits`.

Everything is per tick: a *step* is a first difference, and a *bend* a second.
"""

from __future__ import annotations

import math
from typing import NamedTuple, Protocol

from swerve_executive.model.values import Odometry
from swerve_executive.motion.limits.path_bounds import PathBounds
from swerve_executive.motion.qp import Disc, Slab
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import Vector

MAX_UTILISATION = 1.0 + 1e-7
"""A share of a limit up to this keeps it; the rest is rounding."""
ROUNDING = 1e-9
"""m/s or rad: rounding in a value that stands at its bound."""

Usage = tuple[float, str, int]
"""A share of a limit, the parameter that sets it, and its module or -1."""
UNUSED: Usage = (0.0, "", -1)


class Linearisation(NamedTuple):
    """A guess at the next setpoint, and three variables that move it: its size, and its direction in two ways."""

    before: Setpoint
    now: Setpoint
    guess: Setpoint
    direction: Vector
    """The guess's; so also what the first variable adds to the twist."""
    direction_gradients: tuple[Vector, Vector]
    """What the other two add to the direction. The twist gains `guess.size` times that."""
    pole: int
    """The module whose heading is a coordinate of its own, or -1."""
    pole_heading_gradients: tuple[float, float]
    """What those two add to that heading."""


class Limit(Protocol):
    """Only `utilisation` is required. With the others, the planners keep to the limit and do not run into it."""

    def utilisation(self, before: Setpoint, now: Setpoint, after: Setpoint) -> Usage:
        """How much of the limit the step to `after` takes. This is the one definition of keeping it.

        A value that is past its bound already, as when a limit has just been lowered, may stay or come back.
        """

    def constraints(self, at: Linearisation) -> list[Slab | Disc]:
        """The limit, made linear in the three variables."""
        return []

    def speed_usage(self, twist: Vector) -> tuple[float, str]:
        """The share of the limit that holding a twist takes, in proportion to that twist; and its parameter."""
        return 0.0, ""

    def ramp_limits(self, twist: Vector, change: Vector) -> tuple[float, float]:
        """The largest step and bend from a twist, as multiples of `change`. Ramps rely on these alone."""
        return math.inf, math.inf

    def bound_path(self, bounds: PathBounds) -> None:
        """Add this limit's bounds on the speed along a curve, for the path controller."""
        return

    def smoothed_rates(self, now: Setpoint, after: Setpoint) -> list[tuple[complex, float]]:
        """Each quantity that must change smoothly: its step to `after`, and its largest bend."""
        return []

    def reachable_fraction(self, start: Vector, goal: Vector) -> float:
        """The share of a goal that a straight line reaches within the limit; 1 where the limit is convex."""
        return 1.0

    def observe(self, odometry: Odometry) -> None:
        """Take in this tick's measurements, such as the slope. Nothing may be kept from earlier ticks."""
        return
