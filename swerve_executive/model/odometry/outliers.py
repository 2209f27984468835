"""The fit without some of its equations, and which equations to do without.

Module i gives two rows: 2i says how far it rolled, and 2i + 1 that it did not slide sideways.
Only a robot in trouble comes here, so numpy is quick enough.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

FAINT = 1e-9  # the weight of a row that is left out: it still decides what no other row does
CHECKABLE = 0.05  # the least share of a row's error that must show in its own residual
EXPLAINED = 0.35  # the culprits must account for all but this share of the worst residual
TIE = 0.9  # another module that accounts for this share as much makes the case unclear


def by_row(vectors: Sequence[complex], directions: Sequence[complex]) -> list[float]:
    """Each module's vector along its heading, and to the left of it."""
    return [part for local in map(complex.__truediv__, vectors, directions) for part in (local.real, local.imag)]


def lost_with(row: int) -> tuple[int, ...]:
    """A wheel that slips still has a true heading; one whose heading is wrong says nothing true."""
    return (row - 1, row) if row % 2 else (row,)


class PartialFit:
    """As `RigidFit`, without the rows in `left_out`."""

    def __init__(self, points: Sequence[complex], directions: Sequence[complex], left_out: Sequence[int]) -> None:
        self._directions = directions
        axes = [(axis, point) for ahead, point in zip(directions, points) for axis in (ahead, 1j * ahead)]
        self.rows = np.array([(axis.real, axis.imag, (point.conjugate() * axis).imag) for axis, point in axes])
        self.weights = np.ones(len(axes))
        self.weights[list(left_out)] = FAINT
        weighted = self.rows.T * self.weights
        covariance = np.linalg.inv(weighted @ self.rows + 1e-15 * np.eye(3))
        self.gain = covariance @ weighted
        with_x, with_y, variance = covariance[2].tolist()
        self.centre, self.spread = complex(-with_y, with_x) / variance, 1 / variance

    def solve(self, vectors: Sequence[complex]) -> tuple[complex, float]:
        """The origin's motion, and the turn."""
        return self.solve_rows(by_row(vectors, self._directions))

    def solve_rows(self, values: Sequence[float]) -> tuple[complex, float]:
        """The same, from a value for each row."""
        x, y, turn = (self.gain @ values).tolist()
        return complex(x, y), turn


def culprits(
    points: Sequence[complex], directions: Sequence[complex], left_out: Sequence[int], residuals: Sequence[float]
) -> list[int]:
    """The further rows without which the rest agree; none unless they are a clear minority of the modules.

    Each round drops the row whose residual is largest for how well the others can check it (Baarda's data snooping).
    """
    known = {row // 2 for row in left_out}
    most = (len(points) - len(known) - 1) // 2
    measured, found, clear, first = np.array(residuals), list[int](), False, 0.0
    for _ in range(2 * min(most, 3) + 2):
        fit = PartialFit(points, directions, [*left_out, *found])
        rest = (measured - fit.rows @ (fit.gain @ measured)) * fit.weights
        worst = float(np.abs(rest).max())
        first = first or worst
        if worst <= EXPLAINED * first:
            return found if clear else []
        visible = 1 - np.einsum("ij,ji->i", fit.rows, fit.gain)
        scores = rest**2 / np.maximum(visible, CHECKABLE)
        row = int(scores.argmax())
        clear = bool(np.delete(scores, [row, row ^ 1]).max() < TIE * scores[row])
        found += [lost for lost in lost_with(row) if fit.weights[lost] == 1]
        if len({row // 2 for row in found} - known) > most:
            break
    return []
