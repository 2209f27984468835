"""The route that always works: stop, steer at rest, and speed up."""

from __future__ import annotations

import math
from collections.abc import Sequence

from swerve_executive.motion import tuning
from swerve_executive.motion.chassis.chassis import Chassis
from swerve_executive.motion.chassis.ramp import ramp_ticks
from swerve_executive.motion.core.geometry import FREE, Axis
from swerve_executive.motion.core.profile import clamp, duration
from swerve_executive.motion.core.setpoint import Alignment, Setpoint
from swerve_executive.motion.core.vector import ZERO, Vector, arc, dot, length, plus, unit
from swerve_executive.motion.reference.goal import Goal, can_straighten, solutions
from swerve_executive.motion.reference.reach import out_of_reach


def align_for(chassis: Chassis, direction: Vector, headings: Sequence[float]) -> Alignment:
    """The quickest alignment for a direction that is in reach.

    Between end stops, a module that has time to spare takes a heading from which the robot can straighten out without
    stopping again, or else the one with the most room.
    """
    options = []
    for axis, heading in zip(chassis.axes, headings):
        moving, heading = direction[0] + direction[1] * axis.arm, clamp(heading, axis.low, axis.high)
        ways = (solutions(axis, moving, heading) if abs(moving) > FREE and not axis.fixed else None) or [heading]
        options.append([(duration(abs(way - heading), *axis.turning), way) for way in ways])
    slowest, targets = max(timed[0][0] for timed in options), []
    for axis, timed in zip(chassis.axes, options):
        best = timed[0][1]
        if len(timed) > 1 and axis.high - axis.low < math.inf:
            free = [way for ticks, way in timed if ticks <= slowest]
            ways = [way for way in free if can_straighten(axis, direction, way)] or free
            best = max(ways, key=lambda way: min(way - axis.low, axis.high - way))
        targets.append(clamp(best, axis.low, axis.high))
    return Alignment(tuple(targets), direction)


def realign(chassis: Chassis, goal: Goal, headings: Sequence[float], chosen: Alignment | None) -> Alignment:
    """The alignment for a goal that may have changed. One that is nearly done, and nearly right, is finished."""
    direction = unit(goal.twist)
    if chosen and chosen.direction:
        apart = arc(chosen.direction, direction)[1]
        nearly_done = steering_ticks(chassis, headings, chosen.headings) < tuning.NEARLY_DONE * chassis.rate
        if apart < 1e-9 or (nearly_done and apart < goal.policy.nearly_right):
            return chosen
    alignment = align_for(chassis, direction, headings)
    if goal.step != ZERO:
        ticks = min(steering_ticks(chassis, headings, alignment.headings), chassis.rate)
        later = unit(plus(goal.twist, goal.step, ticks))
        if dot(later, direction) > 0.5 and not out_of_reach(chassis, later, headings):
            return align_for(chassis, later, headings)
    return alignment


def outruns(axis: Axis, goal: Goal) -> bool:
    """Whether a moving goal turns a module's heading faster than it can steer, so that it may never be caught."""
    moving, change = (velocity + spin * axis.arm for velocity, spin in (goal.twist, goal.step))
    return abs((change * moving.conjugate()).imag) > axis.turn_step * abs(moving) ** 2


def steering_ticks(chassis: Chassis, start: Sequence[float], end: Sequence[float]) -> float:
    return max([duration(abs(b - a), axis.turn_step, axis.turn_bend) for axis, a, b in zip(chassis.axes, start, end)])


def staged_ticks(chassis: Chassis, now: Setpoint, goal: Vector) -> float:
    assert now.direction is not None
    direction = unit(goal)
    steering = steering_ticks(chassis, now.headings, align_for(chassis, direction, now.headings).headings)
    braking = ramp_ticks(chassis, now.direction, abs(now.size), 0.0)
    return braking + steering + ramp_ticks(chassis, direction, 0.0, length(goal))
