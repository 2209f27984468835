"""Stopping to steer, the route that always works: which headings to align to at rest, and how long that route takes."""

from __future__ import annotations

import math
from cmath import phase, rect
from collections.abc import Sequence
from itertools import accumulate, pairwise, takewhile

from swerve_executive.motion import tuning
from swerve_executive.motion.end_stops import nearest_in_reach, unreachable_modules
from swerve_executive.motion.geometry import STATIONARY_RATIO, ModuleModel
from swerve_executive.motion.goal import Goal, can_straighten, headings_for, snap_to_pivot
from swerve_executive.motion.profiles import clamp, move_duration
from swerve_executive.motion.ramp import ramp_ticks
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Alignment, Setpoint
from swerve_executive.motion.vector import ZERO, Vector, arc, dot, length, plus, unit

_YAW_SAMPLES = 36  # in one turn of the robot


def align_for(robot: RobotModel, direction: Vector, headings: Sequence[float]) -> Alignment:
    """Return the quickest alignment for a direction that the end stops allow.

    A module with end stops and time to spare takes a heading from which the robot can straighten out without stopping
    again, or else the heading with the most room.
    """
    options = []
    for module, heading in zip(robot.modules, headings):
        module_velocity = direction[0] + direction[1] * module.arm
        heading = clamp(heading, module.min_heading, module.max_heading)
        candidates = (
            headings_for(module, module_velocity, heading)
            if abs(module_velocity) > STATIONARY_RATIO and not module.fixed
            else None
        ) or [heading]
        options.append(
            [(move_duration(abs(candidate - heading), *module.steering_limits), candidate) for candidate in candidates]
        )
    slowest, targets = max(timed[0][0] for timed in options), []
    for module, timed in zip(robot.modules, options):
        best = timed[0][1]
        if len(timed) > 1 and module.max_heading - module.min_heading < math.inf:
            in_time = [candidate for ticks, candidate in timed if ticks <= slowest]
            candidates = [candidate for candidate in in_time if can_straighten(module, direction, candidate)] or in_time
            best = max(
                candidates, key=lambda candidate: min(candidate - module.min_heading, module.max_heading - candidate)
            )
        targets.append(clamp(best, module.min_heading, module.max_heading))
    return Alignment(tuple(targets), direction)


def align_near(robot: RobotModel, direction: Vector, headings: Sequence[float]) -> Alignment:
    """The alignment for a direction, with each module the same way round as in `headings`.

    Where that would pass an end stop a little, the nearest direction inside the end stops is served instead.
    """
    twist = snap_to_pivot(robot, Goal(robot.within_speed_limits(robot.drivable(direction)))).twist
    return align_for(robot, unit(nearest_in_reach(robot, twist, headings) or twist), headings)


def realign(robot: RobotModel, goal: Goal, headings: Sequence[float], chosen: Alignment | None) -> Alignment:
    """Return the alignment for a goal that may have changed since `chosen` was chosen.

    An alignment that is nearly done and nearly right is finished first. A moving goal is aimed at where it will be.
    """
    direction = unit(goal.twist)
    if chosen and chosen.direction:
        apart = arc(chosen.direction, direction)[1]
        nearly_done = steering_ticks(robot, headings, chosen.headings) < tuning.NEARLY_DONE * robot.rate
        if apart < 1e-9 or (nearly_done and apart < goal.policy.alignment_tolerance):
            return chosen
    alignment = align_for(robot, direction, headings)
    if goal.travel and robot.has_end_stops:
        unwound = (_unwound(module, goal, heading) for module, heading in zip(robot.modules, alignment.headings))
        return Alignment(tuple(unwound), direction)
    if goal.acceleration != ZERO:
        ticks = min(steering_ticks(robot, headings, alignment.headings), robot.rate)
        later = unit(plus(goal.twist, goal.acceleration, ticks))
        if dot(later, direction) > 0.5 and not unreachable_modules(robot, later, headings):
            return align_for(robot, later, headings)
    return alignment


def _unwound(module: ModuleModel, goal: Goal, heading: float) -> float:
    """Return the heading for a goal from which the robot can spin furthest along its line before an end stop."""
    velocity, spin = goal.twist[0] + goal.twist[1] * module.arm, goal.twist[1]
    yaws = [math.copysign(math.tau * sample / _YAW_SAMPLES, spin) for sample in range(_YAW_SAMPLES + 1)]
    velocities = [velocity + goal.travel * (rect(1.0, -yaw) - 1.0) for yaw in yaws]
    turns = list(accumulate(math.remainder(phase(b) - phase(a), math.tau) for a, b in pairwise(velocities)))

    def samples_in_range(start: float) -> int:
        return len(list(takewhile(lambda turn: module.min_heading <= start + turn <= module.max_heading, turns)))

    options = [
        h for h in (heading, heading + math.pi, heading - math.pi) if module.min_heading <= h <= module.max_heading
    ]
    return max(options, key=samples_in_range, default=heading)


def outruns_steering(module: ModuleModel, goal: Goal) -> bool:
    """Return whether a moving goal turns a module's heading faster than it can steer, so that it may never catch up."""
    module_velocity, change = (velocity + spin * module.arm for velocity, spin in (goal.twist, goal.acceleration))
    return abs((change * module_velocity.conjugate()).imag) > module.max_steering_rate * abs(module_velocity) ** 2


def steering_ticks(robot: RobotModel, start: Sequence[float], end: Sequence[float]) -> float:
    """Return the ticks that the slowest module takes to steer between two sets of headings, from rest to rest."""
    return max(
        [
            move_duration(abs(b - a), module.max_steering_rate, module.max_steering_acceleration)
            for module, a, b in zip(robot.modules, start, end)
        ]
    )


def stop_and_steer_ticks(robot: RobotModel, now: Setpoint, goal: Vector) -> float:
    """Return the ticks that it takes to brake, align at rest, and accelerate to the goal."""
    assert now.direction is not None
    direction = unit(goal)
    steering = steering_ticks(robot, now.headings, align_for(robot, direction, now.headings).headings)
    braking = ramp_ticks(robot, now.direction, abs(now.speed), 0.0)
    return braking + steering + ramp_ticks(robot, direction, 0.0, length(goal))
