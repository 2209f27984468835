"""Rigid motion in the plane. A vector is a complex number x + iy, so that i turns it to the left."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from operator import mul


class RigidFit:
    """Least squares for the velocities, or the steps, of points of one body: vector = linear + i × turn × point."""

    __slots__ = ("centre", "points", "radius", "spread", "support", "weights")

    def __init__(self, points: Sequence[complex]) -> None:
        self.points, self.support = points, float(len(points))
        self.centre = centre = sum(points) / len(points)
        arms = [(point - centre).conjugate() for point in points]
        self.spread = spread = max(math.hypot(*map(abs, arms)) ** 2, 1e-12)
        """The sum of the squared distances from `centre`, m²."""
        self.radius = math.sqrt(spread / len(points))
        self.weights = [arm / spread for arm in arms]

    def slope(self, vectors: Sequence[complex]) -> complex:
        """How the vectors change from point to point: the real part spreads them, the imaginary part turns."""
        slope: complex = sum(map(mul, self.weights, vectors))
        return slope

    def solve(self, vectors: Sequence[complex]) -> tuple[complex, float]:
        """The origin's motion, and the turn."""
        total, turn = sum(vectors), self.slope(vectors).imag
        return total / self.support - 1j * turn * self.centre, turn

    def solve_with_misfit(self, vectors: Sequence[complex]) -> tuple[complex, float, float, float]:
        """`solve`, that motion's `rms_length`, and the root of the summed squares of its `residuals`."""
        return self.solve_from_sums(sum(vectors), self.slope(vectors), math.hypot(*map(abs, vectors)) ** 2)

    def solve_from_sums(self, total: complex, slope: complex, squares: float) -> tuple[complex, float, float, float]:
        """`solve_with_misfit`, given the vectors' sum, their `slope`, and the sum of their squared lengths.

        A least-squares fit is at right angles to its residuals, so Pythagoras gives their length.
        """
        mean, turn = total / self.support, slope.imag
        translation, rotation = abs(mean), turn * self.radius
        fitted = translation * translation + rotation * rotation
        return mean - 1j * turn * self.centre, turn, math.sqrt(fitted), math.sqrt(abs(squares - self.support * fitted))

    def rms_length(self, linear: complex, turn: float) -> float:
        """The root mean square length of the vectors that a motion gives the points."""
        return math.hypot(abs(linear + 1j * turn * self.centre), turn * self.radius)

    def residuals(self, vectors: Sequence[complex], linear: complex, turn: float) -> list[complex]:
        """What a motion leaves unexplained of each vector."""
        spin = 1j * turn
        return [vector - linear - spin * point for vector, point in zip(vectors, self.points)]


def unit(angle: float) -> complex:
    """The unit vector at `angle` (rad); NaN, and no exception, where that is infinite."""
    return cmath.rect(1.0, angle if math.isfinite(angle) else math.nan)


def chord(turn: float) -> complex:
    """The straight line across an arc of unit length that sets off along x and turns by `turn` rad."""
    halfway = unit(half := 0.5 * turn)
    return halfway * (halfway.imag / half) if half else halfway
