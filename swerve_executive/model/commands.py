"""What `Executive.command` takes besides a plain `Twist`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.tree import TreeNode
from swerve_executive.model.values import ModuleState, Twist


@dataclass(frozen=True, slots=True)
class Drive:
    """A twist of the point `centre` (m, base frame), which the robot therefore turns about.

    With `field_relative`, vx and vy lie along the odometry frame's axes instead of the base's.
    """

    twist: Twist
    centre: tuple[float, float] = (0.0, 0.0)
    field_relative: bool = False


@dataclass(frozen=True, slots=True)
class Align:
    """Stop, and point the wheels so that `twist` can start at once. Stands until the next command."""

    twist: Twist


@dataclass(frozen=True, slots=True)
class Park:
    """Stop, and cross the wheels so that the robot resists a push. Stands until the next command."""


@dataclass(frozen=True, slots=True)
class MoveModules:
    """An angle and a speed for each module, for bring-up: the one way to ask for scrub."""

    states: Sequence[ModuleState]
    profile: Literal["linear", "s_curve"] = "s_curve"


@dataclass(frozen=True, slots=True)
class Mission:
    """A whole job: a py_trees tree whose leaves are tasks, waits and events. `Output.task` is its status."""

    tree: Any


@dataclass(frozen=True, slots=True)
class CheckedMission:
    """What the executive keeps of a `Mission` as plain data, and so what a recording holds of it."""

    tree: TreeNode
    tasks: tuple[GoTo | FollowPath, ...]
    """The tasks of its `Do` steps, from the top down."""
    refusal: str = ""
    """Why the mission cannot be run; "" if it can."""


Command = Twist | Drive | Align | Park | MoveModules | GoTo | FollowPath | CheckedMission
JOBS = (GoTo, FollowPath, CheckedMission)
"""The commands whose status `Output.task` gives."""
