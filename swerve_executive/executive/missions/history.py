"""Works out from a mission's orders which steps ran, when, and how each ended. The simulator and the report use it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from swerve_executive.executive.missions.orders import MissionOrders
from swerve_executive.model.commands import CheckedMission
from swerve_executive.model.output import Task
from swerve_executive.model.tasks import BASE_FRAME, FollowPath, GoTo
from swerve_executive.model.tree import TreeNode

_OUTCOMES = {"RUNNING": "", "SUCCESS": "done", "FAILURE": "failed"}
_ACTIONS = ("Do", "Wait", "WaitFor", "SendEvent", "SetPayload")
"""The leaves that count as steps even if they end at once. Any other leaf counts only if it takes time."""


@dataclass
class StepRun:
    """One run of one step. A step that is retried or repeated has several."""

    name: str
    task: GoTo | FollowPath | None
    first_tick: int
    last_tick: int
    outcome: str = "unfinished"
    """done, failed, interrupted or unfinished."""
    message: str = ""
    """Why it failed, or what it last waited for."""


class MissionHistory:
    """The steps of one mission, in the order in which they began."""

    def __init__(self, mission: CheckedMission) -> None:
        self.mission = mission
        self.steps: list[StepRun] = []
        self.is_over = False
        self._nodes, tasks = list(top_down(mission.tree)), iter(mission.tasks)
        self._tasks = [next(tasks, None) if node.kind == "Do" else None for node in self._nodes]
        self._running: dict[int, StepRun] = {}
        self._latest: dict[int, StepRun] = {}

    def add(self, tick: int, orders: MissionOrders | None, status: Task) -> None:
        """Take in a tick, with its `Output.task`. `orders` is None if the tree was not ticked, as during a pause."""
        if self.is_over:
            return
        for step in self._running.values():
            step.last_tick = tick
        if orders:
            for place, node_status, message in orders.nodes:
                if place < len(self._nodes) and not self._nodes[place].children:
                    self._add_leaf(tick, place, _OUTCOMES.get(node_status, "interrupted"), message, orders.starts)
            self._interrupt(self._running.keys() - {place for place, _, _ in orders.nodes})
        if status is not Task.RUNNING:
            self.end()

    def end(self) -> None:
        """The mission has ended, or another command has taken its place."""
        self._interrupt(set(self._running))
        self.is_over = True

    def _add_leaf(self, tick: int, place: int, outcome: str, message: str, starts: bool) -> None:
        if place not in self._running:
            latest = self._latest.get(place)
            if outcome and self._nodes[place].kind not in _ACTIONS:
                return
            if outcome and latest and latest.last_tick == tick - 1:  # a composite without memory ticks it again
                latest.last_tick = tick
                return
            task = self._tasks[place]
            if task and task.frame == BASE_FRAME and not starts:  # the ticks begin in mid-step, so its goal is unknown
                task = None
            step = StepRun(self._nodes[place].name, task, tick, tick)
            self._running[place] = self._latest[place] = step
            self.steps.append(step)
        self._running[place].message = message
        if outcome:
            self._running.pop(place).outcome = outcome

    def _interrupt(self, places: set[int]) -> None:
        for place in places:
            self._running.pop(place).outcome = "interrupted"


def top_down(node: TreeNode) -> Iterator[TreeNode]:
    """The nodes of a tree, in the order of their places."""
    yield node
    for child in node.children:
        yield from top_down(child)
