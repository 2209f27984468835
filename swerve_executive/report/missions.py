"""Follows a run's missions for the report: their steps, and what their trees did in each tick."""

from __future__ import annotations

import contextlib

from swerve_executive.executive.missions.history import MissionHistory, StepRun
from swerve_executive.executive.missions.orders import MissionOrders
from swerve_executive.executive.missions.tree import described
from swerve_executive.executive.tree.numbering import TreeState
from swerve_executive.model.commands import CheckedMission, Mission
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Task

FIRST_PLACE = 100_000
"""A mission's nodes are numbered from here, to keep them apart from those of the executive's tree."""


class MissionLog:
    """Each mission of a run, with the tick at which it was given."""

    def __init__(self) -> None:
        self.given: list[tuple[int, MissionHistory]] = []
        self._nodes: dict[int, tuple[int, str, str]] = {}

    @property
    def steps(self) -> list[StepRun]:
        return [step for _, history in self.given for step in history.steps]

    def add(self, tick: int, command: object, orders: MissionOrders | None, status: Task) -> TreeState:
        """Take in a tick, and return the state of the latest mission's nodes. One that has ended keeps its status."""
        if command is not None:
            self._command(tick, command)
        if not self.given:
            return ()
        history = self.given[-1][1]
        was_over = history.is_over
        history.add(tick, orders, status)
        if orders and not was_over:
            self._forget_running_nodes()
            self._nodes |= {place: (FIRST_PLACE + place, said, message) for place, said, message in orders.nodes}
        if history.is_over:
            self._forget_running_nodes()
        return tuple(self._nodes.values())

    def _command(self, tick: int, command: object) -> None:
        if isinstance(command, Mission):
            with contextlib.suppress(InputError):  # the executive's reason says what is wrong with it
                command = described(command.tree)
        if self.given and not (latest := self.given[-1][1]).is_over:
            if isinstance(command, CheckedMission) and command == latest.mission:
                return
            latest.end()
        if isinstance(command, CheckedMission) and not command.refusal:
            self.given.append((tick, MissionHistory(command)))
            self._nodes = {}

    def _forget_running_nodes(self) -> None:
        self._nodes = {place: node for place, node in self._nodes.items() if node[1] != "RUNNING"}
