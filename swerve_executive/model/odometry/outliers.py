"""Finds the wheel readings that disagree with the rest, and fits the body's motion without them.

The rows of the fit are those of `kinematics/rolling.py`.
"""

from __future__ import annotations

from collections.abc import Sequence

from swerve_executive.model.kinematics.rolling import Contacts, RollingFit, by_row

FAINT = 1e-9  # the weight of a row that is left out: it still decides what no other row does
CHECKABLE = 0.05  # the least share of a row's error that must show in its own residual
EXPLAINED = 0.35  # the culprits must account for all but this share of the worst residual
TIE = 0.9  # another module that accounts for this share as much makes the case unclear


def lost_with(row: int) -> tuple[int, ...]:
    """A wheel that slips still has a true heading; one whose heading is wrong says nothing true."""
    return (row - 1, row) if row % 2 else (row,)


def fit_without(
    contacts: Contacts, points: Sequence[complex], directions: Sequence[complex], left_out: Sequence[int]
) -> RollingFit:
    weights = [weight * FAINT if row in left_out else weight for row, weight in enumerate(contacts.weights)]
    return RollingFit(points, directions, weights, contacts.axle)


def culprits(
    contacts: Contacts,
    points: Sequence[complex],
    directions: Sequence[complex],
    left_out: Sequence[int],
    residuals: Sequence[float],
) -> list[int]:
    """The further rows without which the rest agree; none unless they are a clear minority of the modules.

    Each round drops the row whose residual is largest for how well the others can check it (Baarda's data snooping).
    """
    known = {row // 2 for row in left_out}
    most = (len(points) - len(known) - 1) // 2
    vectors = [ahead * complex(*pair) for ahead, *pair in zip(directions, residuals[::2], residuals[1::2])]
    found, clear, first = list[int](), False, 0.0
    for _ in range(2 * min(most, 3) + 2):
        fit = fit_without(contacts, points, directions, [*left_out, *found])
        errors = by_row(fit.residuals(vectors, *fit.solve(vectors)), directions)
        rest = [abs(error) * weight for error, weight in zip(errors, fit.weights)]
        first = first or max(rest)
        if max(rest) <= EXPLAINED * first:
            return found if clear else []
        scores = [error**2 / max(1 - leverage, CHECKABLE) for error, leverage in zip(rest, fit.leverages())]
        row = scores.index(max(scores))
        clear = max(score for other, score in enumerate(scores) if other // 2 != row // 2) < TIE * scores[row]
        found += [lost for lost in lost_with(row) if lost not in left_out and lost not in found]
        if len({row // 2 for row in found} - known) > most:
            break
    return []
