"""Makes sure that a task always ends, and tells how far it has got until then."""

from __future__ import annotations

import math

from swerve_executive.executive.robot_state import RobotState
from swerve_executive.executive.tasks.driver import confirms_motion, leave_path
from swerve_executive.executive.tasks.manager import TaskManager
from swerve_executive.executive.tasks.state import Plan, TaskRun
from swerve_executive.model.output import Progress, Task
from swerve_executive.model.tasks import FollowPath
from swerve_executive.model.values import Pose
from swerve_executive.motion.alignment import steering_ticks
from swerve_executive.motion.path.space import PathSpace
from swerve_executive.motion.path.tuning import JOIN_DISTANCE
from swerve_executive.motion.profiles import at_least, at_most

MAX_ATTEMPTS = 5
"""A task fails after this many attempts in a row that got no nearer to its goal."""
_MAX_BLIND_DISTANCE = 0.1  # m that the wheels may be told to roll, in all, without the odometry showing it
_MOVED = 0.001  # m


def settling_time(tasks: TaskManager) -> float:
    """The seconds for which the robot must stand before the odometry is believed to have stopped."""
    return 0.05 + 4 * tasks.state.lag.wheels


def try_again(tasks: TaskManager, run: TaskRun, robot: Pose) -> None:
    """After a failed attempt, whose reason is in the state: stop and plan again, or fail the task."""
    reason, (distance, turn) = tasks.state.reason, tasks.miss(run, robot)
    left = math.hypot(distance, turn * tasks.space.radius)
    if isinstance(run.task, FollowPath) and not run.path_driven:
        left = tasks.path(run.task).length - (run.progress or 0.0)
    if left < max(run.nearest / 2, run.nearest - JOIN_DISTANCE):
        run.nearest, run.retries, run.blind_distance = left, 0, 0.0
    if run.plan and not confirms_motion(tasks.space.point(robot), run.plan.standstill):
        run.blind_distance += run.plan.standstill.commanded
    run.retries, run.braking_ticks = run.retries + 1, math.inf
    leave_path(tasks)
    if run.blind_distance > _MAX_BLIND_DISTANCE:
        told = f"the wheels were told to roll {run.blind_distance:.2f} m"
        tasks.lock(f"odometry that showed no motion while {told} (check the encoders, and tracking.delay)")
    elif run.retries >= MAX_ATTEMPTS:
        tasks.end(Task.FAILED, f"{reason}, and {MAX_ATTEMPTS} attempts got no nearer")


def watch_progress(tasks: TaskManager, robot: Pose, waiting_for: str) -> None:
    """Call this in each tick in which nothing holds the task. It fails a task whose robot stands for too long."""
    if (run := tasks.run) is None:
        return
    space, still = tasks.space, run.standstill
    if math.dist(point := space.point(robot), still.position) > _MOVED:
        still.position, still.ticks = point, 1
        return
    still.ticks, timeout = still.ticks + 1, tasks.config.tasks.progress_timeout
    if still.ticks * space.dt > timeout + math.tau / space.steering_rate:
        tasks.end(Task.FAILED, no_progress(timeout, waiting_for))


def no_progress(timeout: float, waiting_for: str) -> str:
    return f"the task made no progress for {timeout:g} s (tasks.progress_timeout){waiting_for and ': '}{waiting_for}"


def progress_of(tasks: TaskManager, state: RobotState, max_speed: float) -> Progress | None:
    """The running task's progress. `max_speed` is the speed limit that holds now."""
    if (run := tasks.run) is None:
        return None
    plan, task = run.plan, run.task
    if not tasks.knows_frame(run):
        return Progress(math.inf, math.inf, 0, type(task).__name__)
    usual_speed, progress, index = at_most(task.speed, tasks.space.max_speed), run.progress or 0.0, 0
    if isinstance(task, FollowPath):
        path = tasks.path(task)
        latest = tasks.path(run.latest) if run.latest else path
        index = latest.pose_index(progress + latest.length - path.length)
    if run.path_driven or not isinstance(task, FollowPath):
        distance = tasks.miss(run, state.odometry.pose)[0]
    else:
        distance = path.distance_left(progress)
    seconds = distance / usual_speed
    if plan and plan.timer:
        if plan.candidate:
            path, first = tasks.planned_path(run, plan), plan.polyline.vertices[0].progress
            progress = plan.segment.progress_at(plan.segment.arc_length) if plan.segment else first
            distance = path.distance_left(progress)
        if plan.segment and progress < (start := plan.segment.shape.vertices[0].progress):
            progress = start
        seconds = at_least(plan.timer.seconds_left(progress, path.length, usual_speed), 0.0)
        if not plan.tracker:
            seconds += _time_to_set_off(tasks.space, plan, state.motion.now.headings)
    if 0.0 < max_speed < math.inf:
        seconds = max(seconds, distance / max_speed)
    settling = settling_time(tasks)
    if plan and plan.settled_ticks:
        settling = max(settling - plan.settled_ticks * tasks.space.dt, 0.0)
    return Progress(distance, seconds + settling, index, type(task).__name__)


def _time_to_set_off(space: PathSpace, plan: Plan, headings: tuple[float, ...]) -> float:
    """The seconds for which the robot has yet to steer at rest."""
    if lead_in := plan.lead_in:
        return max(lead_in.seconds_left(space, headings) - lead_in.overlap, 0.0)
    return space.dt * steering_ticks(space.robot, headings, plan.alignment.headings) if plan.alignment else 0.0
