"""Poses that are far apart on a gentle curve. A robot that faces its way would have to slow for each as a corner."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.vehicle import Triple


def bulge(places: Sequence[Triple], tolerance: float) -> list[Triple]:
    """Places between the middle two of four, on a cubic through them; none where that leaves their edge too far."""
    before, start, end, after = (complex(x, y) for x, y, _ in places)
    edge = end - start
    leaves, arrives = _half_turn(edge, start - before, -1), _half_turn(edge, after - end, 1)
    leaves, arrives = (
        leaves if leaves is not None else arrives or 0.0,
        arrives if arrives is not None else leaves or 0.0,
    )
    height = abs(edge) * (abs(leaves) + abs(arrives)) / 8
    count = math.ceil(math.sqrt(height / (tuning.THINNING * tolerance))) if height <= tuning.BULGE * tolerance else 0
    found = []
    for t in (step / count for step in range(1, count)):
        point = start + edge * complex(t, -t * (1 - t) * (leaves * (1 - t) + arrives * t))
        found.append((point.real, point.imag, places[1][2] + t * (places[2][2] - places[1][2])))
    return found


def _half_turn(edge: complex, other: complex, side: int) -> float | None:
    """This edge's part of the turn to its neighbour, in rad to the left; None at a sharp corner, or an end."""
    turn = side * cmath.phase(other * edge.conjugate())
    return turn * abs(edge) / (abs(edge) + abs(other)) if other and abs(turn) <= tuning.GENTLE else None
