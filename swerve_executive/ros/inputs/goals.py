"""The subscriptions to `~/goal_pose` and `~/path`, the publisher of `~/task`, and the way in for every task.

A request waits here until it has been read, its frame is known and `cmd_vel` has fallen silent. It is then given to the
executive, and its frame is followed until it ends. Missions and Nav2's actions come in by `GoalInputs.submit`.
"""

from __future__ import annotations

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from py_trees.common import Status
from rclpy.qos import QoSProfile
from std_msgs.msg import String

from swerve_executive.executive.executive import Executive
from swerve_executive.executive.missions.steps import Do
from swerve_executive.model.commands import Mission
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Output, Task
from swerve_executive.model.tasks import LEAST_OPTIONS, FollowPath, GoTo
from swerve_executive.ros.common.frames import Frames
from swerve_executive.ros.common.process import LATCHED, Process, Silence
from swerve_executive.ros.inputs.commands import CommandInputs
from swerve_executive.ros.inputs.frame_locator import FrameLocator
from swerve_executive.ros.inputs.goal_poses import GoalPoses
from swerve_executive.ros.inputs.task_frames import AS_ODOMETRY, Placement, TaskFrames
from swerve_executive.ros.inputs.task_request import Failure, Refusal, TaskRequest, read_now
from swerve_executive.ros.inputs.transforms import Transforms
from swerve_executive.ros.node.permission import Permission

_FRAME_TIMEOUT = 3.0  # s in which the transforms to a goal's frame must come
_CMD_VEL_TIMEOUT = 4.0  # s in which cmd_vel must fall silent: Nav2's velocity smoother goes on for 1 s after a goal
_SHORT_PATH = 100  # poses, whose task takes less time to make than a tick takes


@dataclass
class _Pending:
    """A request that has come, and has not been given to the executive yet."""

    request: TaskRequest
    received: float
    waiting_since: float
    """When it came, or the first of the goals that it has replaced while they waited."""
    frame_wait: Silence
    placement: Placement | None = None
    """It is found once, since twists may move the robot while the goal waits."""
    task: Future[GoTo | FollowPath] | None = None
    """That of a long path is made beside the ticks."""
    waits_for_frame: bool = False

    @property
    def is_being_read(self) -> bool:
        return not (self.task or self.request.goal).done()


class GoalInputs:
    def __init__(
        self, process: Process, executive: Executive, frames: Frames, commands: CommandInputs, permission: Permission
    ) -> None:
        self._process, self._executive, self._frames = process, executive, frames
        self._commands, self._permission = commands, permission
        self.transforms = Transforms(process)
        self.locator = FrameLocator(self.transforms, frames, executive.config)
        self._task_frames = TaskFrames(executive, frames, self.locator)
        self._request: TaskRequest | None = None  # the newest, until any other command comes
        self._sequence = 0  # `CommandInputs.sequence` for as long as that stands
        self._pending: _Pending | None = None
        self._running: GoTo | FollowPath | Mission | None = None
        self._stale, self._stale_time = "", Silence(1 / executive.config.rate)
        self._missing_frame = ""  # the frame for want of which a request has last failed, until /tf gives it
        self._published: Task | None = None
        self._reader = ThreadPoolExecutor(1)
        self._subscribe()
        self._publish(Task.NONE)

    @property
    def problem(self) -> str:
        """Why the last request has failed, or why its frame holds the robot; "" if neither is so."""
        return self._stale or (self._request.reason if self._request else "")

    @property
    def why_waiting(self) -> str:
        """What a task that has come is waiting for; "" if none waits."""
        cmd_vel = self._commands.cmd_vel
        if self._pending is None:
            return self._stale and f"waiting, because {self._stale}"
        if self._commands.task_waits_for_cmd_vel:
            return f"the goal waits for {cmd_vel.sender_names} to stop publishing on {cmd_vel.name}"
        if self._pending.is_being_read:
            return "reading the path"
        return "the goal waits for /tf to place its frame" if self._pending.waits_for_frame else ""

    def submit(self, request: TaskRequest) -> None:
        """Take a request in place of the last. One that is sent again and again waits no longer than one sent once."""
        request.topic.note_message()
        now = since = self._process.now()
        frame_wait, waits_for_frame = Silence(1 / self._executive.config.rate), False
        if self._pending is not None:
            (self._pending.task or self._pending.request.goal).cancel()
            since, frame_wait = self._pending.waiting_since, self._pending.frame_wait
            waits_for_frame = self._pending.waits_for_frame
        if self._request is not None and self._request.topic is request.topic:
            self._request.fail(Failure.REPLACED, "a newer goal has replaced it")
        elif self._request is not None:
            self._request.overrule(f"a goal on {request.topic.name}")
        self._request, self._sequence = request, self._commands.expect_task()
        self._pending = _Pending(request, now, since, frame_wait, waits_for_frame=waits_for_frame)

    def withdraw(self, request: TaskRequest) -> None:
        """End a request at its sender's wish, if it still stands."""
        if request is self._request and request.status is Task.RUNNING:
            request.fail(Failure.STOPPED, "the goal was cancelled")
            self._commands.end_task("the task was cancelled", request.topic.name, "a cancel")

    def poll(self) -> None:
        """Call it a few times a second. It stops reporting a transform as missing once that has come."""
        request, frame = self._request, self._missing_frame
        failed_for_frame = frame and request and request.failure is Failure.NO_TRANSFORM
        if request and failed_for_frame and self._task_frames.is_known(frame, self._process.now()):
            request.reason = f"the transform to {frame} came too late for the last goal; send the goal again"
            self._missing_frame = ""
        self.transforms.poll()

    def before_tick(self, now: float) -> None:
        """Give a waiting request to the executive if it is ready, and tell the executive where its frames lie."""
        if self._request is not None and self._sequence != self._commands.sequence:
            self._request.overrule("another command or a cancel")
            self._request = self._pending = None
        if self._pending is not None:
            self._pass_on(self._pending)
        if self._running is not self._commands.last:
            self._running = None
        if self._running or self._pending or self._stale or self._task_frames.follows_any:
            self._follow_frames(now)
        else:
            self._stale_time.restart(now)

    def after_tick(self, output: Output) -> None:
        """Note how the task stands, and publish that if it has changed."""
        request = self._request
        if output.task is not Task.RUNNING:
            self._running = None
        if request is not None and self._pending is None and request.status is Task.RUNNING:
            if output.task in (Task.RUNNING, Task.DONE):
                request.status = output.task
            elif obstacle := self._why_refused():
                request.fail(Failure.STOPPED, obstacle if self._permission.halted else output.reason or obstacle)
            else:
                request.fail(Failure.NO_PROGRESS if output.task is Task.FAILED else Failure.STOPPED, output.reason)
        self._publish(request.status if request else output.task)

    def _subscribe(self) -> None:
        node, quality = self._process.node, QoSProfile(depth=1)
        goals, paths = (self._commands.follow(name, carries_tasks=True) for name in ("~/goal_pose", "~/path"))

        def receive_goal(message: PoseStamped) -> None:
            self.submit(TaskRequest(goals, read_now(lambda: GoalPoses.of_goal(message))))

        def receive_path(data: bytes) -> None:
            self.submit(TaskRequest(paths, self._reader.submit(GoalPoses.of_serialised_path, data)))

        self._statuses = node.create_publisher(String, "~/task", LATCHED)
        node.create_subscription(PoseStamped, "~/goal_pose", receive_goal, quality)
        node.create_subscription(Path, "~/path", receive_path, quality, raw=True)

    def _publish(self, status: Task) -> None:
        if status != self._published:
            self._published = status
            self._statuses.publish(String(data=status.value))

    def _why_refused(self) -> str:
        return self._permission.why_commands_are_ignored() or self._executive.why_tasks_are_refused

    def _pass_on(self, pending: _Pending) -> None:
        request = pending.request
        try:
            if (task := self._prepare(pending)) is None:
                return
            self._commands.give(task, request.topic.name)
            self._running, self._sequence = task, self._commands.sequence
        except InputError as error:
            self._executive.note_refused_task()
            self._stop_last_command(f"a refused goal: {error}", request.topic.name)
            request.fail(getattr(error, "failure", Failure.BAD_REQUEST), f"the goal is refused: {error}")
        self._pending = self._published = None  # each goal gets an answer, even if it is the same as the last one's

    def _prepare(self, pending: _Pending) -> GoTo | FollowPath | Mission | None:
        """Return the task, or None while it must wait. Raises `InputError`."""
        commands, request, waited = self._commands, pending.request, abs(self._process.now() - pending.waiting_since)
        if obstacle := self._why_refused() or request.topic.held:
            raise Refusal(Failure.STOPPED, obstacle)
        if pending.is_being_read or self.locator.robot is None:
            if waited > self._executive.config.command_timeout:
                self._stop_last_command("a goal that took long to read")
            return None
        goal = request.goal.result()
        pending.placement = pending.placement or (self._place(goal, pending) if isinstance(goal, GoalPoses) else None)
        pending.waits_for_frame = isinstance(goal, GoalPoses) and pending.placement is None
        if pending.waits_for_frame:
            self._stop_last_command("a goal whose frame was not known")
            return None
        if commands.task_waits_for_cmd_vel:
            if waited < _CMD_VEL_TIMEOUT:
                return None
            raise Refusal(
                Failure.STOPPED,
                f"{commands.cmd_vel.sender_names} kept publishing on {commands.cmd_vel.name}, which outranks a goal; "
                "stop that, and send the goal again",
            )
        if isinstance(goal, Mission):
            return goal
        pending.task = pending.task or self._make_task(goal, pending.placement or AS_ODOMETRY, request)
        return pending.task.result() if pending.task.done() else None

    def _stop_last_command(self, event: str, topic: str = "") -> None:
        """Brake, since the command that a new goal replaces must not run on. Twists that still come are obeyed."""
        if not self._commands.task_waits_for_cmd_vel:
            self._commands.halt(f"the last command was ended by {event}", topic, event)

    def _place(self, goal: GoalPoses, pending: _Pending) -> Placement | None:
        """Return None while the goal's frame may yet become known. Raises `Refusal`."""
        frames, now = self._frames, self._process.now()
        placement = self._task_frames.place(goal.frame, goal.stamp or pending.received, now)
        if placement is not None or pending.frame_wait.seconds(now) < _FRAME_TIMEOUT:
            return placement
        if self.locator.locate(frame := goal.frame.lstrip("/")) is not None:
            timeout = self._executive.config.node.transform_timeout
            problem = f"the transform to {frame} is older than {timeout:g} s (transform_timeout); check its clock"
        elif frames.bare(frame) == frames.bare(frames.odom):  # no filter publishes it, so ours is meant
            return AS_ODOMETRY
        else:
            problem = f"/tf does not tie {frame} to {frames.base}; publish that, or give the goal in {frames.odom}"
        self._missing_frame = frame
        raise Refusal(Failure.NO_TRANSFORM, problem)

    def _make_task(self, goal: GoalPoses, placement: Placement, request: TaskRequest) -> Future[GoTo | FollowPath]:
        settings, robot = self._executive.config.node, self._task_frames.robot_in(placement.frame)
        options: dict[str, Any] = {name: getattr(settings, f"task_{name}") for name in (*LEAST_OPTIONS, "face_travel")}
        running = self._running

        def make() -> GoTo | FollowPath:
            poses = goal.poses(placement.matrix, robot.yaw)
            if not goal.is_path:
                return GoTo(poses[0], frame=placement.frame, **options)
            path = FollowPath(poses, frame=placement.frame, **options)
            task = request.adapt(path, robot, running) if request.adapt else path
            return self._executive.prepare(task) if isinstance(task, FollowPath) else task

        return read_now(make) if len(goal.rows) <= _SHORT_PATH else self._reader.submit(make)

    def _follow_frames(self, now: float) -> None:
        """Hold the robot while the frame that it drives in is stale, and end its task if that lasts."""
        driven, later = _frames_of(self._running)
        waiting = [self._pending.placement.frame] if self._pending and self._pending.placement else []
        self._task_frames.update([*driven, *waiting], later, now)
        self._stale = next(filter(None, (self._task_frames.why_stale(name, now) for name in driven)), "")
        if not self._stale:
            self._stale_time.restart(now)
        elif self._stale_time.seconds(now) > self._executive.config.tasks.progress_timeout:
            reason, self._stale = f"the task has failed, because {self._stale}", ""
            self._missing_frame = next(name.lstrip("/") for name in driven if self._task_frames.why_stale(name, now))
            self._commands.halt("the task has failed for want of a transform", event=reason)
            if self._request is not None and self._pending is None:
                self._request.fail(Failure.NO_TRANSFORM, reason)
                self._request.topic.hold_if_active("its task failed for want of a transform")
        self._commands.pause("a wait for a transform", bool(self._stale))


def _frames_of(task: GoTo | FollowPath | Mission | None) -> tuple[list[str], list[str]]:
    """Return the frames that a task is driving in now, and every frame that it may drive in."""
    if not isinstance(task, Mission):
        return [task.frame] if task else [], []
    steps = [node for node in task.tree.iterate() if isinstance(node, Do)]
    return [step.task.frame for step in steps if step.status is Status.RUNNING], [step.task.frame for step in steps]
