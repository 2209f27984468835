"""Adds points between poses that lie far apart on a gentle curve.

Without them, a robot that faces along its path would have to slow down for each pose as for a corner.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.space import Triple


def interpolated(points: Sequence[Sequence[float]], tolerance: float) -> list[Triple]:
    """Evenly spaced points between the middle two of four, on a cubic; none where that leaves their edge too far."""
    before, start, end, after = (complex(x, y) for x, y, _ in points)
    edge = end - start
    first, last = half_corner(edge, start - before, -1), half_corner(edge, after - end, 1)
    leaves, arrives = first if first is not None else last or 0.0, last if last is not None else first or 0.0
    height = abs(edge) * (abs(leaves) + abs(arrives)) / 8
    if height > tuning.SPLINE_SHARE * tolerance:
        return []
    count, found = math.ceil(math.sqrt(height / (tuning.THINNING * tolerance))), []
    for t in (step / count for step in range(1, count)):
        point = start + edge * complex(t, -t * (1 - t) * (leaves * (1 - t) + arrives * t))
        found.append((point.real, point.imag, points[1][2] + t * (points[2][2] - points[1][2])))
    return found


def half_corner(edge: complex, other: complex, side: int) -> float | None:
    """This edge's part of the turn to its neighbour, in rad to the left; None at a sharp corner or at an end.

    `side` is 1 where the neighbour follows the edge, and -1 where it comes before it.
    """
    turn = side * cmath.phase(other * edge.conjugate())
    return turn * abs(edge) / (abs(edge) + abs(other)) if other and abs(turn) <= tuning.GENTLE_CORNER else None
