"""The action servers `~/follow_path` and `~/navigate_to_pose`, with Nav2's interfaces.

rclpy takes tens of milliseconds to turn a long path into Python objects, before any callback sees it. The servers
therefore have a node and a thread of their own. That thread only reads goals and sends results. The control loop takes
the goals from a queue, and is the only one to touch the executive.
"""

from __future__ import annotations

import functools
import itertools
import math
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from nav2_msgs.action import FollowPath, NavigateToPose
from rclpy.action import ActionServer, CancelResponse
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.task import Future

from swerve_executive.executive.executive import Executive
from swerve_executive.model.output import Output, Task
from swerve_executive.ros.common.process import Process
from swerve_executive.ros.inputs.command_topic import CommandTopic
from swerve_executive.ros.inputs.commands import CommandInputs
from swerve_executive.ros.inputs.goal_poses import GoalPoses
from swerve_executive.ros.inputs.goals import GoalInputs
from swerve_executive.ros.inputs.missions import MissionInputs
from swerve_executive.ros.inputs.task_request import Failure, TaskRequest, read_now
from swerve_executive.ros.nav2 import grid_path, messages

_RESULT_LIFE = 10  # s for which a result is kept: Nav2 sends a new goal each second, and each status lists them all
_HANDOVER = 0.5  # s for which a replaced goal stays open, because its client may not know of the new one yet


@dataclass
class _Goal:
    handle: Any
    request: TaskRequest
    feedback_type: type
    ended: Future
    started: float = 0.0
    is_cancelled: bool = False
    """Set by the servers' thread."""


class Actions:
    def __init__(
        self,
        process: Process,
        executive: Executive,
        commands: CommandInputs,
        goals: GoalInputs,
        missions: MissionInputs,
        odometry_frame: str,
    ) -> None:
        self._process, self._executive, self._goals, self._missions = process, executive, goals, missions
        self._frame, host = odometry_frame, process.node
        self.arrivals: deque[_Goal] = deque()
        """The goals that the servers' thread has read, and that the control loop has not taken yet."""
        self._open: list[_Goal] = []
        self._node = Node(
            f"{host.get_name()}_actions",
            namespace=host.get_namespace(),
            use_global_arguments=False,
            enable_rosout=False,
            start_parameter_services=False,
        )
        self._servers = [
            self._serve(kind, commands.follow(name, carries_tasks=True, is_action=True), read, codes)
            for kind, name, read, codes in (
                (FollowPath, "~/follow_path", self._read_path, messages.PATH_ERRORS),
                (NavigateToPose, "~/navigate_to_pose", self._read_pose, messages.NAVIGATION_ERRORS),
            )
        ]
        self._executor, self._closing = SingleThreadedExecutor(), False
        self._executor.add_node(self._node)
        self._thread = threading.Thread(target=self._spin, name="actions", daemon=True)
        self._thread.start()

    def before_tick(self) -> None:
        """Pass on the goals that have come, and the cancels."""
        while self.arrivals:
            self._open.append(goal := self.arrivals.popleft())
            goal.started = self._process.now()
            self._goals.submit(goal.request)
        for goal in self._open:
            if goal.is_cancelled:
                self._goals.withdraw(goal.request)

    def after_tick(self) -> None:
        """Have the results sent of the goals that have ended."""
        for goal, following in zip(self._open, [*self._open[1:], None]):
            if goal.request.status is not Task.RUNNING and not self._is_handing_over(goal, following):
                self._open = [other for other in self._open if other is not goal]
                goal.ended.set_result(None)
                self._executor.wake()

    def publish_feedback(self, output: Output) -> None:
        for goal in self._open[-1:] if output.progress and math.isfinite(output.progress.distance_left) else ():
            now, empty = self._process.now(), goal.feedback_type()
            goal.handle.publish_feedback(messages.fill_feedback(empty, output, self._frame, now, goal.started))

    def close(self) -> None:
        self._closing = True
        self._executor.wake()
        self._thread.join()
        self._executor.shutdown()
        for server in self._servers:
            server.destroy()
        self._node.destroy_node()

    def _is_handing_over(self, goal: _Goal, following: _Goal | None) -> bool:
        """Whether a goal that has been replaced must stay open, because Nav2 cancels no goal that has ended."""
        if following is None or goal.request.failure is not Failure.REPLACED:
            return False
        is_recent = abs(self._process.now() - following.started) < _HANDOVER
        return is_recent and self._open[-1].request.status is Task.RUNNING

    def _spin(self) -> None:
        while not self._closing:
            try:
                self._executor.spin_once(timeout_sec=1.0)
            except Exception as error:  # one goal that cannot be read must not end the servers
                if not self._node.context.ok():
                    return
                self._process.log.error(f"an action's request failed: {error!r}")

    def _serve(
        self,
        kind: Any,
        topic: CommandTopic,
        read: Callable[[CommandTopic, Any], TaskRequest],
        codes: dict[Failure, int],
    ) -> ActionServer:
        """Every goal is accepted, and a bad one is then aborted, because a rejection cannot carry a reason."""
        unanswered: dict[bytes, _Goal] = {}  # by their IDs, the oldest first

        def accept(handle: Any) -> None:
            goal = _Goal(handle, read(topic, handle.request), kind.Feedback, Future(executor=self._executor))
            unanswered[bytes(handle.goal_id.uuid)] = goal
            self.arrivals.append(goal)
            handle.execute()

        def cancel(handle: Any) -> CancelResponse:
            """While a new plan is on its way, Nav2 cancels the last plan's goal. It means to stop the robot."""
            goals = list(itertools.dropwhile(lambda goal: goal.handle is not handle, unanswered.values()))
            for goal in goals if kind is FollowPath else goals[:1]:
                goal.is_cancelled = True
            return CancelResponse.ACCEPT

        async def execute(handle: Any) -> Any:
            key = bytes(handle.goal_id.uuid)
            await unanswered[key].ended
            request = unanswered.pop(key).request
            if request.status is Task.DONE:
                handle.succeed()
            elif handle.is_cancel_requested:
                handle.canceled()
                return kind.Result()
            else:
                handle.abort()
            return messages.fill_result(kind.Result(), request, codes)

        callbacks = {"handle_accepted_callback": accept, "cancel_callback": cancel}
        return ActionServer(self._node, kind, topic.name, execute, result_timeout=_RESULT_LIFE, **callbacks)

    def _read_pose(self, topic: CommandTopic, goal: Any) -> TaskRequest:
        if goal.behavior_tree:
            return TaskRequest(topic, read_now(lambda: self._missions.named(goal.behavior_tree)))
        return TaskRequest(topic, read_now(lambda: GoalPoses.of_goal(goal.pose)))

    def _read_path(self, topic: CommandTopic, goal: Any) -> TaskRequest:
        request = TaskRequest(topic, read_now(lambda: GoalPoses.of_path(goal.path)))
        path = None if request.goal.exception() else request.goal.result()
        if not (isinstance(path, GoalPoses) and grid_path.is_grid_path(path.rows)):
            return request
        path.rows[:-1, 6] = 1.0  # an empty quaternion may be all zeros
        request.adapt = functools.partial(grid_path.drivable, self._executive.config)
        return request
