"""How far a task has got."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from swerve_executive.model.output import Task
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.motion.path.attempt import Attempt
from swerve_executive.motion.path.lag import Lag
from swerve_executive.motion.path.planning import Entry, Search


@dataclass
class Journey:
    """All that the tracker remembers."""

    task: GoTo | FollowPath | None = None
    status: Task = Task.NONE
    reason: str = ""
    lag: Lag = field(default_factory=Lag)
    goal: GoTo | None = None
    """None until a path has been driven to its end."""
    entry: Entry | None = None
    search: Search | None = None
    attempt: Attempt | None = None
    hurried: bool = False
    """Whether the goal moves, so that a search for the quickest way might never finish."""
    pause: int = 0
    """Ticks of braking before the next attempt."""
    setbacks: int = 0
    nearest: float = math.inf
    """To the goal, at a setback."""

    def note_headway(self) -> None:
        """So that the next attempt at a path goes on from here."""
        entry, attempt = self.entry, self.attempt
        if entry and attempt:
            leg, knots = attempt.leg, attempt.route.knots
            pose = (leg.shape.knots[leg.knot_index] if leg else knots[min(1, len(knots) - 1)]).pose
            if pose > entry.pose:
                entry.pose, self.setbacks = pose, 0
