"""Stands in for a recorded tree that has state or a user's code in it, so that its run replays without either."""

from __future__ import annotations

from collections.abc import Iterator

from py_trees.common import Status

from swerve_executive.executive.phases.base import PhaseBehaviour
from swerve_executive.executive.tree.build import build_tree, is_stateless
from swerve_executive.executive.tree.catalogue import LEAVES
from swerve_executive.executive.tree.decider import Replayed
from swerve_executive.executive.tree_state import TreeState
from swerve_executive.executive.view import Asked
from swerve_executive.model.tree import TreeNode


class ReplayTree(PhaseBehaviour):
    """It ticks those of our own leaves that the recorded tree ticked, and makes the request that was recorded."""

    def __init__(self, tree: TreeNode) -> None:
        super().__init__()
        self._leaves = {
            place: build_tree(node)
            for place, node in enumerate(_top_down(tree))
            if node.kind in LEAVES and is_stateless(node)
        }
        self.children = list(self._leaves.values())
        self.cue((), None)

    def cue(self, visited: TreeState, asked: Asked | None) -> None:
        """What happened in the tick that comes next."""
        self._visited, self._asked = visited, asked

    def update(self) -> Status:
        asked = self._context.asked = self._asked
        for place, _, _ in self._visited:
            if place in self._leaves:
                self._leaves[place].tick_once()
        if asked and asked.raised:
            raise Replayed(asked.reason)
        return Status.RUNNING


def _top_down(node: TreeNode) -> Iterator[TreeNode]:
    yield node
    for child in node.children:
        yield from _top_down(child)
