"""Drives along a plan for one tick: toward its end for a task, or to rest for anything that asks the robot to brake."""

from __future__ import annotations

import math
from dataclasses import replace

from swerve_executive.executive.robot_state import RobotState
from swerve_executive.executive.tasks.manager import TaskManager
from swerve_executive.executive.tasks.pose_filter import Transform
from swerve_executive.executive.tasks.state import Plan, Standstill, TaskRun
from swerve_executive.motion.path.space import PathSpace, Triple
from swerve_executive.motion.path.tracker import Tolerances, can_stop
from swerve_executive.motion.path.tuning import AT_LIMIT, JOIN_DISTANCE
from swerve_executive.motion.profiles import at_least
from swerve_executive.motion.requests import Brake, StepTo
from swerve_executive.motion.state import Motion
from swerve_executive.motion.vector import ZERO, Vector, dot, length, scaled

_LANDING = 0.25  # the share of the finest tolerance that is left to go when plain braking takes over
_LOST = 3.0  # the tracking error, in tolerances, at which the robot has lost its path
_CONFIRMED = 0.1  # the share of the commanded distance that the odometry must show
_UNCONFIRMED = 0.02  # m that the wheels may be told to roll without that
_STALL_MARGIN = 0.3  # s without that, beyond the joints' delays

Step = tuple[StepTo | Brake, Vector, str]
"""A request, its twist, and the speed limit that it drives at: a parameter, a task's option, "limit_speed" or ""."""
_BRAKE: Step = Brake(), ZERO, ""


def follow(tasks: TaskManager, plan: Plan, state: RobotState, max_speed: float) -> Step:
    """One tick along the segment of a plan that has a tracker, at a root mean square speed of at most `max_speed`."""
    space, segment, tracker, motion = tasks.space, plan.segment, plan.tracker, state.motion
    assert segment is not None and tracker is not None
    direction = motion.now.direction
    if direction is None or dot(space.from_twist(motion.now.twist), tracker.direction) < 0.0:
        return _BRAKE
    robot, lag = tasks.point(plan.origin, state.odometry.pose), tasks.state.lag
    speed_scale = state.speed_scale if state.joints_caught_up else 0.0
    twist, limit = tracker.step(space, segment, lag, motion, robot, plan.tolerances, speed_scale, max_speed)
    twist = space.robot.drivable(twist)
    if (run := tasks.run) and plan is run.plan and plan.candidate is None:
        run.progress = at_least(run.progress or 0.0, segment.progress_at(segment.arc_length - lag.backlog))
    plan.arrived = segment.shape.ends and segment.left <= _LANDING * plan.tolerances.landing
    if plan.arrived or not (speed := math.copysign(length(twist), dot(twist, direction))):
        return _BRAKE
    limit = "limit_speed" if abs(speed) >= AT_LIMIT * max_speed else limit
    return StepTo(speed, scaled(twist, 1 / speed)), twist, limit


def brake_along_path(tasks: TaskManager, state: RobotState, at_rest: bool) -> StepTo | Brake:
    """The request that brakes the robot without leaving the path that it is on, if it is on one."""
    if (plan := tasks.moving_plan) is None:
        return Brake()
    if not (at_rest or is_lost(tasks.space, plan)) and plan.is_tracking:
        return follow(tasks, plan, state, 0.0)[0]
    if plan is tasks.state.previous:
        tasks.state.previous = None
    elif plan.segment:  # the task will go on from here
        if not (plan.tracker and plan.tracker.leads_in):
            plan.segment.headings = state.motion.now.headings
        plan.tracker, plan.alignment, plan.standstill = None, None, Standstill()
    return Brake()


def leave_path(tasks: TaskManager) -> None:
    """Something else moves the robot. A task that is still running will plan again from wherever that leaves it."""
    tasks.state.previous = None
    if run := tasks.run:
        run.plan = run.search = run.check = None


def update_plan(tasks: TaskManager, run: TaskRun, plan: Plan, origin: Transform, state: RobotState) -> None:
    """Move the plan with its frame and its goal, and set the tolerances of its segment."""
    task, space, (position_tolerance, yaw_tolerance) = run.task, tasks.space, tasks.tolerances(run)
    if plan.tracker and plan.tracker.ticks and origin != plan.origin:
        (x0, y0, z0), (x1, y1, z1) = (tasks.point(each, state.odometry.pose) for each in (plan.origin, origin))
        moved = math.hypot(x1 - x0, y1 - y0, space.short_way(z1 - z0))
        plan.tracker.merging_error, plan.tracker.may_move = plan.tracker.merging_error + moved, True
    tolerance = plan.tracking_tolerance(task)
    is_last = plan.polyline.complete and plan.segment is not None
    if is_last and plan.segment:
        is_last = math.dist(plan.segment.shape.vertices[-1][:2], plan.polyline.vertices[-1][:2]) < tolerance
    end = min(position_tolerance, yaw_tolerance * space.radius, tolerance)
    finest = min(task.position_tolerance, task.yaw_tolerance * space.radius, tolerance)
    plan.origin, plan.tolerances = origin, Tolerances(tolerance, end if is_last else tolerance, finest)


def is_lost(space: PathSpace, plan: Plan) -> bool:
    """Whether the robot is too far from its path to steer back while it drives on."""
    if (tracker := plan.tracker) is None or tracker.cross_track_error <= plan.tolerances.path:
        return False
    allowed = max(_LOST * plan.tolerances.path, space.radius / 10)
    return tracker.tracking_error > allowed or tracker.cross_track_error > allowed + 2 * JOIN_DISTANCE


def is_stalled(tasks: TaskManager, plan: Plan, state: RobotState, at_rest: bool) -> bool:
    """Whether the odometry has for too long shown next to none of the motion that the tracker asks for."""
    space, config, still = tasks.space, tasks.config, plan.standstill
    point = space.point(state.odometry.pose)
    if state.speed_scale < 0.5 or confirms_motion(point, still):
        still.position, still.ticks, still.commanded = point, 0, 0.0
        return False
    still.ticks, still.commanded = still.ticks + 1, still.commanded + length(state.motion.now.twist) * space.dt
    delay = max(config.tracking.delay, state.lag.wheels) + config.joint_state_timeout
    return still.ticks * space.dt > delay + _STALL_MARGIN and (at_rest or still.commanded > _UNCONFIRMED)


def confirms_motion(point: Triple, still: Standstill) -> bool:
    """Whether an odometry at this point shows enough of the motion that has been commanded since a standstill."""
    return math.dist(point, still.position) > _CONFIRMED * max(still.commanded, _UNCONFIRMED / 10)


def wanted_twist(tasks: TaskManager) -> Vector:
    """The twist that the running task would drive here if nothing but its own limits slowed it."""
    plan = tasks.run.plan if tasks.run else None
    if plan is None or (segment := plan.segment) is None or not segment.profile.samples:
        return ZERO
    direction = plan.tracker.direction if plan.tracker else segment.direction(tasks.space)
    top = segment.profile.samples[segment.profile.index(segment.arc_length)].max_speed
    return scaled(tasks.space.to_twist(direction), top)


def speed_for_limits(tasks: TaskManager, space: PathSpace, motion: Motion) -> float | None:
    """The speed to slow down to before the limits of `space` can take hold on the path. None if they can at once."""
    run, plan = tasks.run, tasks.moving_plan
    if plan is None or plan.segment is None:
        return None
    if run is None or plan is not run.plan:
        return 0.0
    segment = replace(plan.segment)
    segment.replan_speeds(space, tasks.bounds(run, plan))
    allowed, speed = math.sqrt(segment.profile.squared_speeds[0]), length(space.from_twist(motion.now.twist))
    if speed <= 1.02 * allowed and can_stop(space, segment, motion):
        return None
    return 0.9 * min(allowed, speed) * length(motion.now.twist) / (speed + 1e-12)
