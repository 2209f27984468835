"""Motion along a straight line in joint space, for module commands and for braking wheels that disagree on a twist."""

from __future__ import annotations

import math
from cmath import rect
from collections.abc import Sequence

from swerve_executive.motion import tuning
from swerve_executive.motion.charts import Space
from swerve_executive.motion.limits.limit import MAX_UTILISATION
from swerve_executive.motion.profiles import braking_velocity
from swerve_executive.motion.requests import JointMove
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.safety.backup import CheckedStep, backup
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import FORWARD, LEFT, SPIN, Vector


class JointSpace(Space):
    """The coordinates are the speeds, and then the headings. The twist is their least-squares fit."""

    def __init__(self, robot: RobotModel) -> None:
        self.robot, self.count = robot, len(robot.modules)

    def coordinates(self, setpoint: Setpoint) -> tuple[float, ...]:
        return setpoint.module_speeds + setpoint.headings

    def setpoint_at(self, coordinates: Sequence[float], last: Setpoint) -> Setpoint:
        speeds, headings = tuple(coordinates[: self.count]), tuple(coordinates[self.count :])
        return self.robot.next_setpoint(last, self.robot.fit(headings, speeds)[0], headings, speeds)

    def scaled(self, rates: Sequence[float], factor: float) -> list[float]:
        return [rate * factor for rate in rates]

    def advanced(self, coordinates: Sequence[float], rates: Sequence[float]) -> Sequence[float]:
        return [coordinate + rate for coordinate, rate in zip(coordinates, rates)]

    def speed_usage(self, coordinates: Sequence[float]) -> float:
        """Return the fraction of the tightest speed limit that these speeds and headings use."""
        robot, speeds = self.robot, coordinates[: self.count]
        twist = robot.fit(coordinates[self.count :], speeds)[0]
        wheels = max(
            abs(speed - module.wheel_offset * twist[1]) / module.max_wheel_speed
            for module, speed in zip(robot.modules, speeds)
        )
        return max(wheels, robot.speed_usage(twist))


def joint_move_step(space: JointSpace, before: Setpoint, now: Setpoint, goal: JointMove) -> CheckedStep | None:
    """Return one tick's step toward the goal; None if no such step is safe."""
    here, last_rates = space.coordinates(now), space.rates(before, now)
    end = _reachable_end(space, here, goal.speeds + goal.headings)
    gap = [a - b for a, b in zip(end, here)]
    turns = any(gap[space.count :]) or any(last_rates[space.count :])
    max_rate, max_change = _line_limits(space, now, gap, turns, goal.s_curve)
    progress = min(max_rate, braking_velocity(1.0, tuning.BRAKING * max_change))
    change = [progress * left - was for left, was in zip(gap, last_rates)]
    fraction = min(1.0, _line_limits(space, now, change, turns, goal.s_curve)[1])
    for part in (fraction, fraction / 2, fraction / 8):
        rates = [was + part * more for was, more in zip(last_rates, change)]
        coordinates = [e if abs(x + dx - e) < 1e-13 else x + dx for x, dx, e in zip(here, rates, end)]
        after = space.setpoint_at(coordinates, now)
        if space.robot.allows(before, now, after) and (found := backup(space, now, after)):
            return found
    return None


def _reachable_end(space: JointSpace, here: Sequence[float], end: tuple[float, ...]) -> list[float]:
    """The end, with its speeds reduced until the whole line to it keeps the speed limits, which are not convex."""
    count, robot = space.count, space.robot
    steering = end[count:] != tuple(here[count:])
    allowed = max(0.9, space.speed_usage(here), 0.0 if steering else space.speed_usage(end)) * MAX_UTILISATION
    if steering and robot.has_offsets:
        allowed = max(0.5, space.speed_usage(here)) * MAX_UTILISATION
    for share in (1.0, 0.8, 0.6, 0.4, 0.2, 0.0):
        cut = [speed * share for speed in end[:count]] + list(end[count:])
        points = ([a + (b - a) * along for a, b in zip(here, cut)] for along in (0.02, 0.2, 0.4, 0.6, 0.8, 1.0))
        if all(space.speed_usage(point) <= allowed for point in points):
            return cut
    return [0.0] * count + list(here[count:])


def _line_limits(
    space: JointSpace, now: Setpoint, change: Sequence[float], turns: bool, s_curve: bool
) -> tuple[float, float]:
    """Return the largest rate along a line, and the largest change of that rate, as multiples of `change`.

    They are lower while a module `turns`, because braking that is planned with the higher ones would overshoot.
    """
    robot, count = space.robot, space.count
    twist = _twist_change(robot, now, change[:count], change[count:])
    max_rate, max_change = robot.body_ramp_limits(now.twist, twist)
    if turns:
        max_rate, max_change = _limits_while_steering(robot, now, change[:count], change[count:])
    s_curve_ticks = tuning.EASE_SECONDS * robot.rate if s_curve else 1e-9
    for module, speed_change, turn in zip(robot.modules, change[:count], change[count:]):
        if gain := abs(speed_change - module.wheel_offset * twist[1]):
            most = module.max_acceleration_while_steering if turns else module.max_wheel_acceleration
            max_rate, max_change = min(max_rate, most / gain), min(max_change, most / s_curve_ticks / gain)
        if turn:
            max_rate = min(max_rate, module.max_steering_rate / abs(turn))
            max_change = min(
                max_change, min(module.max_steering_acceleration, module.max_steering_rate / s_curve_ticks) / abs(turn)
            )
    return max_rate, max_change


def _twist_change(robot: RobotModel, now: Setpoint, speed_change: Sequence[float], turns: Sequence[float]) -> Vector:
    moves = [
        complex(f, s * t) * rect(1.0, h) for f, t, s, h in zip(speed_change, turns, now.module_speeds, now.headings)
    ]
    return robot.fit_velocities(now.headings, moves)[0]


def _limits_while_steering(
    robot: RobotModel, now: Setpoint, speed_change: Sequence[float], turns: Sequence[float]
) -> tuple[float, float]:
    """Return limits that hold all along a line on which modules steer, whichever way the twist then moves."""
    rows = [(abs(f), abs(t), max(abs(s), abs(s + f))) for f, t, s in zip(speed_change, turns, now.module_speeds)]
    slope = max(math.hypot(f, s * t) for f, t, s in rows)
    curve = max(2 * f * t + s * t * t for f, t, s in rows)
    if not slope:
        return math.inf, math.inf
    most, jerk = (tuning.CURVED_SHARE * min(b) for b in zip(*map(robot.ramp_limits_near_rest, (FORWARD, LEFT, SPIN))))
    return min(most / slope, math.sqrt(jerk / curve / 3) if curve else math.inf), jerk / slope
