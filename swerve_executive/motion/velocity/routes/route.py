"""Finding a route that reaches the goal while the robot rolls.

The direction moves along a great circle, either to the goal's direction, or to its opposite while the speed passes
through zero. Every module then steers one way, by less than half a turn. A module that the centre of rotation almost
crosses may reverse its wheel instead.
"""

from __future__ import annotations

import math
from cmath import phase, rect
from dataclasses import dataclass
from typing import NamedTuple

from swerve_executive.motion import tuning
from swerve_executive.motion.geometry import STATIONARY_RATIO
from swerve_executive.motion.goal import Goal, can_straighten
from swerve_executive.motion.profiles import move_duration
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import ZERO, Vector, length, minus, scaled, unit


@dataclass(slots=True)
class Route:
    """One way to the goal without stopping."""

    sign: float
    """The sign of the speed at the goal."""
    wheel_signs: tuple[float, ...]
    """For each module, the sign of its speed ratio at the goal."""
    start: Vector
    """The twist from which the route was planned."""
    through_rest: bool
    """Whether the speed passes through zero."""
    max_steering_change: float
    """The largest angle (rad) that a module steers."""
    reverses_wheel: bool
    ticks: float = 0.0
    """The predicted duration; 0 for a route that has not been timed."""
    bulge: float = 0.0
    """From 0, the straight line between the two twists, to 1, the spiral on which the speed changes evenly."""


class Blocked(NamedTuple):
    """No route: this module would meet its end stop."""

    module: int


def find_route(
    robot: RobotModel, now: Setpoint, goal: Goal, sign: float, planned: Route | None = None
) -> Route | Blocked:
    """Return the route on which the speed ends with this sign. Each module keeps its `planned` choice while it can."""
    assert now.direction is not None
    (velocity, spin), (end_velocity, end_spin) = now.direction, scaled(unit(goal.twist), sign)
    wheel_signs, largest_turn, reversing_joint = [], 0.0, -1
    modules, headings = robot.modules, now.headings
    for index in robot.indices:
        module, heading = modules[index], headings[index]
        to_module = rect(1.0, -heading)
        start = ((velocity + spin * module.arm) * to_module).real
        end = (end_velocity + end_spin * module.arm) * to_module
        if module.fixed:
            wheel_signs.append(math.copysign(1.0, end.real))
            continue
        at_centre = abs(start) < STATIONARY_RATIO
        wheel_sign = planned.wheel_signs[index] if planned and at_centre else math.copysign(1.0, start)
        arrives = abs(end) > STATIONARY_RATIO
        turn = phase(end * wheel_sign) if arrives else 0.0
        blocked = not module.min_heading - 1e-7 <= heading + turn <= module.max_heading + 1e-7
        reversal_planned = planned is not None and planned.wheel_signs[index] != wheel_sign
        if arrives and (blocked or reversal_planned or (not planned and abs(turn) > math.pi / 2)):
            reversed_turn = turn - math.copysign(math.pi, turn)
            if goal.held:
                may_reverse = at_centre or reversing_joint in (-1, module.joint_owner) or abs(reversed_turn) < 0.02
            else:
                may_reverse = blocked or can_straighten(module, (end_velocity, end_spin), heading + reversed_turn)
            cost = (
                0.0
                if at_centre
                else _reversal_cost(
                    robot, now, goal, start, end, move_duration(abs(reversed_turn), *module.steering_limits)
                )
            )
            if (
                module.min_heading - 1e-7 <= heading + reversed_turn <= module.max_heading + 1e-7
                and may_reverse
                and cost <= tuning.REVERSAL_HYSTERESIS**reversal_planned
            ):
                wheel_sign = -wheel_sign
                turn = reversed_turn
                reversing_joint = reversing_joint if at_centre else module.joint_owner
            elif blocked:
                return Blocked(index)
        wheel_signs.append(wheel_sign)
        if abs(turn) > largest_turn:
            largest_turn = abs(turn)
    return Route(sign, tuple(wheel_signs), now.twist, now.speed * sign < 0.0, largest_turn, reversing_joint >= 0)


def steering_window(robot: RobotModel, direction: Vector) -> float:
    """Return the ticks before zero speed, or after it, in which steering deviates by under `REVERSAL_DEVIATION`.

    The deviation integrates the speed, a × t, times the steering error, which is at most rate × (T - t) or acceleration
    × (T - t)² / 2.
    """
    allowed = tuning.REVERSAL_DEVIATION * robot.rate * rolling_ticks(robot, ZERO, direction)
    max_rate, max_acceleration = robot.max_direction_rate, robot.max_direction_acceleration
    return float(max((6 * allowed / max_rate) ** (1 / 3), (24 * allowed / max_acceleration) ** (1 / 4)))


def rolling_ticks(robot: RobotModel, start: Vector, end: Vector) -> float:
    """Return the ticks for a short straight piece between two twists, under the body's and the wheels' acceleration."""
    (v0, w0), (v1, w1) = start, end
    wheels = max(
        [abs(abs(v1 + w1 * a.arm) - abs(v0 + w0 * a.arm)) / a.max_acceleration_while_steering for a in robot.modules]
    )
    return max(wheels, 1.0 / robot.body_ramp_limits(start, minus(end, start))[0])


def _reversal_cost(
    robot: RobotModel, now: Setpoint, goal: Goal, start: float, end: complex, steering_ticks: float
) -> float:
    """How far a module's velocity passes from zero, as a fraction of the most that allows its wheel to reverse."""
    cost = _distance_from_zero(start, end) / goal.policy.max_reversal_ratio
    if goal.policy.max_reversal_deviation == math.inf or cost > tuning.REVERSAL_HYSTERESIS:
        return cost
    ticks = max(rolling_ticks(robot, now.twist, goal.twist), robot.rate / 2) + steering_ticks
    return max(
        cost,
        _distance_from_zero(start * abs(now.speed), end * length(goal.twist))
        * ticks
        / robot.rate
        / goal.policy.max_reversal_deviation,
    )


def _distance_from_zero(start: float, end: complex) -> float:
    """Return the distance from zero to the line segment between two velocities."""
    line = end - start
    along = min(max(-start * line.real / max(abs(line) ** 2, 1e-18), 0.0), 1.0)
    return abs(start + along * line)
