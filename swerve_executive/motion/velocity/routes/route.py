"""Routes that reach a goal while rolling.

The direction moves along a great circle, either to the goal's, or to its opposite while the size passes
through zero. Every module then turns one way, by less than half a turn. A module that the centre of
rotation all but crosses may instead reverse its wheel.
"""

from __future__ import annotations

import math
from cmath import phase, rect
from typing import NamedTuple

from swerve_executive.motion import tuning
from swerve_executive.motion.geometry import STATIONARY_RATIO
from swerve_executive.motion.goal import Goal, can_straighten
from swerve_executive.motion.profiles import move_duration
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import ZERO, Vector, length, minus, scaled, unit


class Route(NamedTuple):
    sign: float
    """The sign of the size at the goal."""
    wheel_signs: tuple[float, ...]
    """For each module, the sign of its speed at the goal, at size +1."""
    start: Vector
    through_rest: bool
    max_steering_change: float
    """The most that a module turns, rad."""
    reverses_wheel: bool
    ticks: float = 0.0
    """0 until it is timed."""


class Blocked(NamedTuple):
    """No route: this module would meet its end stop."""

    module: int


def find_route(
    robot: RobotModel, now: Setpoint, goal: Goal, sign: float, planned: Route | None = None
) -> Route | Blocked:
    """The route on which the size ends with this sign. Each module keeps its `planned` choice while it can."""
    assert now.direction is not None
    (velocity, spin), (end_velocity, end_spin) = now.direction, scaled(unit(goal.twist), sign)
    senses, most, reverser = [], 0.0, -1
    for index, (axis, heading) in enumerate(zip(robot.modules, now.headings)):
        back = rect(1.0, -heading)
        start, end = ((velocity + spin * axis.arm) * back).real, (end_velocity + end_spin * axis.arm) * back
        if axis.fixed:
            senses.append(math.copysign(1.0, end.real))
            continue
        still = abs(start) < STATIONARY_RATIO
        sense = planned.wheel_signs[index] if planned and still else math.copysign(1.0, start)
        turn = phase(end * sense) if abs(end) > STATIONARY_RATIO else 0.0
        blocked = not axis.min_heading - 1e-7 <= heading + turn <= axis.max_heading + 1e-7
        planned_so = planned is not None and planned.wheel_signs[index] != sense
        if abs(end) > STATIONARY_RATIO and (blocked or planned_so or (not planned and abs(turn) > math.pi / 2)):
            other = turn - math.copysign(math.pi, turn)
            if goal.held:
                welcome = still or reverser in (-1, axis.joint_owner) or abs(other) < 0.02
            else:
                welcome = blocked or can_straighten(axis, (end_velocity, end_spin), heading + other)
            miss = (
                0.0 if still else _miss(robot, now, goal, start, end, move_duration(abs(other), *axis.steering_limits))
            )
            if (
                axis.min_heading - 1e-7 <= heading + other <= axis.max_heading + 1e-7
                and welcome
                and miss <= tuning.REVERSAL_HYSTERESIS**planned_so
            ):
                sense, turn, reverser = -sense, other, reverser if still else axis.joint_owner
            elif blocked:
                return Blocked(index)
        senses.append(sense)
        most = max(most, abs(turn))
    return Route(sign, tuple(senses), now.twist, now.speed * sign < 0.0, most, reverser >= 0)


def steering_window(robot: RobotModel, direction: Vector) -> float:
    """Ticks before zero speed, or after it, in which steering strays no further than `EARLY_STRAY`.

    The size is a × t and the steering's miss at most rate × (T - t), or acceleration × (T - t)² / 2.
    """
    allowed = tuning.EARLY_STRAY * robot.rate * rolling_ticks(robot, ZERO, direction)
    step, bend = robot.max_direction_rate, robot.max_direction_acceleration
    return float(max((6 * allowed / step) ** (1 / 3), (24 * allowed / bend) ** (1 / 4)))


def rolling_ticks(robot: RobotModel, start: Vector, end: Vector) -> float:
    """Ticks for a short straight piece, under the body's and the wheels' acceleration."""
    (v0, w0), (v1, w1) = start, end
    wheels = max(
        [abs(abs(v1 + w1 * a.arm) - abs(v0 + w0 * a.arm)) / a.max_acceleration_while_steering for a in robot.modules]
    )
    return max(wheels, 1.0 / robot.body_ramp_limits(start, minus(end, start))[0])


def _miss(robot: RobotModel, now: Setpoint, goal: Goal, start: float, end: complex, steering_ticks: float) -> float:
    """How far a module's velocity passes from zero, as a share of what a reversal of its wheel may make up."""
    share = _distance(start, end) / goal.policy.near_pole
    if goal.policy.detour_stray == math.inf or share > tuning.REVERSAL_HYSTERESIS:
        return share
    ticks = max(rolling_ticks(robot, now.twist, goal.twist), robot.rate / 2) + steering_ticks
    return max(
        share,
        _distance(start * abs(now.speed), end * length(goal.twist)) * ticks / robot.rate / goal.policy.detour_stray,
    )


def _distance(start: float, end: complex) -> float:
    """From zero to the segment between two velocities."""
    line = end - start
    along = min(max(-start * line.real / max(abs(line) ** 2, 1e-18), 0.0), 1.0)
    return abs(start + along * line)
