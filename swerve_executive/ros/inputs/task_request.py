"""One goal, path or mission that a topic or an action has brought, and how it has turned out."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeVar

from swerve_executive.model.commands import Mission
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Task
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.values import Pose
from swerve_executive.ros.inputs.command_topic import CommandTopic
from swerve_executive.ros.inputs.goal_poses import GoalPoses

_Read = TypeVar("_Read")


class Failure(Enum):
    """Why a request has failed, as far as its sender must tell the causes apart."""

    BAD_REQUEST = auto()
    UNKNOWN_MISSION = auto()
    NO_TRANSFORM = auto()
    NO_PROGRESS = auto()
    """The robot is blocked, or cannot drive this way. Another plan may succeed."""
    STOPPED = auto()
    """A fault, a person or another command has stopped the robot. The sender must not try again by itself."""
    REPLACED = auto()


class Refusal(InputError):
    """A request that never reaches the executive. A plain `InputError` counts as `Failure.BAD_REQUEST`."""

    def __init__(self, failure: Failure, message: str) -> None:
        super().__init__(message)
        self.failure = failure


@dataclass(eq=False)
class TaskRequest:
    topic: CommandTopic
    goal: Future[GoalPoses | Mission]
    """A long path is read beside the ticks."""
    adapt: Callable[[FollowPath, Pose, object], GoTo | FollowPath] | None = None
    """Completes a path, from the robot's pose in its frame and the running task. It may run beside the ticks."""
    status: Task = Task.RUNNING
    failure: Failure | None = None
    reason: str = ""

    def fail(self, failure: Failure, reason: str) -> None:
        """Only the first cause counts."""
        if self.status is Task.RUNNING:
            self.status, self.failure, self.reason = Task.FAILED, failure, reason

    def overrule(self, cause: str) -> None:
        """Fail because of someone else's command. An action's next goal may be on its way, and must not undo that."""
        if self.status is Task.RUNNING and self.topic.is_action:
            self.topic.hold_if_active(cause)
        self.fail(Failure.STOPPED, f"{cause} has ended the task")


def read_now(read: Callable[[], _Read]) -> Future[_Read]:
    """Return a finished future, with the goal or with the reason for which it cannot be read."""
    goal: Future[_Read] = Future()
    try:
        goal.set_result(read())
    except InputError as error:
        goal.set_exception(error)
    return goal
