"""Fitting a goal to the steering's end stops: the robot drives the goal, a twist very close to it, or nothing."""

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
from swerve_executive.motion.vector import FORWARD, ZERO, Vector, distance, dot, length, plus, scaled, unit


@dataclass
class EndStopFilter:
    """Fits each tick's goal to the end stops, and records what it changed, for the reason that the user sees."""

    asked: Vector = ZERO
    already_there: bool = False
    """Whether the robot was almost driving `asked` when it came. From further away, the robot unwinds instead."""
    adjusted: bool = False
    """Whether the goal was replaced by the nearest twist that the end stops allow."""
    at_lock: bool = False
    """Whether a robot with a fixed axle had to widen the turn."""
    unreachable_modules: tuple[int, ...] = ()
    """The modules for which the goal was refused."""

    def apply(self, robot: RobotModel, now: Setpoint, goal: Goal) -> Goal:
        """Return the goal, the nearest one inside the end stops, or zero.

        The robot never drives another way instead.
        """
        twist, self.adjusted, self.at_lock, self.unreachable_modules = goal.twist, False, False, ()
        if twist == ZERO or not robot.has_end_stops:
            return goal
        if twist != self.asked:
            cosine = abs(dot(now.direction or ZERO, unit(twist)))
            self.asked, self.already_there = twist, cosine > math.cos(3 * tuning.END_STOP_TOLERANCE)
        unreachable = unreachable_modules(robot, twist, now.headings)
        if unreachable and robot.axle_spin:
            return self._apply_to_fixed_axle(robot, goal, unreachable)
        sides = [now.headings] if self.already_there or not goal.held else []
        allowed = math.sin(tuning.END_STOP_TOLERANCE) * length(twist)
        if now.speed and not unreachable and not goal.travel:
            allowed = min(
                allowed + tuning.END_STOP_DWELL * robot.rate * length(goal.acceleration),
                tuning.END_STOP_MAX_ERROR * length(twist),
            )
        for headings in sides + (_at_stops(robot, twist) if unreachable else []):
            near = nearest_in_reach(robot, twist, headings)
            if near is twist:
                return goal
            if near is not None and distance(near, twist) <= allowed:
                self.adjusted = True
                return goal.moved_to(near)
        self.unreachable_modules = tuple(unreachable)
        return Goal() if unreachable else goal

    def _apply_to_fixed_axle(self, robot: RobotModel, goal: Goal, unreachable: list[int]) -> Goal:
        if spin := _as_spin(robot, goal.twist):
            self.adjusted = True
            return goal.moved_to(robot.within_speed_limits(spin))
        if turn := tightest_turn(robot, goal.twist):
            self.adjusted = self.at_lock = True
            return goal.moved_to(robot.within_speed_limits(turn))
        self.unreachable_modules = tuple(unreachable)
        return Goal()


def tightest_turn(robot: RobotModel, twist: Vector) -> Vector | None:
    """For a turn that is too tight for a fixed axle, return the tightest one to that side at the same forward speed."""
    forward = robot.twist(twist).vx
    turns = [
        scaled(lock, forward / vx) for lock in _full_locks(robot) if abs(vx := robot.twist(lock).vx) > STATIONARY_RATIO
    ]
    turns = [turn for turn in turns if 0.0 < turn[1] * twist[1] <= twist[1] ** 2]
    return max(turns, key=lambda turn: abs(turn[1]), default=None)


def is_too_tight(robot: RobotModel, twist: Vector) -> bool:
    """Whether a robot with a fixed axle has to widen this turn."""
    beyond = robot.axle_spin and unreachable_modules(robot, twist, [module.min_heading for module in robot.modules])
    return bool(beyond) and not _as_spin(robot, twist)


def _as_spin(robot: RobotModel, twist: Vector) -> Vector | None:
    """Return a turn on the spot for a twist close to one, if the steering gets almost to the 90° that it needs."""
    if abs(robot.twist(twist).vx) >= 0.05 * length(twist):
        return None
    near = (lock for lock in _full_locks(robot) if abs(dot(lock, unit(twist))) > math.cos(tuning.END_STOP_TOLERANCE))
    return next((scaled(lock, dot(lock, twist)) for lock in near), None)


def _full_locks(robot: RobotModel) -> list[Vector]:
    """Return the drivable directions in which a module is at an end stop."""
    stops = [
        (a, stop)
        for a in robot.modules
        if not a.fixed
        for stop in (a.min_heading, a.max_heading)
        if math.isfinite(stop)
    ]
    lows = [module.min_heading for module in robot.modules]
    return [
        lock for module, stop in stops if not unreachable_modules(robot, lock := _full_lock(robot, module, stop), lows)
    ]


def unreachable_modules(robot: RobotModel, twist: Vector, headings: Sequence[float]) -> list[int]:
    """Return the modules whose end stops leave them no heading for a twist."""
    velocity, spin = unit(twist)
    return [
        index
        for index, (module, heading) in enumerate(zip(robot.modules, headings))
        if module.max_heading - module.min_heading < math.pi
        and abs(module_velocity := velocity + spin * module.arm) > STATIONARY_RATIO
        and not headings_for(module, module_velocity, clamp(heading, module.min_heading, module.max_heading))
    ]


def _at_stops(robot: RobotModel, twist: Vector) -> list[tuple[float, ...]]:
    """Headings to try for a twist that is just past the end stops: the nearer stops, the upper, and the lower."""
    options = []
    for module in robot.modules:
        module_velocity = twist[0] + twist[1] * module.arm
        if exact := headings_for(module, module_velocity, clamp(0.0, module.min_heading, module.max_heading)):
            options.append(exact[:1] * 3)
        else:
            nearer = min(
                (abs(math.remainder(phase(module_velocity) - stop, math.pi)), stop)
                for stop in (module.max_heading, module.min_heading)
            )
            options.append([nearer[1], module.max_heading, module.min_heading])
    return list(zip(*options))


def nearest_in_reach(robot: RobotModel, twist: Vector, headings: Sequence[float]) -> Vector | None:
    """The nearest twist for which every module's nearest heading is inside its end stops.

    Holding a module at its stop confines the twist to a plane, so the result lies in one plane or in two.
    """
    planes = _violated_planes(robot, twist, headings)
    if not planes:
        return twist
    first = max(planes, key=lambda plane: abs(dot(twist, plane)))
    on_first = plus(twist, first, -dot(twist, first))
    seconds = [unit(plus(plane, first, -dot(plane, first))) for plane in _violated_planes(robot, on_first, headings)]
    for near in sorted([plus(on_first, n, -dot(on_first, n)) for n in seconds] or [on_first], key=length)[-3:][::-1]:
        if not _violated_planes(robot, near, headings):
            return robot.within_speed_limits(near)
    return None


def _violated_planes(robot: RobotModel, twist: Vector, headings: Sequence[float]) -> list[Vector]:
    """For each end stop that a twist would pass, return the unit normal of the plane of twists at that stop."""
    planes = []
    for module, heading in zip(robot.modules, headings):
        module_velocity = twist[0] + twist[1] * module.arm
        wanted = heading + math.remainder(phase(module_velocity) - heading, math.pi)
        if not module.min_heading - 1e-9 <= wanted <= module.max_heading + 1e-9 and abs(
            module_velocity
        ) > STATIONARY_RATIO * length(twist):
            planes.append(_normal(robot, module, clamp(wanted, module.min_heading, module.max_heading)))
    return planes


def _normal(robot: RobotModel, module: ModuleModel, heading: float) -> Vector:
    """Return the drivable direction at right angles to every twist that gives a module this heading."""
    left = 1j * rect(1.0, heading)
    normal = left, (left * module.arm.conjugate()).real
    if spin := robot.axle_spin:
        normal = plus(scaled(FORWARD, dot(normal, FORWARD)), spin, dot(normal, spin))
    return unit(normal)


def _full_lock(robot: RobotModel, module: ModuleModel, heading: float) -> Vector:
    """Return the direction in which a robot with a fixed axle gives a module this heading."""
    assert robot.axle_spin is not None
    normal = _normal(robot, module, heading)
    return plus(scaled(FORWARD, dot(normal, robot.axle_spin)), robot.axle_spin, -dot(normal, FORWARD))
