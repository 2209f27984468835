"""Looks along a task's path for the first obstacle, so that the task brakes for it without leaving the path.

The safety filter would stop the robot in time by itself, but with the steering held.
"""

from __future__ import annotations

import math
from cmath import rect
from typing import NamedTuple

import numpy as np

from swerve_executive.executive.robot_state import RobotState
from swerve_executive.executive.tasks.manager import TaskManager
from swerve_executive.executive.tasks.state import Plan
from swerve_executive.motion.obstacles.limit import STANDOFF
from swerve_executive.motion.obstacles.surroundings import Contact, Surroundings
from swerve_executive.motion.obstacles.sweep import Way, way_along
from swerve_executive.motion.path.segment import Segment
from swerve_executive.motion.path.way import way_through
from swerve_executive.motion.profiles import s_curve_stopping_distance
from swerve_executive.motion.vector import dot, length, scaled, unit

LOOK_PERIOD = 0.1
"""A path that was found clear is looked at again after this many seconds, or when new points come."""
_STANDOFF = 3 * STANDOFF  # m: a task stops earlier than the safety filter would make it
_HORIZON = 1.4  # the length that is looked at, in stopping distances
_LEAST_HORIZON = 0.1  # m
_SPACING = 0.15  # between two poses, as a share of the modules' distance from the base
_MAX_POSES = 48
_MERGING = 1.0  # m over which a robot that is beside its path is taken to get back onto it
BLIND_SHARE = 0.98
"""The share that is aimed for of the speed that the safety filter allows in a direction that no source covers."""


class Outlook(NamedTuple):
    contact: Contact | None = None
    room: float = math.inf
    """The arc length that the plan may still advance by."""
    is_braking: bool = False
    """Whether the robot has to brake for the contact now."""
    max_speed: float = math.inf
    """The speed limit for the directions ahead that no source covers."""


def look_ahead(tasks: TaskManager, plan: Plan, state: RobotState, around: Surroundings) -> Outlook:
    """What limits the robot on the plan's segment."""
    space, segment, motion = tasks.space, plan.segment, state.motion
    if segment is None or plan.arrived or not segment.profile.samples:
        return Outlook()
    speed, before = (length(space.from_twist(setpoint.twist)) for setpoint in (motion.now, motion.before))
    _, deceleration, jerk = segment.profile.samples[segment.profile.index(segment.arc_length)].at(speed)
    stop = s_curve_stopping_distance(speed, (speed - before) / space.dt, deceleration, jerk)
    trail = tasks.state.lag.backlog if plan.tracker else 0.0
    backlog = max(length(space.from_twist(around.backlog)), trail)
    horizon = min(
        backlog + _HORIZON * stop + speed * LOOK_PERIOD + _LEAST_HORIZON, trail + max(segment.left, 0.0) + STANDOFF
    )
    is_near = horizon * (1.0 + abs(space.origin) / space.radius) >= around.clearance()
    if not is_near and around.sees_all_round:
        return Outlook()
    way, max_speed = _way_along_path(tasks, plan, segment, state, segment.arc_length - trail, horizon), math.inf
    if not around.sees_all_round:
        max_speed = BLIND_SHARE * _max_speed_along(tasks, way, around)
    contacts = [around.first_contact(way)]
    if direction := motion.now.direction if plan.tracker else plan.alignment and plan.alignment.direction:
        # The safety filter counts on a stop with the steering held, so that stop must stay clear too.
        velocity = space.from_twist(direction)
        sign = math.copysign(1.0, dot(velocity, plan.tracker.direction)) if plan.tracker else 1.0
        stretch = length(velocity)
        ahead = scaled(direction, sign * max(horizon - backlog, STANDOFF) / stretch)
        held = around.first_contact(way_along(space.robot, [around.backlog, ahead]))
        contacts.append(held and held._replace(distance=held.distance * stretch))
    contact = min(filter(None, contacts), key=lambda contact: contact.distance, default=None)
    if contact is None or contact.distance >= trail + segment.left + STANDOFF:
        return Outlook(max_speed=max_speed)
    room = contact.distance - backlog - _STANDOFF
    return Outlook(contact, room, speed < before or room <= stop, max_speed)


def _way_along_path(
    tasks: TaskManager, plan: Plan, segment: Segment, state: RobotState, start: float, horizon: float
) -> Way:
    space, robot = tasks.space, tasks.point(plan.origin, state.odometry.pose)
    count = min(int(horizon / (_SPACING * space.radius)) + 1, _MAX_POSES)
    distances = np.linspace(0.0, horizon, count + 1)
    points = segment.shape.curve.at(start + distances)[0]
    error = robot - points[0]
    error[2] = space.short_way(error[2])
    points += np.maximum(1.0 - distances / _MERGING, 0.0)[:, None] * error
    return way_through(space, points, distances)


def _max_speed_along(tasks: TaskManager, way: Way, around: Surroundings) -> float:
    robot, speeds = tasks.space.robot, []
    last = len(way.yaws) - 2
    for index in sorted({0, last // 3, 2 * last // 3, last}):
        (start, end), (yaw, next_yaw) = way.positions[index : index + 2], way.yaws[index : index + 2]
        step, turn = (end - start) * rect(1.0, -(yaw + next_yaw) / 2), next_yaw - yaw
        speeds.append(around.max_speed(robot, unit((step + 1j * turn * robot.centroid, turn * robot.radius))))
    return min(speeds)
