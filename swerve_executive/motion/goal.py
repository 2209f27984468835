"""The twist to aim at: a command made to fit the robot's speed limits, its pivots and its end stops."""

from __future__ import annotations

import math
from cmath import phase, rect
from collections.abc import Sequence
from typing import NamedTuple

from swerve_executive.motion.chassis import Axis, Chassis
from swerve_executive.motion.profile import clamp
from swerve_executive.motion.vector import ZERO, Vector, dot, length, plus, scaled, unit

FREE = 1e-9
"""At size 1, a module this slow is at the centre of rotation, and may point anywhere."""
PIVOT_SNAP = 0.004
"""m/s. A goal this near to a pivot on a wheel becomes that pivot, which spares the wheel a swing."""
PIVOT_SNAP_SHARE = 0.1
"""That changes no goal by more than this share."""
PAST_STOP = math.radians(2.0) + 1e-6
"""A heading this far past an end stop is served by the nearest twist in reach."""


class Goal(NamedTuple):
    twist: Vector = ZERO
    step: Vector = ZERO
    """How far it has moved since the last tick, where the command changes steadily."""
    held: bool = True
    """False while each message brings a new command."""


def snap_to_pivot(chassis: Chassis, twist: Vector) -> Vector:
    velocity, spin = twist
    speeds = [abs(velocity + spin * arm) for arm in chassis.arms]
    if min(speeds) > 2 * PIVOT_SNAP:
        return twist
    pivot = unit((-chassis.arms[speeds.index(min(speeds))], 1.0))
    near = scaled(pivot, dot(twist, pivot))
    if length(plus(twist, near, -1.0)) > min(PIVOT_SNAP, PIVOT_SNAP_SHARE * length(twist)):
        return twist
    return scaled(near, 1.0 / max(1.0, chassis.load(near)))


def solutions(axis: Axis, moving: complex, near: float, margin: float = 1e-9) -> list[float]:
    """The headings around `near`, nearest first, at which a wheel rolls along a velocity or against it."""
    nearest = near + math.remainder(phase(moving) - near, math.pi)
    other = math.copysign(math.pi, near - nearest)
    return [h for h in (nearest, nearest + other, nearest - other) if axis.low - margin <= h <= axis.high + margin]


def out_of_reach(chassis: Chassis, twist: Vector, headings: Sequence[float]) -> list[int]:
    """The modules whose end stops leave them no heading for a twist."""
    velocity, spin = unit(twist)
    return [
        index
        for index, (axis, heading) in enumerate(zip(chassis.axes, headings))
        if axis.high - axis.low < math.pi
        and abs(moving := velocity + spin * axis.arm) > FREE
        and not solutions(axis, moving, min(max(heading, axis.low), axis.high))
    ]


def at_stops(chassis: Chassis, twist: Vector) -> list[list[float]]:
    """Sets of headings from which to serve a twist that is just out of reach: the nearer stops, the upper, the lower."""
    options = []
    for axis in chassis.axes:
        moving = twist[0] + twist[1] * axis.arm
        exact = solutions(axis, moving, clamp(0.0, axis.low, axis.high))
        stops = sorted((axis.high, axis.low), key=lambda stop: exact or abs(math.remainder(phase(moving) - stop, math.pi)))
        options.append(exact[:1] * 3 or [stops[0], axis.high, axis.low])
    return [list(headings) for headings in zip(*options)]


def nearest_in_reach(chassis: Chassis, twist: Vector, headings: Sequence[float]) -> Vector | None:
    """The nearest twist for which every module's nearest heading is inside its end stops.

    Holding a module at its stop confines the twist to a plane, so the result lies in one plane or in two.
    """
    normals = [n for axis, heading in zip(chassis.axes, headings) if (n := _wall(axis, twist, heading))]
    if not normals:
        return twist
    candidates = [plus(twist, normal, -dot(twist, normal)) for normal in normals]
    first, on_first = min(zip(normals, candidates), key=lambda pair: length(pair[1]))
    for axis, heading in zip(chassis.axes, headings):
        if other := _wall(axis, on_first, heading):
            second = unit(plus(other, first, -dot(other, first)))
            candidates.append(plus(on_first, second, -dot(on_first, second)))
    for near in sorted([on_first, *candidates[len(normals) :]], key=length, reverse=True):
        if not any(_wall(axis, near, heading) for axis, heading in zip(chassis.axes, headings)):
            return scaled(near, 1.0 / max(1.0, chassis.load(near)))
    return None


def _wall(axis: Axis, twist: Vector, heading: float) -> Vector | None:
    """The unit normal of the plane of twists that hold a module at the stop which this twist would pass."""
    moving = twist[0] + twist[1] * axis.arm
    wanted = heading + math.remainder(phase(moving) - heading, math.pi)
    if axis.low - 1e-9 <= wanted <= axis.high + 1e-9 or abs(moving) <= FREE * length(twist):
        return None
    left = 1j * rect(1.0, axis.high if wanted > axis.high else axis.low)
    return unit((left, (left * axis.arm.conjugate()).real))
