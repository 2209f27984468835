"""What `ForceLimit` asks of tipping and of grip.

A *push* is the floor's force on the robot, along the floor, over the robot's weight. *Twisting* is the floor's moment
about the centre of mass, over that weight (m). A *way* is any multiple of the twist: it says where the wheels point.
"""

from __future__ import annotations

from typing import Protocol

from swerve_executive.motion.qp import Disc, Slab
from swerve_executive.motion.vector import Vector

Wrench = tuple[complex, float]
"""A push and a twisting."""


class Bound(Protocol):
    """A convex set of efforts round zero."""

    name: str
    """The parameter that sets it."""

    def set_slope(self, upright: float) -> float:
        """Take in the cosine of the slope. Returns the size of a push that is allowed in every direction."""

    def utilisation(self, push: complex, twisting: float, way: Vector) -> tuple[float, int]:
        """How much of the bound an effort takes, and on which of the load model's supports."""

    def max_multiple(self, push: complex, twisting: float, more: Wrench, way: Vector, most: float) -> float:
        """The largest multiple of `more`, up to `most`, that may be added to an effort which is allowed."""

    def constraints(self, at: Wrench, moves: list[Wrench], way: Vector, allowed: float) -> list[Slab | Disc]:
        """The `allowed` share of the bound, made linear in the multiples of three moves from an effort."""
