"""A small quadratic programme solver: the point nearest to a target, in three variables, within slabs and discs.

It uses Goldfarb and Idnani's dual method: start at the target, and add the most violated constraint until none is
violated. A disc is added as its tangent plane. The number of rounds is bounded.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

Point = tuple[float, float, float]
Slab = tuple[float, float, float, float]
"""The constraint |offset + (a, b, c) · x| ≤ 1, given as (offset, a, b, c)."""
Disc = tuple[complex, complex, complex, complex]
"""The same constraint with complex coefficients."""

MAX_ROUNDS = 12
TOLERANCE = 0.004
"""Constraints that are added are met with this to spare, so that tangents to a disc soon end inside it."""


def nearest(target: Point, constraints: Sequence[Slab | Disc]) -> Point | None:
    """Return the feasible point nearest to the target; None if the constraints conflict or the rounds run out."""
    x, y, z = target
    active: list[Point] = []
    multipliers: list[float] = []
    for _ in range(MAX_ROUNDS):
        worst, violated = 1.0, None
        for constraint in constraints:
            offset, a, b, c = constraint
            if (violation := abs(offset + a * x + b * y + c * z)) > worst:
                worst, violated = violation, constraint
        if violated is None:
            return (x, y, z) if math.isfinite(x + y + z) else None
        offset, a, b, c = violated
        outward = ((offset + a * x + b * y + c * z) / worst).conjugate()
        along_x, along_y, along_z = (a * outward).real, (b * outward).real, (c * outward).real
        if (scale := math.hypot(along_x, along_y, along_z)) < 1e-12:
            return None
        normal = (along_x / scale, along_y / scale, along_z / scale)
        move = _add(normal, (worst - 1.0 + TOLERANCE) / scale, active, multipliers)
        if move is None:
            return None
        x, y, z = x + move[0], y + move[1], z + move[2]
    return None


def _add(normal: Point, excess: float, active: list[Point], multipliers: list[float]) -> Point | None:
    """Return the move along the active constraints that satisfies a new one.

    Drop those whose multiplier falls to zero.
    """
    if not active:
        active.append(normal)
        multipliers.append(excess)
        return -excess * normal[0], -excess * normal[1], -excess * normal[2]
    x = y = z = multiplier = 0.0
    for _ in range(4):
        free, shares = _split(normal, active)
        room = _dot(free, normal)
        full = excess / room if room > 1e-12 else math.inf
        partial, leaving = math.inf, -1
        for index, share in enumerate(shares):
            if share > 1e-12 and multipliers[index] / share < partial:
                partial, leaving = multipliers[index] / share, index
        stride = full if full < partial else partial
        if stride == math.inf:
            return None
        x, y, z = x - stride * free[0], y - stride * free[1], z - stride * free[2]
        for index, share in enumerate(shares):
            multipliers[index] -= stride * share
        multiplier, excess = multiplier + stride, excess - stride * room
        if full <= partial:
            active.append(normal)
            multipliers.append(multiplier)
            return x, y, z
        del active[leaving], multipliers[leaving]
    return None


def _split(normal: Point, active: Sequence[Point]) -> tuple[Point, tuple[float, ...]]:
    """Split a vector into its part at right angles to the active normals, and its coefficient on each of them."""
    if not active:
        return normal, ()
    first = active[0]
    if len(active) == 1:
        share = _dot(normal, first)
        return (normal[0] - share * first[0], normal[1] - share * first[1], normal[2] - share * first[2]), (share,)
    second = active[1]
    edge = _cross(first, second)
    third = active[2] if len(active) == 3 else edge
    volume = _dot(edge, third)
    shares = (_dot(normal, _cross(second, third)) / volume, _dot(normal, _cross(third, first)) / volume)
    rest = _dot(normal, edge) / volume
    if len(active) == 3:
        return (0.0, 0.0, 0.0), (*shares, rest)
    return (rest * edge[0], rest * edge[1], rest * edge[2]), shares


def _dot(a: Point, b: Point) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def _cross(a: Point, b: Point) -> Point:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
