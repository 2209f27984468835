"""The tipping limit: every wheel and caster keeps `body.load_margin` of its load."""

from __future__ import annotations

from swerve_executive.model.loads import LoadModel
from swerve_executive.motion.limits.bound import Bound, Wrench
from swerve_executive.motion.qp import Disc, Slab
from swerve_executive.motion.vector import Vector


class Tipping(Bound):
    """A support loses load in proportion to the force, so the allowed forces form a polygon."""

    name = "body.centre_of_mass"

    def __init__(self, model: LoadModel) -> None:
        self._supports, self._margin = model.supports, model.settings.body.load_margin
        self._losses = [model.height * support.gradient.conjugate() / support.share for support in model.supports]
        """(loss × force).real is the fraction of its load that a support loses."""
        self._most_loss = max(1e-9, *map(abs, self._losses))
        self.set_slope(1.0)

    def set_slope(self, upright: float) -> float:
        self._spare = max(1.0 - self._margin / upright, 0.01)
        return self._spare / self._most_loss

    def utilisation(self, force: complex, moment: float, direction: Vector) -> tuple[float, int]:
        losses = [(loss * force).real for loss in self._losses]
        return (most := max(losses)) / self._spare, losses.index(most)

    def max_multiple(
        self, force: complex, moment: float, added: Wrench, direction: Vector, max_multiple: float
    ) -> float:
        spare, added_force = self._spare, added[0]
        for loss in self._losses:
            if (rate := (loss * added_force).real) > 0.0 and (
                own := (spare - (loss * force).real) / rate
            ) < max_multiple:
                max_multiple = own
        return max_multiple

    def constraints(self, at: Wrench, gradients: list[Wrench], direction: Vector, allowed: float) -> list[Slab | Disc]:
        """Return a slab for each support, from its margin to where it would bear the whole weight."""
        (first, _), (second, _), (third, _) = gradients
        slabs: list[Slab | Disc] = []
        for loss, support in zip(self._losses, self._supports):
            half = (allowed * self._spare + 1 / support.share) / 2
            per, middle = loss / half, allowed * self._spare / half - 1.0
            slabs.append(((per * at[0]).real - middle, (per * first).real, (per * second).real, (per * third).real))
        return slabs
