"""What a user's behaviour sees, and what it may ask for."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from swerve_executive.model.output import Progress, State
from swerve_executive.model.values import Odometry, Twist


@dataclass(frozen=True, slots=True)
class View:
    """One tick, as a user's behaviour sees it."""

    now: float
    """The time of this tick (s), on the caller's clock."""
    goal: Twist
    """The standing command in the base frame, within the speed limits. During a task, the twist that the task wants."""
    twist: Twist
    """The twist that the last tick's joint commands described (m/s and rad/s)."""
    odometry: Odometry
    """The measured pose and velocity."""
    state: State
    """Whether the robot may move."""
    signals: Mapping[str, bool | float]
    """The latest value of each signal, by its name."""
    steering_positions: tuple[float, ...]
    """The steering joints' positions (rad), as planned for the last tick."""
    progress: Progress | None = None
    """The running task's progress, as of the last tick."""


@dataclass(frozen=True, slots=True)
class Follow:
    """Drive this twist instead of the command, by the tree's own phases.

    During a task, a twist in the direction of `View.goal` only sets the speed along the path. With `stop_to_steer`, the
    robot stops whenever a module has more than 20° to turn.
    """

    twist: Twist
    """The twist to drive, in the base frame (m/s and rad/s)."""
    stop_to_steer: bool = False
    """Whether the robot stops whenever a module has more than 20° to turn."""


class BehaviourRequest(NamedTuple):
    """What users' behaviours did in one tick, checked. It is all that a replay needs of them."""

    reason: str
    twist: Twist | None = None
    """None to brake."""
    stop_to_steer: bool = False
    raised: bool = False
    """The tree has raised, and `reason` says what."""
    position: int = 0
    """How many nodes of the tree had been ticked when the request was made."""
    takes_over: bool = True
    """False where the behaviours only limited the speed."""
    speed_limit: float = math.inf
    limit_reason: str = ""
