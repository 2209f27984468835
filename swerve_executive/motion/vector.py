"""Vector arithmetic on twists.

A `Vector` is a twist as a pair, both in m/s: the velocity of the modules' centroid as a complex number x + iy, and the
yaw rate times the modules' root mean square distance from that centroid. The code calls these `velocity` and `spin`.
The vector's length is then the root mean square of the module speeds, which weighs driving and turning alike.
"""

from __future__ import annotations

import math

Vector = tuple[complex, float]
ZERO: Vector = (0j, 0.0)
FORWARD: Vector = (1 + 0j, 0.0)
LEFT: Vector = (1j, 0.0)
SPIN: Vector = (0j, 1.0)


def dot(a: Vector, b: Vector) -> float:
    return (a[0] * b[0].conjugate()).real + a[1] * b[1]


def length(a: Vector) -> float:
    return math.hypot(abs(a[0]), a[1])


def distance(a: Vector, b: Vector) -> float:
    return math.hypot(abs(a[0] - b[0]), a[1] - b[1])


def scaled(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor


def plus(a: Vector, b: Vector, factor: float = 1.0) -> Vector:
    """Return a + factor × b."""
    return a[0] + b[0] * factor, a[1] + b[1] * factor


def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1]


def unit(a: Vector) -> Vector:
    """Return the direction of a vector, or zero for a zero vector."""
    velocity, spin = a
    norm = math.hypot(abs(velocity), spin)
    return (velocity / norm, spin / norm) if norm > 1e-150 else ZERO


def arc(start: Vector, end: Vector) -> tuple[Vector, float]:
    """Return the great circle between two directions: its unit tangent at `start`, and its angle (rad)."""
    along = dot(start, end)
    across = plus(end, start, -along)
    width = length(across)
    return (scaled(across, 1 / width) if width > 1e-12 else ZERO), math.atan2(width, along)
