"""A line of straight edges with its corners rounded.

Each knot's change of tangent is spread over a width either side of it, in the shape of (1 − x²)². The widths are the
greatest that keep the curve near the line. Spreads add up, so close poses become one smooth curve, a lone corner is
rounded, and a straight edge stays exactly straight.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.route import Knot
from swerve_executive.motion.path.vehicle import Floats, lengths

CORNER_CUT = 5 / 32
"""A lone corner is cut by this × its width × the change of its unit tangent."""


class Curve:
    """A function of `along`, the distance along the line. Past its ends it goes straight on."""

    def __init__(self, knots: Sequence[Knot], widths: Sequence[float]) -> None:
        """`widths` has an entry for each knot but the first and the last."""
        table = np.array([knot[:4] for knot in knots])
        tangents = np.diff(table[:, :3], axis=0) / np.diff(table[:, 3])[:, None]
        self.start, self.start_along, self.start_tangent = table[0, :3], table[0, 3], tangents[0]
        self.along, self.bends, self.widths = table[1:-1, 3], np.diff(tangents, axis=0), np.array(widths)

    def at(self, along: Floats) -> tuple[Floats, Floats]:
        """The places, and their derivatives."""
        first = int(self.along.searchsorted(along.min())) - tuning.NEIGHBOURS - 1
        near = slice(max(first, 0), int(self.along.searchsorted(along.max())) + tuning.NEIGHBOURS + 1)
        passed, bends, widths = slice(0, near.start), self.bends[near], self.widths[near]
        beyond = along[:, None] - self.along[near]
        x = np.minimum(np.maximum(beyond / widths, -1.0), 1.0)
        square = x * x
        tangent = self.start_tangent + self.bends[passed].sum(0)
        start = self.start - (self.along[passed] - self.start_along) @ self.bends[passed]
        places = start + (along - self.start_along)[:, None] * tangent
        places += (np.maximum(beyond, 0.0) + widths * _cut(abs(x))) @ bends
        return places, tangent + (0.5 + x * (15 / 16 + square * (3 / 16 * square - 5 / 8))) @ bends


def rounding(knots: Sequence[Knot], cut: float, exact_start: bool) -> list[float]:
    """The widths that leave the line by at most `cut` metres, and end on its last knot."""
    if len(knots) < 3:
        return []
    line = Curve(knots, ())
    along, count = line.along, len(line.along)
    others = np.arange(count)[:, None] + np.arange(-min(tuning.NEIGHBOURS, count), min(tuning.NEIGHBOURS, count) + 1)
    exists, others = (others >= 0) & (others < count), others.clip(0, count - 1)
    apart, bends = np.where(exists, abs(along[others] - along[:, None]), np.inf), line.bends[others]

    def strays(widths: Floats) -> Floats:
        return lengths(((widths * _cut(np.minimum(apart / widths, 1.0)))[:, None, :] @ bends)[:, 0])

    def fit(widths: Floats) -> Floats:
        return np.asarray(strays(widths[:, None]) <= cut * np.interp(widths / cut, *tuning.THRIFT))

    high = np.minimum(np.minimum(apart[:, 0], apart[:, -1]), knots[-1].along - along)
    if exact_start:
        high = np.minimum(high, along - knots[0].along)
    low = np.minimum(high, cut)
    low = np.where(fit(high), high, low)
    for _ in range(8):
        middle = np.sqrt(low * high)
        fits = fit(middle)
        low, high = np.where(fits, middle, low), np.where(fits, high, middle)
    widths = (low[others] + tuning.WIDENING * apart).min(1)
    for _ in range(3):
        excess = np.maximum(strays(widths[others]) / cut, 1.0)
        widths = widths / np.where(apart < widths[:, None], excess[others], 1.0).max(1)
    return [float(width) for width in widths]


def _cut(x: Floats) -> Floats:
    """How far a corner of unit width and unit change of tangent is from its line, `x` from the knot."""
    square = x * x
    return (5 - 16 * x + square * (15 + square * (square - 5))) / 32
