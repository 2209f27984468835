"""The commands that `Executive.command` takes besides a plain `Twist`. Goals and paths are in `tasks.py`."""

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
    """The velocity of the point `centre`: m/s, m/s and rad/s."""
    centre: tuple[float, float] = (0.0, 0.0)
    """The x and y (m) of the point that `twist` describes, in the base frame."""
    field_relative: bool = False
    """Whether vx and vy lie along the odometry frame's axes."""


@dataclass(frozen=True, slots=True)
class Align:
    """Stop, and point the wheels so that `twist` can start at once. Stands until the next command."""

    twist: Twist
    """The twist that is to follow (m/s, m/s and rad/s). Only its direction matters."""


@dataclass(frozen=True, slots=True)
class Park:
    """Stop, and cross the wheels so that the robot resists a push. Stands until the next command."""


@dataclass(frozen=True, slots=True)
class MoveModules:
    """An angle and a speed for each module, for bring-up: the one way to ask for scrub."""

    states: Sequence[ModuleState]
    """A speed (m/s) and a heading (rad) for each module, in the order of `modules`."""
    profile: Literal["linear", "s_curve"] = "s_curve"
    """How the joints move to those states: at constant rates, or with a smooth start and end."""


@dataclass(frozen=True, slots=True)
class Mission:
    """A whole job: a py_trees tree whose leaves are tasks, waits and events. `Output.task` is its status."""

    tree: Any
    """The root behaviour. A tree serves one executive."""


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
ALSO_BEHAVIOURS = ("Drive", "Park", "MoveModules")
"""The commands that share their name with the behaviour that carries them out."""


def name_clash(name: str) -> str:
    """Return the way out for a program in which one import of such a name has replaced the other."""
    return f"import the command {name} from swerve_executive, and write behaviours.{name} for the tree's behaviour"
