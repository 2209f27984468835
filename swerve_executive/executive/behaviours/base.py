"""What phases and conditions have in common. Neither keeps state between ticks."""

from __future__ import annotations

from collections.abc import Iterator
from typing import ClassVar

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from swerve_executive.executive.situation import Decision, Request, Situation
from swerve_executive.model.output import Phase
from swerve_executive.model.parameter import Parameter


class Leaf(Behaviour):  # type: ignore[misc, unused-ignore]
    OPTIONS: ClassVar[dict[str, Parameter]] = {}
    """What a tree file may set."""

    situation: Situation
    options: dict[str, float]

    def tick(self) -> Iterator[Behaviour]:
        """With no state, a leaf has nothing to initialise or terminate; skipping both halves the tree's time."""
        self.status = self.update()
        yield self

    def request(self, phase: Phase, request: Request, reason: str = "") -> Status:
        """Be this tick's phase. Where a tree runs several, the first counts."""
        if self.situation.decision is None:
            self.situation.decision = Decision(phase, request, reason)
        self.feedback_message = reason or phase.value
        return Status.RUNNING

    def answer(self, holds: bool, message: str = "") -> Status:
        self.feedback_message = message
        return Status.SUCCESS if holds else Status.FAILURE
