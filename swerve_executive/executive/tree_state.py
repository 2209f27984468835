"""What the tree did in the last tick, as plain data for recordings and reports."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from py_trees.behaviour import Behaviour

    from swerve_executive.executive.executive import Executive

TreeState = tuple[tuple[int, str, str], ...]
"""For each node that was ticked: its place in the tree file (the root is 0), its status and its message."""


def tree_state(executive: Executive) -> TreeState:
    places = _places(executive.root)
    return tuple([(places[node], node.status.value, node.feedback_message) for node in executive.visited])


@functools.lru_cache(maxsize=8)
def _places(root: Behaviour) -> dict[Behaviour, int]:
    return {node: place for place, node in enumerate(_top_down(root))}


def _top_down(node: Behaviour) -> Iterator[Behaviour]:
    yield node
    for child in node.children:
        yield from _top_down(child)
