"""A straight line in joint space: for module commands, and to brake wheels that disagree."""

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

    def speed_usage(self, coordinates: Sequence[float]) -> float:
        """The share of the tightest speed limit that these speeds and headings take."""
        robot, speeds = self.robot, coordinates[: self.count]
        twist = robot.fit(coordinates[self.count :], speeds)[0]
        wheels = max(
            abs(speed - axis.wheel_offset * twist[1]) / axis.max_wheel_speed
            for axis, speed in zip(robot.modules, speeds)
        )
        return max(wheels, robot.speed_usage(twist))


def joint_move_step(space: JointSpace, before: Setpoint, now: Setpoint, goal: JointMove) -> CheckedStep | None:
    """One tick toward the goal; None where no such step is safe."""
    here, last = space.coordinates(now), space.rates(before, now)
    end = _clear_end(space, here, goal.speeds + goal.headings)
    gap = [a - b for a, b in zip(end, here)]
    turns = any(gap[space.count :]) or any(last[space.count :])
    most, bend = _bounds(space, now, gap, turns, goal.s_curve)
    share = min(most, braking_velocity(1.0, tuning.BRAKING * bend))
    change = [share * left - was for left, was in zip(gap, last)]
    reach = min(1.0, _bounds(space, now, change, turns, goal.s_curve)[1])
    for part in (reach, reach / 2, reach / 8):
        step = [was + part * more for was, more in zip(last, change)]
        place = [e if abs(x + dx - e) < 1e-13 else x + dx for x, dx, e in zip(here, step, end)]
        after = space.setpoint_at(place, now)
        if space.robot.allows(before, now, after) and (found := backup(space, now, after)):
            return found
    return None


def _clear_end(space: JointSpace, here: Sequence[float], end: tuple[float, ...]) -> list[float]:
    """The end, with its speeds cut until the line to it keeps the speed limits; they are not convex."""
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


def _bounds(space: JointSpace, now: Setpoint, change: Sequence[float], turns: bool, eased: bool) -> tuple[float, float]:
    """The largest step and bend, as multiples of a change of the coordinates.

    They are narrower while a module `turns`. Braking that is planned with the wider ones overshoots.
    """
    robot, count = space.robot, space.count
    twist = _twist_change(robot, now, change[:count], change[count:])
    step, bend = robot.body_ramp_limits(now.twist, twist)
    if turns:
        step, bend = _curved_bounds(robot, now, change[:count], change[count:])
    ease = tuning.EASE_SECONDS * robot.rate if eased else 1e-9
    for axis, faster, turn in zip(robot.modules, change[:count], change[count:]):
        if gain := abs(faster - axis.wheel_offset * twist[1]):
            most = axis.max_acceleration_while_steering if turns else axis.max_wheel_acceleration
            step, bend = min(step, most / gain), min(bend, most / ease / gain)
        if turn:
            step = min(step, axis.max_steering_rate / abs(turn))
            bend = min(bend, min(axis.max_steering_acceleration, axis.max_steering_rate / ease) / abs(turn))
    return step, bend


def _twist_change(robot: RobotModel, now: Setpoint, faster: Sequence[float], turns: Sequence[float]) -> Vector:
    moves = [complex(f, s * t) * rect(1.0, h) for f, t, s, h in zip(faster, turns, now.module_speeds, now.headings)]
    return robot.fit_velocities(now.headings, moves)[0]


def _curved_bounds(
    robot: RobotModel, now: Setpoint, faster: Sequence[float], turns: Sequence[float]
) -> tuple[float, float]:
    """Bounds that hold all along a line on which modules steer, whichever way the twist then moves."""
    rows = [(abs(f), abs(t), max(abs(s), abs(s + f))) for f, t, s in zip(faster, turns, now.module_speeds)]
    slope = max(math.hypot(f, s * t) for f, t, s in rows)
    curve = max(2 * f * t + s * t * t for f, t, s in rows)
    if not slope:
        return math.inf, math.inf
    most, jerk = (tuning.CURVED_SHARE * min(b) for b in zip(*map(robot.ramp_limits_near_rest, (FORWARD, LEFT, SPIN))))
    return min(most / slope, math.sqrt(jerk / curve / 3) if curve else math.inf), jerk / slope
