"""`~/goal_pose`, `~/path` and `~/cancel` in, and `~/task` out."""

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
from std_srvs.srv import Trigger

from swerve_executive.executive.executive import Executive
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Task
from swerve_executive.model.tasks import LEAST_OPTIONS, FollowPath, GoTo
from swerve_executive.model.values import Pose, Twist
from swerve_executive.ros.common.frames import Frames
from swerve_executive.ros.common.process import LATCHED, Process, Silence
from swerve_executive.ros.inputs.commands import CommandInputs
from swerve_executive.ros.inputs.goal_poses import GoalPoses
from swerve_executive.ros.inputs.transforms import MEMORY, Matrix, Transforms, matrix
from swerve_executive.ros.node.permission import Permission

_PATIENCE = 3.0  # s in which the transforms to a goal's frame must come


@dataclass
class _Pending:
    """A goal that is still being read, or waits for its frame."""

    places: Future[GoalPoses]
    topic: str
    heard: float
    waited: Silence
    turn: int
    """`CommandInputs.turn` when it came: any later command replaces it."""


class GoalInputs:
    """A goal is moved into the odometry frame once, when it comes."""

    def __init__(
        self, process: Process, executive: Executive, frames: Frames, commands: CommandInputs, permission: Permission
    ) -> None:
        self._process, self._executive, self._frames = process, executive, frames
        self._commands, self._permission = commands, permission
        self.transforms = Transforms(process)
        self._reader = ThreadPoolExecutor(1)
        self._pending: _Pending | None = None
        self._refusal = ("", -1)  # why a goal never reached the executive, and the turn for which that stands
        self._track: deque[tuple[float, Pose]] = deque(maxlen=round(MEMORY * executive.config.rate))
        self._told: Task | None = None
        node, quality = process.node, QoSProfile(depth=1)
        self._tasks = node.create_publisher(String, "~/task", LATCHED)
        node.create_subscription(PoseStamped, "~/goal_pose", self._receive_goal, quality)
        node.create_subscription(Path, "~/path", self._receive_path, quality, raw=True)
        node.create_service(Trigger, "~/cancel", self._cancel)
        self.tell(Task.NONE)

    @property
    def refusal(self) -> str:
        text, turn = self._refusal
        return text if turn == self._commands.turn else ""

    def note(self, stamp: float, pose: Pose) -> None:
        """Where the odometry had the base at this time."""
        self._track.append((stamp, pose))

    def forget(self) -> None:
        """The odometry has been moved."""
        self._track.clear()

    def pass_on(self) -> None:
        """Call it before a tick: gives a goal to the executive as soon as it is ready."""
        pending = self._pending
        if pending is None or pending.turn != self._commands.turn:
            self._pending = None
            return
        try:
            if obstacle := self._permission.why_commands_are_ignored():
                raise InputError(obstacle)
            if not pending.places.done() or not self._track:
                return
            places = pending.places.result()
            if (into := self._locate(places, pending)) is None:
                return
            self._commands.give(self._task(places, places.poses(into, self._track[-1][1].yaw)), pending.topic)
        except InputError as error:
            self._commands.senders.note(pending.topic, f"a refused goal: {error}")
            if not self._permission.halted:  # or it would pass for the zero command that ends a fault
                self._commands.halt()
            self._refusal = (f"the goal is refused: {error}", self._commands.turn)
        self._pending = self._told = None  # each goal gets an answer, though it be the same as the last one's

    def tell(self, task: Task) -> None:
        task = Task.RUNNING if self._pending else Task.FAILED if self.refusal else task
        if task != self._told:
            self._told = task
            self._tasks.publish(String(data=task.value))

    def _receive_goal(self, message: PoseStamped) -> None:
        places: Future[GoalPoses] = Future()
        places.set_result(GoalPoses.of_goal(message))
        self._expect(places, "~/goal_pose")

    def _receive_path(self, data: bytes) -> None:
        self._expect(self._reader.submit(GoalPoses.of_path, data), "~/path")

    def _expect(self, places: Future[GoalPoses], topic: str) -> None:
        """A goal that is sent again and again waits no longer for its frame than one that is sent once."""
        waited = Silence(1 / self._executive.config.rate)
        if self._pending is not None:
            self._pending.places.cancel()
            waited = self._pending.waited
        self._pending = _Pending(places, topic, self._process.now(), waited, self._commands.expect_task())

    def _cancel(self, _: Trigger.Request, __: Trigger.Response) -> Trigger.Response:
        if not self._commands.tasked:
            return Trigger.Response(success=False, message="the last command was no goal and no path")
        self._commands.give(Twist(), "~/cancel", event="a cancel")
        return Trigger.Response(success=True, message="stopping")

    def _locate(self, places: GoalPoses, pending: _Pending) -> Matrix | None:
        """From the goal's frame into our odometry's; None while that may yet become known."""
        frames, settings, now = self._frames, self._executive.config.node, self._process.now()
        frame, stamp = places.frame.lstrip("/"), places.stamp or pending.heard
        pose = min(reversed(self._track), key=lambda each: abs(each[0] - stamp))[1]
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
        if into is not None or pending.waited.seconds(now) < _PATIENCE:
            return into
        if is_odom:
            return np.eye(4)
        raise InputError(f"/tf does not tie {frame} to {frames.base}; publish that, or give the goal in {frames.odom}")

    def _task(self, places: GoalPoses, poses: list[Pose]) -> GoTo | FollowPath:
        settings = self._executive.config.node
        options: dict[str, Any] = {name: getattr(settings, f"task_{name}") for name in (*LEAST_OPTIONS, "face_travel")}
        return FollowPath(poses, **options) if places.is_path else GoTo(poses[0], **options)
