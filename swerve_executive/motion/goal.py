"""The goal twist that the velocity controller aims at, and the module headings that match a twist."""

from __future__ import annotations

import math
from cmath import phase
from dataclasses import dataclass

from swerve_executive.motion import tuning
from swerve_executive.motion.geometry import ModuleModel
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.vector import ZERO, Vector, dot, length, plus, scaled


@dataclass(slots=True)
class Goal:
    """The twist to aim at, and how the command behind it is changing."""

    twist: Vector = ZERO
    acceleration: Vector = ZERO
    """The change of the twist since the last tick, where the command changes steadily."""
    held: bool = True
    """True for a constant command, and False for a stream, in which each message brings a new command."""
    travel: complex = 0j
    """Where the robot is to spin along a straight line, its velocity along that line (m/s, base frame); else zero."""

    def moved_to(self, twist: Vector) -> Goal:
        """Return the goal with another twist, to which the command's acceleration no longer applies."""
        return Goal(twist, ZERO, self.held, self.travel)

    @property
    def policy(self) -> tuning.Policy:
        return tuning.HELD if self.held else tuning.STREAM


def snap_to_pivot(robot: RobotModel, goal: Goal) -> Goal:
    """Move a centre of rotation that is almost on a module exactly onto it, so that this module need not steer."""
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
    return goal.moved_to(near)


def headings_for(module: ModuleModel, velocity: complex, near: float, margin: float = 1e-8) -> list[float]:
    """Return the headings inside the end stops that roll a wheel along a velocity or against it, nearest first."""
    nearest = near + math.remainder(phase(velocity) - near, math.pi)
    other = math.copysign(math.pi, near - nearest)
    return [
        h
        for h in (nearest, nearest + other, nearest - other)
        if module.min_heading - margin <= h <= module.max_heading + margin
    ]


def can_straighten(module: ModuleModel, direction: Vector, heading: float) -> bool:
    """Return whether a module stays inside its end stops while the twist's spin falls to zero."""
    velocity, spin = direction
    return (
        abs(velocity) < tuning.TRAVELLING
        or module.min_heading <= heading + phase(velocity / (velocity + spin * module.arm)) <= module.max_heading
    )


def is_spin(robot: RobotModel, twist: Vector) -> bool:
    """Whether a twist turns the robot on the spot: about the base's origin, or about the middle of a fixed axle."""
    velocity, spin = twist
    velocity += spin * robot.base_arm
    return abs(velocity.real if robot.axle_spin else velocity) < 0.01 * abs(spin)
