"""py_trees' selector and sequence without memory, less the debug logging that is a twentieth of a tick."""

from __future__ import annotations

from collections.abc import Iterator

from py_trees import composites
from py_trees.behaviour import Behaviour
from py_trees.common import Status

_INVALID = Status.INVALID


def _tick_while(composite: composites.Composite, go_on: Status) -> Iterator[Behaviour]:
    """Tick the children in order for as long as they return `go_on`. Those not reached become invalid."""
    status = go_on
    for child in composite.children:
        if status is go_on:
            yield from child.tick()
            composite.current_child, status = child, child.status
        elif child.status is not _INVALID:
            child.stop(_INVALID)
    composite.status = status
    yield composite


class Selector(composites.Selector):
    def tick(self) -> Iterator[Behaviour]:
        return _tick_while(self, Status.FAILURE)


class Sequence(composites.Sequence):
    def tick(self) -> Iterator[Behaviour]:
        return _tick_while(self, Status.SUCCESS)
