"""A polyline with its corners rounded.

The change of tangent at each vertex is spread over a width on either side of it, in the shape of (1 − x²)². The widths
are the greatest that keep the curve near the polyline. The spreads add up, so close poses become one smooth curve, a
lone corner is rounded, and a straight edge stays exactly straight.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from swerve_executive.motion.limits.path_bounds import Floats
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.polyline import Vertex
from swerve_executive.motion.path.space import Triple, lengths

LONE_CORNER_CUT = 5 / 32
"""A lone corner is cut by this, times its width, times the change of its unit tangent."""
NEIGHBOURS = 16
"""No corner is spread past this many vertices, which bounds the work."""


class Curve:
    """A function of the arc length along the polyline. Past its ends it goes straight on."""

    def __init__(self, vertices: Sequence[Vertex], widths: Sequence[float]) -> None:
        """`widths` has an entry (m) for each vertex but the first and the last."""
        table = np.array([vertex[:4] for vertex in vertices])
        tangents = np.diff(table[:, :3], axis=0) / np.diff(table[:, 3])[:, None]
        self.start, self.start_arc_length, self.start_tangent = table[0, :3], table[0, 3], tangents[0]
        self.corners, self.turns, self.widths = table[1:-1, 3], np.diff(tangents, axis=0), np.array(widths)
        """For each corner: its arc length, its change of the unit tangent, and its width."""
        self._edges = np.column_stack([table[:-1, 3], table[:-1, :3], tangents])

    def at(self, arc_lengths: Floats) -> tuple[Floats, Floats]:
        """The curve's points, and their derivatives."""
        first = int(self.corners.searchsorted(arc_lengths.min())) - NEIGHBOURS - 1
        near = slice(max(first, 0), int(self.corners.searchsorted(arc_lengths.max())) + NEIGHBOURS + 1)
        passed, turns, widths = slice(0, near.start), self.turns[near], self.widths[near]
        beyond = arc_lengths[:, None] - self.corners[near]
        x = np.minimum(np.maximum(beyond / widths, -1.0), 1.0)
        square = x * x
        tangent = self.start_tangent + self.turns[passed].sum(0)
        start = self.start - (self.corners[passed] - self.start_arc_length) @ self.turns[passed]
        points = start + (arc_lengths - self.start_arc_length)[:, None] * tangent
        points += (np.maximum(beyond, 0.0) + widths * _cut(abs(x))) @ turns
        return points, tangent + (0.5 + x * (15 / 16 + square * (3 / 16 * square - 5 / 8))) @ turns

    def at_one(self, arc_length: float) -> tuple[Triple, Triple]:
        """`at`, for one arc length. The tracker calls it in each tick, where NumPy would take twice as long."""
        corners, edges, spreads, spread_starts, spread_ends = self._as_lists
        start, x, y, z, dx, dy, dz = edges[bisect_right(corners, arc_length)]
        x, y, z = x + dx * (arc_length - start), y + dy * (arc_length - start), z + dz * (arc_length - start)
        near = spreads[bisect_right(spread_ends, arc_length) : bisect_right(spread_starts, arc_length)]
        for corner, width, turn_x, turn_y, turn_z in near:
            if (share := abs(arc_length - corner) / width) < 1.0:
                square = share * share
                cut = width * (5.0 - 16.0 * share + square * (15.0 + square * (square - 5.0))) / 32.0
                bend = 0.5 - share * (15 / 16 + square * (3 / 16 * square - 5 / 8))
                bend = bend if arc_length < corner else -bend
                x, y, z = x + cut * turn_x, y + cut * turn_y, z + cut * turn_z
                dx, dy, dz = dx + bend * turn_x, dy + bend * turn_y, dz + bend * turn_z
        return (x, y, z), (dx, dy, dz)

    @cached_property
    def _as_lists(self) -> tuple[list[float], list[list[float]], list[list[float]], list[float], list[float]]:
        """The corners; each edge's arc length, start and tangent; and each corner with its width and its turn.

        Then, for each corner, where the spreads from it onward begin, and where those up to it end.
        """
        corners, widths = self.corners, self.widths
        return (
            corners.tolist(),
            self._edges.tolist(),
            np.column_stack([corners, widths, self.turns]).tolist(),
            np.minimum.accumulate((corners - widths)[::-1])[::-1].tolist(),
            np.maximum.accumulate(corners + widths).tolist(),
        )


def corner_widths(vertices: Sequence[Vertex], cut: float, exact_start: bool) -> list[float]:
    """The widths with which the curve leaves the polyline by at most `cut` metres, and ends on its last vertex."""
    if len(vertices) < 3:
        return []
    line = Curve(vertices, ())
    corners, count = line.corners, len(line.corners)
    others = np.arange(count)[:, None] + np.arange(-min(NEIGHBOURS, count), min(NEIGHBOURS, count) + 1)
    exists, others = (others >= 0) & (others < count), others.clip(0, count - 1)
    apart, turns = np.where(exists, abs(corners[others] - corners[:, None]), np.inf), line.turns[others]

    def deviations(widths: Floats) -> Floats:
        return lengths(((widths * _cut(np.minimum(apart / widths, 1.0)))[:, None, :] @ turns)[:, 0])

    def fit(widths: Floats) -> Floats:
        return np.asarray(deviations(widths[:, None]) <= cut * np.interp(widths / cut, *tuning.CUT_BY_WIDTH))

    high = np.minimum(np.minimum(apart[:, 0], apart[:, -1]), vertices[-1].arc_length - corners)
    if exact_start:
        high = np.minimum(high, corners - vertices[0].arc_length)
    low = np.minimum(high, cut)
    low = np.where(fit(high), high, low)
    for _ in range(8):
        middle = np.sqrt(low * high)
        fits = fit(middle)
        low, high = np.where(fits, middle, low), np.where(fits, high, middle)
    widths = (low[others] + tuning.WIDENING * apart).min(1)
    for _ in range(3):
        excess = np.maximum(deviations(widths[others]) / cut, 1.0)
        widths = widths / np.where(apart < widths[:, None], excess[others], 1.0).max(1)
    return [float(width) for width in widths]


def _cut(x: Floats) -> Floats:
    """How far a corner of unit width and unit change of tangent is from its polyline, `x` from the vertex."""
    square = x * x
    return (5 - 16 * x + square * (15 + square * (square - 5))) / 32
