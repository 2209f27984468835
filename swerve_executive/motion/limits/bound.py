"""The interface that the tipping limit and the grip limit share. Each says how hard the robot may accelerate.

Both limit what the floor exerts on the robot. A *force* is the floor's force along the floor, divided by the robot's
weight. A *moment* is the floor's moment about the centre of mass, divided by that weight (m). A *wrench* is a force and
a moment. A *direction* is any multiple of the twist: it says where the wheels point.
"""

from __future__ import annotations

from typing import Protocol

from swerve_executive.motion.qp import Disc, Slab
from swerve_executive.motion.vector import Vector

Wrench = tuple[complex, float]
"""A force and a moment."""


class Bound(Protocol):
    """A convex set of allowed wrenches, which contains zero."""

    name: str
    """The parameter that sets it."""

    def set_slope(self, upright: float) -> float:
        """Take in the cosine of the slope. Return the largest force that is allowed in every direction."""

    def utilisation(self, force: complex, moment: float, direction: Vector) -> tuple[float, int]:
        """Return the fraction of the bound that a wrench uses, and the index of the support that sets it."""

    def max_multiple(
        self, force: complex, moment: float, added: Wrench, direction: Vector, max_multiple: float
    ) -> float:
        """Return the largest multiple of `added`, up to `max_multiple`, that may be added to an allowed wrench."""

    def constraints(self, at: Wrench, gradients: list[Wrench], direction: Vector, allowed: float) -> list[Slab | Disc]:
        """The `allowed` fraction of the bound, linearised at a wrench in three variables with these gradients."""
