"""Stands in for a recorded tree that has state or a user's code in it, so that its run replays without either."""

from __future__ import annotations

from collections.abc import Iterator

from py_trees.common import Status

from swerve_executive.executive.context import SpeedLimit
from swerve_executive.executive.phases.base import PhaseBehaviour
from swerve_executive.executive.tree.binding import Replayed
from swerve_executive.executive.tree.build import build_tree, is_stateless
from swerve_executive.executive.tree.catalogue import LEAVES
from swerve_executive.executive.tree.numbering import TreeState
from swerve_executive.executive.view import BehaviourRequest
from swerve_executive.model.tree import TreeNode


class ReplayTree(PhaseBehaviour):
    """It ticks those of our own leaves that the recorded tree ticked, and makes the requests that were recorded."""

    def __init__(self, tree: TreeNode) -> None:
        super().__init__()
        self._leaves = {
            place: build_tree(node)
            for place, node in enumerate(_top_down(tree))
            if node.kind in LEAVES and is_stateless(node)
        }
        self.children = list(self._leaves.values())
        self.cue((), None)

    def cue(self, visited: TreeState, asked: BehaviourRequest | None) -> None:
        """Say what happened in the tick that comes next."""
        self._visited, self._asked = visited, asked

    def update(self) -> Status:
        asked = self._asked or BehaviourRequest("", takes_over=False)
        if asked.limit_reason:
            self._context.limit_speed(SpeedLimit(asked.speed_limit, asked.limit_reason))
        self._tick_leaves(self._visited[: asked.position])
        if asked.takes_over and not asked.raised:
            self._context.take_over(asked)
        self._tick_leaves(self._visited[asked.position :])
        if asked.raised:
            raise Replayed(asked.reason)
        return Status.RUNNING

    def _tick_leaves(self, visited: TreeState) -> None:
        for place, _, _ in visited:
            if place in self._leaves:
                self._leaves[place].tick_once()


def _top_down(node: TreeNode) -> Iterator[TreeNode]:
    yield node
    for child in node.children:
        yield from _top_down(child)
