"""The twist to aim at, and the headings that serve it."""

from __future__ import annotations

import math
from cmath import phase
from typing import NamedTuple

from swerve_executive.motion.chassis import Axis, Chassis
from swerve_executive.motion.vector import ZERO, Vector, dot, length, plus, scaled, unit

FREE = 1e-9
"""At size 1, a module this slow is at the centre of rotation, and may point anywhere."""
PIVOT_SNAP = 0.004
"""m/s. A goal this near to a pivot on a wheel becomes that pivot, which spares the wheel a swing."""
PIVOT_SNAP_SHARE = 0.1
"""That changes no goal by more than this share."""
TRAVELLING = 0.1
"""A direction with less translation than this is a spin, which says nothing of where the robot goes next."""


class Goal(NamedTuple):
    twist: Vector = ZERO
    step: Vector = ZERO
    """How far it has moved since the last tick, where the command changes steadily."""
    held: bool = True
    """False while each message brings a new command."""


def snap_to_pivot(chassis: Chassis, goal: Goal) -> Goal:
    velocity, spin = twist = goal.twist
    if abs(velocity) - abs(spin) * chassis.longest_arm > 2 * PIVOT_SNAP or twist == ZERO:
        return goal
    speeds = [abs(velocity + spin * arm) for arm in chassis.arms]
    if min(speeds) > 2 * PIVOT_SNAP:
        return goal
    pivot = unit((-chassis.arms[speeds.index(min(speeds))], 1.0))
    near = scaled(pivot, dot(twist, pivot))
    if length(plus(twist, near, -1.0)) > min(PIVOT_SNAP, PIVOT_SNAP_SHARE * length(twist)):
        return goal
    return Goal(scaled(near, 1.0 / max(1.0, chassis.load(near))), ZERO, goal.held)


def solutions(axis: Axis, moving: complex, near: float, margin: float = 1e-8) -> list[float]:
    """The headings around `near`, nearest first, at which a wheel rolls along a velocity or against it."""
    nearest = near + math.remainder(phase(moving) - near, math.pi)
    other = math.copysign(math.pi, near - nearest)
    return [h for h in (nearest, nearest + other, nearest - other) if axis.low - margin <= h <= axis.high + margin]


def can_straighten(axis: Axis, direction: Vector, heading: float) -> bool:
    """Whether a module stays inside its end stops while the twist's spin falls to zero."""
    velocity, spin = direction
    return (
        abs(velocity) < TRAVELLING or axis.low <= heading + phase(velocity / (velocity + spin * axis.arm)) <= axis.high
    )
