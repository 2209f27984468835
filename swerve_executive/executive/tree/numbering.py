"""Numbers the nodes of a tree, so that recordings and reports can say what each one did in a tick.

A node's number is its *place*. The nodes that a tree file names come first, from the root (0) down. The nodes inside
each `RunTask` follow them, so that they never change the place of a node in the file.
"""

from __future__ import annotations

from collections.abc import Iterator

from py_trees.behaviour import Behaviour

from swerve_executive.executive.phases.tasks import RunTask

TreeState = tuple[tuple[int, str, str], ...]
"""For each node that was ticked: its place, its status and its message."""


def numbered(root: Behaviour) -> list[Behaviour]:
    """The nodes of a tree, in the order of their places."""
    named = list(_top_down(root))
    return named + [inner for node in named if isinstance(node, RunTask) for inner in _top_down(node.decorated)]


def state_of(node: Behaviour, place: int) -> tuple[int, str, str]:
    return place, str(getattr(node.status, "value", "INVALID")), str(node.feedback_message)


def _top_down(node: Behaviour) -> Iterator[Behaviour]:
    yield node
    for child in () if isinstance(node, RunTask) else node.children:
        yield from _top_down(child)
