"""What the tree did in the last tick, as plain data for recordings and reports."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from py_trees.behaviour import Behaviour

    from swerve_executive.executive.executive import Executive

TreeState = tuple[tuple[int, str, str], ...]
"""For each node that was ticked: its place in the tree file (the root is 0), its status and its message."""


def tree_state(executive: Executive) -> TreeState:
    places = executive.places
    visited = [node for node in executive.visited if id(node) in places]
    return tuple([(places[id(node)], _status(node), str(node.feedback_message)) for node in visited])


def places_in(root: Behaviour) -> dict[int, int]:
    """Each node's place, by its `id`."""
    return {id(node): place for place, node in enumerate(_top_down(root))}


def _status(node: Behaviour) -> str:
    return str(getattr(node.status, "value", "INVALID"))


def _top_down(node: Behaviour) -> Iterator[Behaviour]:
    yield node
    for child in node.children:
        yield from _top_down(child)
