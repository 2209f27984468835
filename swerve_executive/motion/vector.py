"""Vector arithmetic on twists.

A `Vector` is a twist as a pair, both in m/s: the velocity of the modules' centroid as a complex number x + iy, and the
yaw rate times the modules' root mean square distance from that centroid. The code calls these `velocity` and `spin`.
The vector's length is then the root mean square of the module speeds, which weighs driving and turning alike.
"""

from __future__ import annotations

from math import atan2, cos, hypot, sin

Vector = tuple[complex, float]
ZERO: Vector = (0j, 0.0)
FORWARD: Vector = (1 + 0j, 0.0)
LEFT: Vector = (1j, 0.0)
SPIN: Vector = (0j, 1.0)


def dot(a: Vector, b: Vector) -> float:
    return (a[0] * b[0].conjugate()).real + a[1] * b[1]


def length(a: Vector) -> float:
    return hypot(abs(a[0]), a[1])


def distance(a: Vector, b: Vector) -> float:
    return hypot(abs(a[0] - b[0]), a[1] - b[1])


def scaled(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor


def plus(a: Vector, b: Vector, factor: float = 1.0) -> Vector:
    """Return a + factor × b."""
    return a[0] + b[0] * factor, a[1] + b[1] * factor


def mixed(a: Vector, a_factor: float, b: Vector, b_factor: float) -> Vector:
    """Return a_factor × a + b_factor × b."""
    return a[0] * a_factor + b[0] * b_factor, a[1] * a_factor + b[1] * b_factor


def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1]


def unit(a: Vector) -> Vector:
    """Return the direction of a vector, or zero for a zero vector."""
    velocity, spin = a
    norm = hypot(abs(velocity), spin)
    return (velocity / norm, spin / norm) if norm > 1e-150 else ZERO


def turned(start: Vector, tangent: Vector, angle: float) -> Vector:
    """Return the direction at an angle (rad) along the great circle that leaves `start` along a unit tangent."""
    return mixed(start, cos(angle), tangent, sin(angle))


def arc(start: Vector, end: Vector) -> tuple[Vector, float]:
    """Return the great circle between two directions: its unit tangent at `start`, and its angle (rad)."""
    along = dot(start, end)
    velocity, spin = end[0] - start[0] * along, end[1] - start[1] * along
    width = hypot(abs(velocity), spin)
    return ((velocity / width, spin / width) if width > 1e-12 else ZERO), atan2(width, along)
