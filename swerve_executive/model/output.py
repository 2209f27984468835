"""What one tick gives back."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from swerve_executive.model.values import Odometry, Twist


class _Word(str, Enum):
    def __str__(self) -> str:
        return str(self.value)


class Phase(_Word):
    """What the robot is doing."""

    WAITING = "waiting"
    IDLE = "idle"
    DRIVE = "drive"
    ROTATE = "rotate"
    STOP = "stop"
    ALIGN = "align"
    REVERSE = "reverse"
    PARK = "park"
    MODULES = "modules"
    FAULT = "fault"
    EMERGENCY_STOP = "emergency_stop"
    DISABLED = "disabled"


class State(_Word):
    """Whether the robot may move. Only `ACTIVE` follows commands."""

    WAITING = "waiting"
    ACTIVE = "active"
    STOPPING = "stopping"
    FAULT = "fault"
    EMERGENCY_STOP = "emergency_stop"
    DISABLED = "disabled"


class Task(_Word):
    """How the last `GoTo`, `FollowPath` or `Mission` stands."""

    NONE = "none"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"


@dataclass(frozen=True, slots=True)
class Progress:
    """How far a running task has got. In a mission, the figures are those of the step that is running."""

    distance_left: float
    """The metres over the floor that are left to drive."""
    time_left: float
    """The predicted seconds until the task is done, if nothing holds it up."""
    pose_index: int = 0
    """The index of the last pose of the path that the robot has passed. It is 0 for a goal."""
    step: str = ""
    """The name of the mission's step that is running, or else the kind of the task."""


@dataclass(frozen=True, slots=True)
class Output:
    """The joint commands of one tick, and why they are what they are."""

    steering_positions: tuple[float, ...]
    """Joint rad, one per module. While `phase` is `waiting` or `disabled`, send none."""
    wheel_velocities: tuple[float, ...]
    """Joint rad/s, one per module."""
    phase: Phase
    reason: str
    """Why the robot is not doing what it was told; "" when it is, to within 0.005 m/s or 2%."""
    odometry: Odometry
    state: State
    twist: Twist
    """The twist that the joint commands describe."""
    goal: Twist
    """The twist aimed at: the command in the base frame, scaled to the limits; zero in a stop."""
    limit: str
    """The parameter that held this tick back, such as `steering.max_rate`; "" if none did.

    It may also be `limit_speed`, or a task's own option: `task.speed`, `task.speeds` or `task.path_tolerance`.
    """
    scrub: float
    """The speed at which these commands drag the worst wheel, m/s."""
    task: Task = Task.NONE
    advice: tuple[str, ...] = ()
    """Lasting findings that call for a change of the parameters, such as a joint's measured lag."""
    progress: Progress | None = None
    """None unless a task or a mission is running."""
    events: tuple[str, ...] = ()
    """The events that a mission has sent in this tick."""
