"""The rigid motion that best explains any set of wheels: steered or fixed, driven or free.

Wheel i gives two rows: 2i says how far it rolled, and 2i + 1 that it did not slide sideways. A wheel that rolls freely
has only the second. A fixed axle never slides, which leaves two unknowns of the three.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from operator import mul, truediv

from swerve_executive.model.kinematics.rigid import RigidFit
from swerve_executive.model.settings.robot import Module

_TINY = 1e-13  # keeps a motion that no row tells at zero


def fixed_axle(modules: Sequence[Module]) -> float | None:
    """The x (m) of the fixed wheels' axle; None if every wheel steers."""
    places = [module.x for module in modules if not module.steers]
    return sum(places) / len(places) if places else None


def by_row(vectors: Sequence[complex], directions: Sequence[complex]) -> list[float]:
    """Each wheel's vector along its heading, and to the left of it."""
    return [part for local in map(truediv, vectors, directions) for part in (local.real, local.imag)]


class RollingFit:
    """Weighted least squares over the rows. With every weight 1 it is `RigidFit`, which is quicker.

    It is arithmetic alone, so an array may stand for each vector, and gives that many fits at once.
    """

    def __init__(
        self, points: Sequence[complex], directions: Sequence[complex], weights: Sequence[float], axle: float | None
    ) -> None:
        self.points, self.directions, self.weights, self.axle = points, directions, weights, axle
        origin = axle or 0.0
        axes = [(axis, point - origin) for ahead, point in zip(directions, points) for axis in (ahead, 1j * ahead)]
        along_x = [axis.real for axis, _ in axes]
        along_y = [axis.imag if axle is None else 0.0 for axis, _ in axes]
        about_z = [(arm.conjugate() * axis).imag for axis, arm in axes]
        self._columns = (along_x, along_y, about_z)
        self._weighted = x, y, z = [list(map(mul, weights, column)) for column in self._columns]
        xx, xy, yy = _dot(x, along_x) + _TINY, _dot(x, along_y), _dot(y, along_y) + _TINY
        determinant = xx * yy - xy * xy
        self._inverse = (yy / determinant, -xy / determinant, xx / determinant)
        coupling = (_dot(x, about_z), _dot(y, about_z))
        self._shift = shift = self._translation(*coupling)
        self.centre = origin - 1j * shift
        """The point whose translation the rows tell independently of the turn."""
        self.spread = abs(_dot(z, about_z) - shift.real * coupling[0] - shift.imag * coupling[1]) + _TINY
        """One row's variance over the turn's, m²."""
        self.support = (xx + yy) / 2 if axle is None else xx
        """One row's variance over that of the translation of `centre`."""

    def solve(self, vectors: Sequence[complex]) -> tuple[complex, float]:
        """The origin's motion, and the turn."""
        return self.solve_rows(by_row(vectors, self.directions))

    def solve_rows(self, values: Sequence[float]) -> tuple[complex, float]:
        """The same, from a value for each row."""
        x, y, z = (_dot(column, values) for column in self._weighted)
        turn = (z - self._shift.real * x - self._shift.imag * y) / self.spread
        return self._translation(x, y) - 1j * turn * self.centre, turn

    def rms_length(self, linear: complex, turn: float) -> float:
        """The root mean square length of the vectors that a motion gives the points."""
        return math.hypot(*[abs(linear + 1j * turn * point) for point in self.points]) / math.sqrt(len(self.points))

    def solve_with_misfit(self, vectors: Sequence[complex]) -> tuple[complex, float, float, float]:
        """`solve`, that motion's `rms_length`, and the root of the summed squares of its `residuals`."""
        linear, turn = self.solve(vectors)
        return linear, turn, self.rms_length(linear, turn), math.hypot(*map(abs, self.residuals(vectors, linear, turn)))

    def residuals(self, vectors: Sequence[complex], linear: complex, turn: float) -> list[complex]:
        """What a motion leaves unexplained of each vector. Nothing is, along a wheel that rolls freely."""
        rest = [vector - linear - 1j * turn * point for vector, point in zip(vectors, self.points)]
        return [
            left if driven else 1j * ahead * (left / ahead).imag
            for left, ahead, driven in zip(rest, self.directions, self.weights[::2])
        ]

    def leverages(self) -> list[float]:
        """The share of each row's error that moves the fit, and so does not show in the row's residual."""
        shares = []
        for weight, x, y, z in zip(self.weights, *self._columns):
            moved, turned = self._translation(x, y), z - self._shift.real * x - self._shift.imag * y
            shares.append(weight * (moved.real * x + moved.imag * y + turned * turned / self.spread))
        return shares

    def _translation(self, x: float, y: float) -> complex:
        xx, xy, yy = self._inverse
        return xx * x + xy * y + 1j * (xy * x + yy * y)


Fit = RigidFit | RollingFit


class Contacts:
    """Where the wheels touch the ground. A wheel beside its steering axis moves round it as it steers."""

    def __init__(self, modules: Sequence[Module]) -> None:
        self.axle = fixed_axle(modules)
        self.weights = [weight for module in modules for weight in (float(module.driven), 1.0)]
        """Of each row: 0 where there is none."""
        fixed = sum(not module.steers for module in modules)
        self.spare_rows = round(sum(self.weights)) - max(fixed - 1, 0) - 3
        """How many rows more than the motion needs. The fixed wheels' sideways rows all say the same."""
        self._axes = [(complex(module.x, module.y), 1j * module.wheel_offset) for module in modules]
        self._rigid = all(self.weights) and len({module.steers for module in modules}) == 1
        offset = any(module.wheel_offset for module in modules)
        self.constant = RigidFit([axis for axis, _ in self._axes]) if self._rigid and not offset else None
        """The fit, where it does not depend on the wheels' headings."""

    def at(self, directions: Sequence[complex]) -> Fit:
        """The fit over the points of contact of wheels that roll along these unit vectors."""
        if self.constant:
            return self.constant
        points = [axis + left * ahead for (axis, left), ahead in zip(self._axes, directions)]
        return RigidFit(points) if self._rigid else RollingFit(points, directions, self.weights, self.axle)


def _dot(first: Sequence[float], second: Sequence[float]) -> float:
    total: float = sum(map(mul, first, second))
    return total
