"""Takes tasks as they come, again and again if a program sends them so, and keeps their status and their progress."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from operator import sub
from typing import cast

import numpy as np

from swerve_executive.executive.tasks.pose_filter import OUTLIER, PoseFilter, Transform
from swerve_executive.executive.tasks.state import Driven, IdlePlan, Plan, TaskRun, TaskState
from swerve_executive.model.config import Config
from swerve_executive.model.output import Task
from swerve_executive.model.tasks import BASE_FRAME, ODOMETRY_FRAME, FollowPath, GoTo, checked_task
from swerve_executive.model.values import Pose
from swerve_executive.motion.joint_lag import JointLag
from swerve_executive.motion.obstacles.surroundings import Surroundings
from swerve_executive.motion.path.joining import same_tail
from swerve_executive.motion.path.reference import ReferencePath
from swerve_executive.motion.path.segment import TaskBounds
from swerve_executive.motion.path.space import PathSpace, Triple
from swerve_executive.motion.path.tuning import JOIN_DISTANCE
from swerve_executive.motion.robot import RobotModel

REPEAT_WINDOW = 3.0
"""A task that comes within this many seconds of the last one is from a sender that keeps repeating itself."""
_STAY_NOISES = 3.0  # a robot that has arrived stays until its goal is this many times the noise further away
_OUTLIER_AFTER_ARRIVAL = 2 * OUTLIER  # the noise, judged from a dozen samples, may be twice what it seems
_CACHED_PATHS = 12
_UNMEASURED = JointLag()
_RUNNING = Task.RUNNING  # an enum's members are slow to look up


class TaskManager:
    def __init__(self, config: Config, robot: RobotModel) -> None:
        self.state = TaskState()
        self._paths: list[ReferencePath] = []
        self._prepared: list[ReferencePath] = []  # the newest from `prepare`, which only ever replaces the list
        self.configure(config, robot)

    def configure(self, config: Config, robot: RobotModel) -> None:
        self.surroundings: Surroundings | None = None
        """What the obstacle sources show in this tick, where there are any."""
        self.config, self.space = config, PathSpace(robot)
        self.idle: IdlePlan | None = None
        """The planner's note of when it next has work. It only saves time, so a snapshot need not hold it."""

    @property
    def run(self) -> TaskRun | None:
        """The task that is running."""
        return self.state.run if self.state.status is _RUNNING else None

    @property
    def moving_plan(self) -> Plan | None:
        """The plan along which the robot is rolling."""
        plan = run.plan if (run := self.run) else None
        return plan if plan and plan.is_tracking else self.state.previous

    @property
    def is_repeated(self) -> bool:
        return self.state.silent_ticks < REPEAT_WINDOW * self.config.rate

    @property
    def lock_reason(self) -> str:
        way_out = f"cancel, send a zero twist, or send no task for {REPEAT_WINDOW:g} s"
        return f"the task is refused, since tasks have kept coming after {self.state.locked}; {way_out}"

    @contextmanager
    def trying_out(self, state: TaskState) -> Iterator[TaskManager]:
        """Work on another state for a moment, with the real frames and the real estimate of lag."""
        real, own = self.state, (state.frames, state.lag)
        self.state, state.frames, state.lag = state, real.frames, real.lag
        try:
            yield self
        finally:
            self.state, (state.frames, state.lag) = real, own

    def receive(self, task: GoTo | FollowPath, robot: Pose) -> None:
        """Take a checked task from a program. `robot` is the odometry's pose."""
        if self.state.locked:
            self.end(Task.FAILED, self.lock_reason)
        elif (old := self.state.run) and old.relative == task and self.is_repeated and (self.run or old.has_come_again):
            # A relative move that its sender repeats is one move, and is not made again from each new place.
            self._start(_in_odometry_frame(old.task, (self.origin(old) or Transform()).pose), robot, task)
            (self.state.run or old).has_come_again = True
        else:
            self.start(task, robot)
        self.state.silent_ticks = 0

    def start(self, task: GoTo | FollowPath, robot: Pose) -> None:
        """Run a task. If it is the last one again, perhaps moved a little or trimmed, the robot goes on with that."""
        if task.frame == BASE_FRAME:
            return self._start(_in_odometry_frame(task, robot), robot, task)
        return self._start(task, robot, None)

    def _start(self, task: GoTo | FollowPath, robot: Pose, relative: GoTo | FollowPath | None) -> None:
        state = self.state
        old, goal = state.run, PoseFilter.at(Transform.of(end_of(task)))
        is_same = old is not None and self._is_same(old, task)
        if old and is_same:
            # Once the robot has arrived, only a goal that was noisy on the way is averaged. Any other is a new move.
            if self.is_repeated and (self.run or old.goal.position_noise or old.goal.yaw_noise):
                goal = old.goal.add(goal.last, outlier=OUTLIER if self.run else _OUTLIER_AFTER_ARRIVAL)
            old.goal, old.relative = goal, relative
            if self._stands(old, robot):
                old.latest = task if isinstance(task, FollowPath) and task != old.task else None
                return
        if isinstance(task, GoTo):
            task = replace(task, pose=goal.mean.pose)
        hurry = is_same and self.run is not None
        self.end(Task.RUNNING)
        self._remember_path(old, task, robot)
        state.run = TaskRun(task, goal, relative, follows_closely=self.is_repeated, hurry=hurry)

    def end(self, status: Task, reason: str = "") -> None:
        """End the running task, if there is one. A robot that is rolling brakes along its path."""
        state = self.state
        if run := self.run:
            state.previous, run.done = self.moving_plan, status is Task.DONE
            run.plan = run.search = run.check = None
        state.status, state.reason = status, reason

    def lock(self, cause: str) -> None:
        """Fail the running task, and refuse tasks until their sender has paused."""
        if self.run:
            self.end(Task.FAILED, f"the task was ended by {cause}")
        self.state.locked = self.state.locked or cause

    def forget(self) -> None:
        """Let the next task be driven whole, even if it is the one that has just been done."""
        if self.state.run and self.state.run.done:
            self.state.run = self.state.driven = None

    def set_frame(self, name: str, origin: Pose, robot: Pose) -> None:
        sample, old, settings = Transform.of(origin), self.state.frames.get(name), self.config.tasks
        if old is None:
            self.state.frames[name] = PoseFilter.at(sample)
            return
        point = old.mean.inverse.apply(Transform.of(robot)).position
        jump, turn = map(abs, sample.step_from(old.mean, point))
        if (
            self.run
            and self.run.task.frame == name
            and (jump > settings.max_frame_jump or turn > settings.max_frame_turn)
        ):
            self.lock(f"a jump of the frame {name}, by {jump:.2f} m and {turn:.2f} rad (tasks.max_frame_jump)")
        self.state.frames[name] = old.add(sample, point)

    def odometry_moved(self, old: Pose, new: Pose) -> None:
        """After `set_pose`, only a task in the odometry frame means another place on the floor. All else stays put."""
        state, run = self.state, self.state.run
        position, yaw = Transform.of(new).apply(Transform.of(old).inverse)
        move = Transform(position, math.remainder(yaw, math.tau))
        state.frames = {name: frame.moved(move) for name, frame in state.frames.items()}
        stays_put = run is not None and (run.relative is not None or run.task.frame != ODOMETRY_FRAME)
        for plan in filter(None, [state.previous, run.plan if run and stays_put else None]):
            plan.origin = move.apply(plan.origin)
        if run and run.relative:
            run.goal = run.goal.moved(move)
        # A corrected pose is no motion, so it must not hide that the robot stands.
        for still in [owner.standstill for owner in (run, run and run.plan) if owner]:
            x, y, z = map(sub, self.space.point(new), self.space.point(old))
            still.position = still.position[0] + x, still.position[1] + y, still.position[2] + z

    def origin(self, run: TaskRun) -> Transform | None:
        """Where the origin of the task's poses lies in the odometry frame now. None while its frame is unknown."""
        planned = Transform.of(end_of(run.task))
        shift = run.goal.mean.apply(planned.inverse) if run.goal.mean != planned else Transform()
        if run.task.frame == ODOMETRY_FRAME:
            return shift
        frame = self.state.frames.get(run.task.frame)
        return frame.mean.apply(shift) if frame else None

    def knows_frame(self, run: TaskRun) -> bool:
        """Whether the run has an `origin`."""
        return run.task.frame == ODOMETRY_FRAME or run.task.frame in self.state.frames

    def point(self, origin: Transform, robot: Pose) -> Triple:
        """The robot's point in coordinates that have this origin."""
        return self.space.point(origin.inverse.apply(Transform.of(robot)).pose if any(origin) else robot)

    def path(self, task: FollowPath, gear: int | None = 0) -> ReferencePath:
        """The reference path of a task. The last few are kept, because making one of many poses takes time."""
        if self._paths and self._paths[0].task is task:
            return self._paths[0]
        known = (path for path in (*self._paths, *self._prepared) if path.task is task)
        path = next(known, None) or ReferencePath(self.space, task, gear)
        self._paths = [path, *(other for other in self._paths[: _CACHED_PATHS - 1] if other is not path)]
        return path

    def prepare(self, task: FollowPath) -> FollowPath:
        """Check a task and make its reference path ahead of time, in any thread. Raises `InputError`."""
        path = ReferencePath(self.space, cast(FollowPath, checked_task(task)))
        self._prepared = [path]
        return path.task

    def prepared(self, command: object) -> FollowPath | None:
        """What `prepare` has last returned, if the command is that or the recorder's copy of it. It needs no check."""
        if not isinstance(command, FollowPath):
            return None
        with suppress(ValueError):  # an array in the command cannot be compared
            return next((path.task for path in self._prepared if path.task == command), None)
        return None

    def planned_path(self, run: TaskRun, plan: Plan) -> ReferencePath:
        """The path that a plan follows: the task's own, or the chosen way to its goal."""
        if plan.candidate:
            return self.path(plan.candidate.task, plan.candidate.gear)
        assert isinstance(run.task, FollowPath)
        return self.path(run.task)

    def bounds(self, run: TaskRun, plan: Plan) -> TaskBounds:
        path, tolerance, lag = self.planned_path(run, plan), run.task.path_tolerance, self.state.lag
        precision = run.task.position_tolerance / tolerance
        return TaskBounds(
            path, lag.swerve(tolerance), _UNMEASURED.swerve(tolerance), precision, lag.steering, lag.wheels
        )

    def tolerances(self, run: TaskRun, noises: float = 1.0) -> tuple[float, float]:
        """The task's tolerances of position and yaw. A noisy goal or frame is not known more exactly than its noise."""
        position_noise, yaw_noise = run.goal.position_noise, run.goal.yaw_noise
        if frame := self.state.frames.get(run.task.frame):
            position_noise, yaw_noise = position_noise + frame.position_noise, yaw_noise + frame.yaw_noise
        return run.task.position_tolerance + noises * position_noise, run.task.yaw_tolerance + noises * yaw_noise

    def miss(self, run: TaskRun, robot: Pose) -> tuple[float, float]:
        """The distance and the angle from the robot to the task's last pose."""
        if (origin := self.origin(run)) is None:
            return math.inf, math.inf
        distance, turn = Transform.of(robot).step_from(origin.apply(Transform.of(end_of(run.task))))
        return abs(distance), abs(turn)

    def is_at_goal(self, run: TaskRun, robot: Pose, noises: float = 1.0) -> bool:
        return all(miss <= allowed for miss, allowed in zip(self.miss(run, robot), self.tolerances(run, noises)))

    def _is_same(self, run: TaskRun, task: GoTo | FollowPath) -> bool:
        """Whether a task is the run's own, but for a rigid move and for poses that the robot has already passed."""
        old = run.task
        if isinstance(old, GoTo) or isinstance(task, GoTo):
            return isinstance(old, GoTo) and isinstance(task, GoTo) and replace(old, pose=task.pose) == task
        if task == old:
            return True
        same_speeds = old.speeds and tuple(old.speeds[-len(task.poses) :]) == task.speeds or old.speeds == task.speeds
        if not same_speeds or replace(old, poses=(), speeds=None) != replace(task, poses=(), speeds=None):
            return False
        path, new = self.path(old), self.path(task)
        move = Transform.of(old.poses[-1]).apply(Transform.of(task.poses[-1]).inverse)
        moved = move.position + (new.points[:, 0] + 1j * new.points[:, 1]) * np.exp(1j * move.yaw)
        covers = new.length >= path.length - (run.progress or 0.0) - JOIN_DISTANCE
        return covers and same_tail(path, new, np.column_stack([moved.real, moved.imag, new.points[:, 2]]))

    def _stands(self, run: TaskRun, robot: Pose) -> bool:
        """Whether a run that has come again needs nothing new: its plan can move with it, or the robot is there."""
        if self.run:
            planned = Transform.of(end_of(run.task))
            here = planned.inverse.apply((self.origin(run) or Transform()).inverse.apply(Transform.of(robot)))
            moves = (run.goal.mean.step_from(planned, point) for point in (0j, here.position))
            allowed = min(run.task.path_tolerance if isinstance(run.task, GoTo) else math.inf, JOIN_DISTANCE / 2)
            return all(math.hypot(abs(move), turn * self.space.radius) <= allowed for move, turn in moves)
        is_lap = self._is_lap(run, robot)
        if not run.done or (is_lap and not self.is_repeated) or not self.is_at_goal(run, robot, _STAY_NOISES):
            return False
        again = f"this lap has been driven; to drive it again, cancel it first, or send no task for {REPEAT_WINDOW:g} s"
        self.end(Task.DONE, again if is_lap else "")
        return True

    def _is_lap(self, run: TaskRun, robot: Pose) -> bool:
        if not (isinstance(run.task, FollowPath) and run.began_at is not None and run.done):
            return False
        moved = abs(complex(robot.x, robot.y) - run.began_at)
        return moved < min(JOIN_DISTANCE, self.path(run.task).length / 4)

    def _remember_path(self, old: TaskRun | None, task: GoTo | FollowPath, robot: Pose) -> None:
        state = self.state
        if old and isinstance(old.task, FollowPath) and old.progress is not None:
            state.driven = Driven(old.task, old.progress, old.done, self._is_lap(old, robot))
        if (driven := state.driven) and driven.done:
            apart = abs(Transform.of(end_of(task)).position - Transform.of(end_of(driven.task)).position)
            is_next_lap = driven.is_lap and apart < JOIN_DISTANCE and not self.is_repeated
            state.driven = None if is_next_lap or isinstance(task, GoTo) else driven
        if isinstance(task, FollowPath):
            self.path(task)  # now, so that no tick waits for it


def end_of(task: GoTo | FollowPath) -> Pose:
    return task.pose if isinstance(task, GoTo) else task.poses[-1]


def _in_odometry_frame(task: GoTo | FollowPath, robot: Pose) -> GoTo | FollowPath:
    base = Transform.of(robot)
    if isinstance(task, GoTo):
        return replace(task, pose=base.apply(Transform.of(task.pose)).pose, frame=ODOMETRY_FRAME)
    return replace(task, poses=tuple(base.apply(Transform.of(pose)).pose for pose in task.poses), frame=ODOMETRY_FRAME)
