"""What the end stops make of a goal: the nearest twist in reach, or none."""

from __future__ import annotations

import math
from cmath import phase, rect
from collections.abc import Sequence
from dataclasses import dataclass

from swerve_executive.motion import tuning
from swerve_executive.motion.geometry import STATIONARY_RATIO, ModuleModel
from swerve_executive.motion.goal import Goal, headings_for
from swerve_executive.motion.profiles import clamp
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import FORWARD, ZERO, Vector, dot, length, minus, plus, scaled, unit


@dataclass
class EndStopFilter:
    asked: Vector = ZERO
    already_there: bool = False
    """Whether the robot was all but driving `asked` when it came. From further off, it goes the exact way round."""
    adjusted: bool = False
    at_lock: bool = False
    unreachable_modules: tuple[int, ...] = ()
    """The modules for which the goal was refused."""

    def apply(self, robot: RobotModel, now: Setpoint, goal: Goal) -> Goal:
        """The goal, the nearest one in reach, or zero. A robot never drives another way instead."""
        twist, self.adjusted, self.at_lock, self.unreachable_modules = goal.twist, False, False, ()
        if twist == ZERO or not robot.has_end_stops:
            return goal
        if twist != self.asked:
            cosine = abs(dot(now.direction or ZERO, unit(twist)))
            self.asked, self.already_there = twist, cosine > math.cos(3 * tuning.PAST_STOP)
        unable = unreachable_modules(robot, twist, now.headings)
        if unable and robot.axle_spin:
            return self._at_lock(robot, goal, unable)
        sides = [now.headings] if self.already_there or not goal.held else []
        allowed = math.sin(tuning.PAST_STOP) * length(twist)
        if now.speed and not unable and not goal.travel:
            allowed = min(
                allowed + tuning.RIDE_SECONDS * robot.rate * length(goal.acceleration),
                tuning.RIDE_LIMIT * length(twist),
            )
        for headings in sides + (_at_stops(robot, twist) if unable else []):
            near = nearest_in_reach(robot, twist, headings)
            if near is twist:
                return goal
            if near is not None and length(minus(near, twist)) <= allowed:
                self.adjusted = True
                return goal._replace(twist=near, acceleration=ZERO)
        self.unreachable_modules = tuple(unable)
        return Goal() if unable else goal

    def _at_lock(self, robot: RobotModel, goal: Goal, unable: list[int]) -> Goal:
        if spin := _all_but_a_spin(robot, goal.twist):
            self.adjusted = True
            return goal._replace(twist=robot.within_speed_limits(spin), acceleration=ZERO)
        if turn := tightest_turn(robot, goal.twist):
            self.adjusted = self.at_lock = True
            return goal._replace(twist=robot.within_speed_limits(turn), acceleration=ZERO)
        self.unreachable_modules = tuple(unable)
        return Goal()


def tightest_turn(robot: RobotModel, twist: Vector) -> Vector | None:
    """With a fixed axle, for a turn that is too tight: the tightest that way, at the same forward speed."""
    forward = robot.twist(twist).vx
    turns = [scaled(lock, forward / vx) for lock in _locks(robot) if abs(vx := robot.twist(lock).vx) > STATIONARY_RATIO]
    turns = [turn for turn in turns if 0.0 < turn[1] * twist[1] <= twist[1] ** 2]
    return max(turns, key=lambda turn: abs(turn[1]), default=None)


def is_too_tight(robot: RobotModel, twist: Vector) -> bool:
    """Whether a robot with a fixed axle has to widen this turn."""
    beyond = robot.axle_spin and unreachable_modules(robot, twist, [axis.min_heading for axis in robot.modules])
    return bool(beyond) and not _all_but_a_spin(robot, twist)


def _all_but_a_spin(robot: RobotModel, twist: Vector) -> Vector | None:
    """A wheel that all but reaches 90° still turns the robot on the spot."""
    if abs(robot.twist(twist).vx) >= 0.05 * length(twist):
        return None
    near = (lock for lock in _locks(robot) if abs(dot(lock, unit(twist))) > math.cos(tuning.PAST_STOP))
    return next((scaled(lock, dot(lock, twist)) for lock in near), None)


def _locks(robot: RobotModel) -> list[Vector]:
    """The directions in reach at which a module is at an end stop."""
    stops = [
        (a, stop)
        for a in robot.modules
        if not a.fixed
        for stop in (a.min_heading, a.max_heading)
        if math.isfinite(stop)
    ]
    lows = [axis.min_heading for axis in robot.modules]
    return [lock for axis, stop in stops if not unreachable_modules(robot, lock := _lock(robot, axis, stop), lows)]


def unreachable_modules(robot: RobotModel, twist: Vector, headings: Sequence[float]) -> list[int]:
    """The modules whose end stops leave them no heading for a twist."""
    velocity, spin = unit(twist)
    return [
        index
        for index, (axis, heading) in enumerate(zip(robot.modules, headings))
        if axis.max_heading - axis.min_heading < math.pi
        and abs(moving := velocity + spin * axis.arm) > STATIONARY_RATIO
        and not headings_for(axis, moving, clamp(heading, axis.min_heading, axis.max_heading))
    ]


def _at_stops(robot: RobotModel, twist: Vector) -> list[tuple[float, ...]]:
    """Headings from which to serve a twist that is just out of reach: the nearer stops, the upper, the lower."""
    options = []
    for axis in robot.modules:
        moving = twist[0] + twist[1] * axis.arm
        if exact := headings_for(axis, moving, clamp(0.0, axis.min_heading, axis.max_heading)):
            options.append(exact[:1] * 3)
        else:
            nearer = min(
                (abs(math.remainder(phase(moving) - stop, math.pi)), stop)
                for stop in (axis.max_heading, axis.min_heading)
            )
            options.append([nearer[1], axis.max_heading, axis.min_heading])
    return list(zip(*options))


def nearest_in_reach(robot: RobotModel, twist: Vector, headings: Sequence[float]) -> Vector | None:
    """The nearest twist for which every module's nearest heading is inside its end stops.

    Holding a module at its stop confines the twist to a plane, so the result lies in one plane or in two.
    """
    walls = _walls(robot, twist, headings)
    if not walls:
        return twist
    first = max(walls, key=lambda wall: abs(dot(twist, wall)))
    on_first = plus(twist, first, -dot(twist, first))
    seconds = [unit(plus(wall, first, -dot(wall, first))) for wall in _walls(robot, on_first, headings)]
    for near in sorted([plus(on_first, n, -dot(on_first, n)) for n in seconds] or [on_first], key=length)[-3:][::-1]:
        if not _walls(robot, near, headings):
            return robot.within_speed_limits(near)
    return None


def _walls(robot: RobotModel, twist: Vector, headings: Sequence[float]) -> list[Vector]:
    """For each end stop that a twist would pass, the unit normal of the plane of twists at that stop."""
    walls = []
    for axis, heading in zip(robot.modules, headings):
        moving = twist[0] + twist[1] * axis.arm
        wanted = heading + math.remainder(phase(moving) - heading, math.pi)
        if not axis.min_heading - 1e-9 <= wanted <= axis.max_heading + 1e-9 and abs(moving) > STATIONARY_RATIO * length(
            twist
        ):
            walls.append(_normal(robot, axis, clamp(wanted, axis.min_heading, axis.max_heading)))
    return walls


def _normal(robot: RobotModel, axis: ModuleModel, heading: float) -> Vector:
    """Among the twists that the robot can drive, the one at right angles to all that give a module this heading."""
    left = 1j * rect(1.0, heading)
    normal = left, (left * axis.arm.conjugate()).real
    if spin := robot.axle_spin:
        normal = plus(scaled(FORWARD, dot(normal, FORWARD)), spin, dot(normal, spin))
    return unit(normal)


def _lock(robot: RobotModel, axis: ModuleModel, heading: float) -> Vector:
    """With a fixed axle, the direction that gives a module this heading."""
    assert robot.axle_spin is not None
    normal = _normal(robot, axis, heading)
    return plus(scaled(FORWARD, dot(normal, robot.axle_spin)), robot.axle_spin, -dot(normal, FORWARD))
