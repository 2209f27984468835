"""`Output`, which each tick returns: the joint commands, the phase, the state and the task's progress."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from swerve_executive.model.quick_init import quick_init
from swerve_executive.model.values import Odometry, Twist


class _Word(str, Enum):
    def __str__(self) -> str:
        return str(self.value)


class Phase(_Word):
    """What the robot is doing."""

    WAITING = "waiting"
    """No joint state has come yet. Send no joint commands."""
    IDLE = "idle"
    """The robot is at rest, with nothing to do."""
    DRIVE = "drive"
    """The robot rolls and steers toward the command."""
    ROTATE = "rotate"
    """The robot rolls and steers toward a command with no translation."""
    STOP = "stop"
    """The robot brakes."""
    ALIGN = "align"
    """The robot steers at rest."""
    REVERSE = "reverse"
    """The robot passes through zero speed without a pause."""
    PARK = "park"
    """The robot follows a `Park` command."""
    MODULES = "modules"
    """The robot follows a `MoveModules` command."""
    FAULT = "fault"
    """The robot brakes or stands after a fault, and ignores commands."""
    EMERGENCY_STOP = "emergency_stop"
    """The robot brakes or stands after an emergency stop, and ignores commands."""
    DISABLED = "disabled"
    """The executive has released the joints. Send no joint commands."""


class State(_Word):
    """Whether the robot may move. Only `ACTIVE` follows commands."""

    WAITING = "waiting"
    """The executive waits for a joint state to start from."""
    ACTIVE = "active"
    """The robot follows commands."""
    STOPPING = "stopping"
    """The command has timed out or was withdrawn, and the robot brakes until it rests or a new one comes."""
    FAULT = "fault"
    """A fault has stopped the robot. `Output.reason` names it."""
    EMERGENCY_STOP = "emergency_stop"
    """`Executive.emergency_stop` has stopped the robot."""
    DISABLED = "disabled"
    """`Executive.disable` has released the joints."""


class Task(_Word):
    """How the last `GoTo`, `FollowPath` or `Mission` stands."""

    NONE = "none"
    """There has been no task, or it was cancelled or replaced by another kind of command."""
    RUNNING = "running"
    """The task has not ended. The robot may be held or paused."""
    DONE = "done"
    """The robot has arrived, or the mission has succeeded."""
    FAILED = "failed"
    """The task was refused or given up. `Output.reason` says why."""


@quick_init
@dataclass(frozen=True, slots=True)
class Progress:
    """How far a running task has got. In a mission, the figures are those of the step that is running."""

    distance_left: float
    """The metres over the floor that are left to drive. It is infinite while the task's frame is unknown."""
    time_left: float
    """The predicted seconds until the task is done, if nothing holds it up."""
    pose_index: int = 0
    """The index of the last pose of the path that the robot has passed. It is 0 for a goal."""
    step: str = ""
    """The name of the mission's step that is running, or else the kind of the task."""


@quick_init
@dataclass(frozen=True, slots=True)
class Output:
    """The joint commands of one tick, and why they are what they are."""

    steering_positions: tuple[float, ...]
    """The commanded position of each steering joint (rad). While `phase` is `waiting` or `disabled`, send none."""
    wheel_velocities: tuple[float, ...]
    """The commanded velocity of each wheel joint (rad/s)."""
    phase: Phase
    """What the robot is doing in this tick."""
    reason: str
    """Why the robot is not doing what it was told; "" when it is, to within 0.005 m/s or 2%."""
    odometry: Odometry
    """The pose and the velocity that the measured joints give."""
    state: State
    """Whether the robot may move."""
    twist: Twist
    """The twist that the joint commands describe (m/s and rad/s)."""
    goal: Twist
    """The twist aimed at (m/s and rad/s): the command in the base frame, scaled to the limits; zero in a stop."""
    limit: str
    """The parameter that held this tick back, such as `steering.max_rate`; "" if none did.

    It may also be `limit_speed`, or a task's own option: `task.speed`, `task.speeds`, `task.path_tolerance` or
    `task.position_tolerance`.
    """
    scrub: float
    """The speed at which these commands drag the worst wheel, m/s."""
    task: Task = Task.NONE
    """How the last task or mission stands."""
    advice: tuple[str, ...] = ()
    """Lasting findings that call for a change of the parameters, such as a joint's measured lag."""
    progress: Progress | None = None
    """None unless a task or a mission is running."""
    events: tuple[str, ...] = ()
    """The events that a mission has sent in this tick."""
