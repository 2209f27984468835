"""How a robot at rest sets off on a segment: it stands to steer, or it rolls while it steers.

`motion/path/lead_in.py` has the mathematics of rolling while steering.
"""

from __future__ import annotations

import math

from swerve_executive.executive.robot_state import RobotState
from swerve_executive.executive.tasks.manager import TaskManager
from swerve_executive.executive.tasks.state import Plan
from swerve_executive.model.tasks import GoTo
from swerve_executive.motion.alignment import align_near
from swerve_executive.motion.obstacles.limit import RESTART_DISTANCE
from swerve_executive.motion.path.lead_in import LeadIn, Room, offset_share, plan_lead_in, turn_toward
from swerve_executive.motion.path.segment import Segment
from swerve_executive.motion.requests import Steer, StepTo
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Alignment
from swerve_executive.motion.state import Motion

_ANSWER = 0.04  # the share of its tolerance by which a steering joint must have moved to show that it is not jammed


def plan_start(tasks: TaskManager, plan: Plan, segment: Segment, state: RobotState) -> None:
    """Choose the headings to set off with, and any lead-in to them, unless the last choice still holds."""
    space, motion = tasks.space, state.motion
    is_interrupted = plan.lead_in and not (motion.is_coordinated or motion.alignment == plan.lead_in.start)
    if plan.tracker and plan.tracker.leads_in and is_interrupted:  # it was stopped at once, so now it stands to steer
        plan.tracker = plan.lead_in = None
    elif plan.tracker is None and (plan.alignment is None or is_interrupted):
        plan.alignment = align_near(space.robot, space.to_twist(segment.direction(space)), segment.headings)
        now = Alignment(motion.stopping_headings(space.robot))
        if motion.is_coordinated:
            now = Alignment(motion.now.headings, motion.now.direction)
        plan.lead_in = plan_lead_in(space, segment, now, plan.alignment, _room(tasks, plan, segment, state))
        if plan.lead_in:
            segment.headings = plan.lead_in.end.headings
            plan.alignment = plan.alignment._replace(headings=segment.headings)


def steer_by(robot: RobotModel, lead_in: LeadIn, motion: Motion) -> Steer | StepTo:
    """The request for one tick of a lead-in while the robot still stands."""
    assert lead_in.end.direction is not None
    if not motion.is_coordinated:
        return Steer(lead_in.start)
    return StepTo(0.0, turn_toward(robot, motion, lead_in.end.direction)[0])


def may_roll(tasks: TaskManager, lead_in: LeadIn, state: RobotState) -> bool:
    """Whether the modules have got far enough along a lead-in. Joints that are late must all but finish it first."""
    tolerance, measured = tasks.config.tracking.steering_tolerance, state.measured_headings
    rows = [(abs(end - now), abs(end - start)) for start, now, end in zip(lead_in.start[0], measured, lead_in.end[0])]
    if not (state.motion.is_coordinated and state.speed_scale and state.joints_caught_up) or state.steering_held_back:
        return False
    if all(left <= tolerance for left, _ in rows):
        return lead_in.seconds_left(tasks.space, state.motion.now.headings) <= lead_in.overlap
    have_answered = all(left <= max(tolerance, whole - _ANSWER * tolerance) for left, whole in rows)
    return state.speed_scale == 1.0 and have_answered and lead_in.seconds_left(tasks.space, measured) <= lead_in.overlap


def _room(tasks: TaskManager, plan: Plan, segment: Segment, state: RobotState) -> Room:
    """There is none beside an obstacle, for a task that forbids reversing, or for steering that reports nothing."""
    (x, y, z), start = tasks.point(plan.origin, state.odometry.pose), segment.point()
    aside = math.hypot(x - start[0], y - start[1], tasks.space.short_way(z - start[2]))
    offset = offset_share(segment) * plan.tolerances.path - aside
    if around := tasks.surroundings:
        offset = min(offset, around.clearance() - RESTART_DISTANCE)
    reports = all(module.steering.feedback for module in tasks.config.modules)
    must_face_forward = tasks.run and isinstance(tasks.run.task, GoTo) and not tasks.run.task.may_reverse
    return Room(offset if reports and not must_face_forward else 0.0, plan.tolerances.end, state.lag.steering)
