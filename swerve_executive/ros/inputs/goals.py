"""The subscriptions to `~/goal_pose` and `~/path`, and the publisher of `~/task`.

A goal waits here until it has been read, its frame is known and `cmd_vel` has fallen silent. It is then transformed
into the odometry frame, once, and given to the executive.
"""

from __future__ import annotations

from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from rclpy.qos import QoSProfile
from std_msgs.msg import String

from swerve_executive.executive.executive import Executive
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Task
from swerve_executive.model.tasks import LEAST_OPTIONS, FollowPath, GoTo
from swerve_executive.model.values import Pose
from swerve_executive.ros.common.frames import Frames
from swerve_executive.ros.common.process import LATCHED, Process, Silence
from swerve_executive.ros.inputs.commands import CommandInputs
from swerve_executive.ros.inputs.goal_poses import GoalPoses
from swerve_executive.ros.inputs.transforms import MEMORY, Matrix, Transforms, matrix
from swerve_executive.ros.node.permission import Permission

_FRAME_TIMEOUT = 3.0  # s in which the transforms to a goal's frame must come
_CMD_VEL_TIMEOUT = 4.0  # s in which cmd_vel must fall silent: Nav2's velocity smoother goes on for 1 s after a goal


@dataclass
class _Pending:
    """A goal that has come, and has not been given to the executive yet."""

    goal: Future[GoalPoses]
    topic: str
    received: float
    sequence: int
    """`CommandInputs.sequence` when it came: any later command regoal it."""
    waiting_since: float
    """When it came, or the first of the goals that it has replaced while they waited."""
    frame_wait: Silence
    transform: Matrix | None = None
    """Into the odometry frame. It is found once, since twists may move the robot while the goal waits."""


class GoalInputs:
    def __init__(
        self, process: Process, executive: Executive, frames: Frames, commands: CommandInputs, permission: Permission
    ) -> None:
        self._process, self._executive, self._frames = process, executive, frames
        self._commands, self._permission = commands, permission
        self.transforms = Transforms(process)
        self._reader = ThreadPoolExecutor(1)
        self._pending: _Pending | None = None
        self._refusal = (
            "",
            -1,
        )  # why a goal never reached the executive, and the sequence number for which that stands
        self._odometry_history: deque[tuple[float, Pose]] = deque(maxlen=round(MEMORY * executive.config.rate))
        self._published: Task | None = None
        node, quality = process.node, QoSProfile(depth=1)
        self._topics = {name: commands.follow(name, carries_tasks=True) for name in ("~/goal_pose", "~/path")}
        self._tasks = node.create_publisher(String, "~/task", LATCHED)
        node.create_subscription(PoseStamped, "~/goal_pose", self._receive_goal, quality)
        node.create_subscription(Path, "~/path", self._receive_path, quality, raw=True)
        self.publish_status(Task.NONE)

    @property
    def refusal(self) -> str:
        """Why the last goal never reached the executive; "" if it did, or if another command has come since."""
        text, sequence = self._refusal
        return text if sequence == self._commands.sequence else ""

    @property
    def why_waiting(self) -> str:
        """What a goal that has come is waiting for; "" if none waits."""
        cmd_vel = self._commands.cmd_vel
        if self._pending is None:
            return ""
        if self._commands.task_waits_for_cmd_vel:
            return f"the goal waits for {cmd_vel.sender_names} to stop publishing on {cmd_vel.name}"
        return "the goal waits for /tf to place its frame" if self._pending.goal.done() else "reading the path"

    def note_odometry(self, stamp: float, pose: Pose) -> None:
        """Remember where the odometry had the base at this time, to place goals that are given in the base frame."""
        self._odometry_history.append((stamp, pose))

    def forget_odometry(self) -> None:
        """Forget those poses, because the odometry has been moved."""
        self._odometry_history.clear()

    def pass_on(self) -> None:
        """Give the waiting goal to the executive if it is ready, or refuse it. Call it before each tick."""
        pending = self._pending
        if pending is None or pending.sequence != self._commands.sequence:
            self._pending = None
            return
        try:
            if (task := self._prepare(pending)) is None:
                return
            self._commands.give(task, pending.topic)
        except InputError as error:
            self._executive.note_refused_task()
            self._stop_last_command(f"a refused goal: {error}", pending.topic)
            self._refusal = (f"the goal is refused: {error}", self._commands.sequence)
        self._pending = self._published = None  # each goal gets an answer, even if it is the same as the last one's

    def publish_status(self, task: Task) -> None:
        """Publish how the last goal stands, given the executive's view of it, if that has changed."""
        task = Task.RUNNING if self._pending else Task.FAILED if self.refusal else task
        if task != self._published:
            self._published = task
            self._tasks.publish(String(data=task.value))

    def _prepare(self, pending: _Pending) -> GoTo | FollowPath | None:
        """Return the task, or None while it must wait. Raises `InputError`."""
        commands, waited = self._commands, abs(self._process.now() - pending.waiting_since)
        obstacle = self._permission.why_commands_are_ignored() or self._executive.why_tasks_are_refused
        if obstacle := obstacle or self._topics[pending.topic].held:
            raise InputError(obstacle)
        if not pending.goal.done() or not self._odometry_history:
            if waited > self._executive.config.command_timeout:
                self._stop_last_command("a goal that is still being read")
            return None
        goal = pending.goal.result()
        if pending.transform is None:
            pending.transform = self._locate(goal, pending)
        if pending.transform is None:
            self._stop_last_command("a goal that waits for its frame")
            return None
        if commands.task_waits_for_cmd_vel:
            if waited < _CMD_VEL_TIMEOUT:
                return None
            raise InputError(
                f"{commands.cmd_vel.sender_names} kept publishing on {commands.cmd_vel.name}, which outranks a goal; "
                "stop that, and send the goal again"
            )
        return self._task(goal, goal.poses(pending.transform, self._odometry_history[-1][1].yaw))

    def _stop_last_command(self, event: str, topic: str = "") -> None:
        """Brake, since the command that a new goal regoal must not run on. Twists that still come are obeyed."""
        if not self._commands.task_waits_for_cmd_vel:
            self._commands.halt(event, topic)

    def _receive_goal(self, message: PoseStamped) -> None:
        goal: Future[GoalPoses] = Future()
        goal.set_result(GoalPoses.of_goal(message))
        self._expect("~/goal_pose", goal)

    def _receive_path(self, data: bytes) -> None:
        self._expect("~/path", self._reader.submit(GoalPoses.of_path, data))

    def _expect(self, name: str, goal: Future[GoalPoses]) -> None:
        """A goal that is sent again and again waits no longer than one that is sent once."""
        topic = self._topics[name]
        topic.note_message()
        now = since = self._process.now()
        frame_wait = Silence(1 / self._executive.config.rate)
        if self._pending is not None:
            self._pending.goal.cancel()
            since, frame_wait = self._pending.waiting_since, self._pending.frame_wait
        self._pending = _Pending(goal, name, now, self._commands.expect_task(), since, frame_wait)

    def _locate(self, goal: GoalPoses, pending: _Pending) -> Matrix | None:
        """Return the transform from the goal's frame into the odometry's, or None while it may yet become known."""
        frames, settings, now = self._frames, self._executive.config.node, self._process.now()
        frame, stamp = goal.frame.lstrip("/"), goal.stamp or pending.received
        pose = min(reversed(self._odometry_history), key=lambda each: abs(each[0] - stamp))[1]
        base = matrix(pose.x, pose.y, pose.z, pose.roll, pose.pitch, pose.yaw)
        is_odom = frames.bare(frame) == settings.odom_frame_id
        if not frame or (is_odom and settings.enable_odom_tf):
            return np.eye(4)
        if frames.bare(frame) == settings.base_frame_id:
            return base
        if settings.enable_odom_tf:
            into = self.transforms.between(frame, frames.odom, stamp, (frames.base, frames.odom, base))
        else:  # another node, such as a filter, says where the base is in a frame that only has our odometry's name
            into = self.transforms.between(frames.odom if is_odom else frame, frames.base, stamp, None)
            into = None if into is None else base @ into
        if into is not None or pending.frame_wait.seconds(now) < _FRAME_TIMEOUT:
            return into
        if is_odom:
            return np.eye(4)
        raise InputError(f"/tf does not tie {frame} to {frames.base}; publish that, or give the goal in {frames.odom}")

    def _task(self, goal: GoalPoses, poses: list[Pose]) -> GoTo | FollowPath:
        settings = self._executive.config.node
        options: dict[str, Any] = {name: getattr(settings, f"task_{name}") for name in (*LEAST_OPTIONS, "face_travel")}
        return FollowPath(poses, **options) if goal.is_path else GoTo(poses[0], **options)
