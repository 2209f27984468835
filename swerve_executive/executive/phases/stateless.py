"""Ticks a tree of this package's own nodes, which remember nothing between ticks.

It gives the statuses that py_trees would. But py_trees also resets each node, writes to its log and passes the node up
through a generator for each ancestor, which takes longer than most of these nodes do.
"""

from __future__ import annotations

from py_trees.behaviour import Behaviour
from py_trees.common import Status
from py_trees.composites import Selector, Sequence

_GOES_ON_AFTER: dict[type, Status] = {Sequence: Status.SUCCESS, Selector: Status.FAILURE}
_INVALID = Status.INVALID


def tick_stateless(node: Behaviour, ticked: list[Behaviour]) -> Status:
    """Tick a leaf, a decorator or a composite without memory. Each node is added to `ticked` as it finishes."""
    if (goes_on := _GOES_ON_AFTER.get(type(node))) is None:
        if node.children:
            tick_stateless(node.children[0], ticked)
        status = node.update()
    else:
        status = goes_on
        for child in node.children:
            if status is goes_on:
                node.current_child = child  # type: ignore[attr-defined, unused-ignore]
                status = tick_stateless(child, ticked)
            elif child.status is not _INVALID:
                child.stop(_INVALID)
    node.status = status
    ticked.append(node)
    return status
