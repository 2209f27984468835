"""The twist to aim at, and the headings that serve it."""

from __future__ import annotations

import math
from cmath import phase
from typing import NamedTuple

from swerve_executive.motion import tuning
from swerve_executive.motion.geometry import ModuleModel
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.vector import ZERO, Vector, dot, length, plus, scaled


class Goal(NamedTuple):
    twist: Vector = ZERO
    acceleration: Vector = ZERO
    """How far it has moved since the last tick, where the command changes steadily."""
    held: bool = True
    """False while each message brings a new command."""
    travel: complex = 0j
    """Where the robot is to spin along a straight line, its velocity along that line (m/s, base frame); else zero."""

    @property
    def policy(self) -> tuning.Policy:
        return tuning.HELD if self.held else tuning.STREAM


def snap_to_pivot(robot: RobotModel, goal: Goal) -> Goal:
    velocity, spin = twist = goal.twist
    if robot.axle_spin or abs(velocity) - abs(spin) * robot.longest_arm > 2 * tuning.PIVOT_SNAP or twist == ZERO:
        return goal
    speeds = [abs(velocity + spin * arm) for arm in robot.arms]
    if min(speeds) > 2 * tuning.PIVOT_SNAP:
        return goal
    pivot = robot.pivots[speeds.index(min(speeds))]
    near = robot.within_speed_limits(scaled(pivot, dot(twist, pivot)))
    if length(plus(twist, near, -1.0)) > min(tuning.PIVOT_SNAP, tuning.PIVOT_SNAP_SHARE * length(twist)):
        return goal
    return goal._replace(twist=near, acceleration=ZERO)


def headings_for(axis: ModuleModel, moving: complex, near: float, margin: float = 1e-8) -> list[float]:
    """The headings around `near`, nearest first, at which a wheel rolls along a velocity or against it."""
    nearest = near + math.remainder(phase(moving) - near, math.pi)
    other = math.copysign(math.pi, near - nearest)
    return [
        h
        for h in (nearest, nearest + other, nearest - other)
        if axis.min_heading - margin <= h <= axis.max_heading + margin
    ]


def can_straighten(axis: ModuleModel, direction: Vector, heading: float) -> bool:
    """Whether a module stays inside its end stops while the twist's spin falls to zero."""
    velocity, spin = direction
    return (
        abs(velocity) < tuning.TRAVELLING
        or axis.min_heading <= heading + phase(velocity / (velocity + spin * axis.arm)) <= axis.max_heading
    )


def is_spin(robot: RobotModel, twist: Vector) -> bool:
    """Whether a twist turns the robot on the spot: about the base's origin, or about the middle of a fixed axle."""
    velocity = twist[0] + twist[1] * robot.base_arm
    return abs(velocity.real if robot.axle_spin else velocity) < 0.01 * abs(twist[1])
