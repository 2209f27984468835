"""What a mission's tree asks for in one tick, as plain data. A recording holds it, so a replay needs no user's code."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from swerve_executive.executive.view import BehaviourRequest
from swerve_executive.model.output import Task


@dataclass
class MissionOrders:
    status: Task = Task.RUNNING
    step: str = ""
    """The name of the step that is running."""
    reason: str = ""
    """What that step waits for, or why the mission failed."""
    task: int = -1
    """The index, in the mission's tasks, of the one that is to run; -1 if none is."""
    starts: bool = False
    """Whether that task starts in this tick."""
    next_task: int = -1
    """While no task runs, the index of the one that is likely to run next."""
    events: list[str] = field(default_factory=list)
    payload: dict[str, Any] = field(default_factory=dict)
    """The `payload.*` parameters to set."""
    asked: BehaviourRequest | None = None
    """What a user's behaviour in the mission requested, limited or raised."""
    nodes: tuple[tuple[int, str, str], ...] = ()
    """For each node that was ticked: its place in the mission's tree, its status and its message."""
