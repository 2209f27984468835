"""py_trees' selector, sequence and decorator, with a shorter tick while they are running, as ours nearly always are.

py_trees spends most of such a tick on debug messages that nobody prints. Any other tick, a composite with memory, and
all other methods are py_trees' own. test/executive/test_composites.py compares the two on random trees.
"""

from __future__ import annotations

from collections.abc import Iterator

from py_trees import composites, decorators
from py_trees.behaviour import Behaviour
from py_trees.common import Status

_SUCCESS, _FAILURE, _RUNNING, _INVALID = Status.SUCCESS, Status.FAILURE, Status.RUNNING, Status.INVALID


class Selector(composites.Selector):  # type: ignore[misc, unused-ignore]
    def tick(self) -> Iterator[Behaviour]:
        if self.status is not _RUNNING or self.memory:
            yield from super().tick()
            return
        for child in self.children:
            yield from child.tick()
            if (status := child.status) is _RUNNING or status is _SUCCESS:
                break
        else:
            status = _FAILURE
        if status is not _RUNNING or child is not self.current_child:
            _hand_over(self, child, status)
        yield self


class Sequence(composites.Sequence):  # type: ignore[misc, unused-ignore]
    def tick(self) -> Iterator[Behaviour]:
        if self.status is not _RUNNING or self.memory:
            yield from super().tick()
            return
        for child in self.children:
            yield from child.tick()
            if (status := child.status) is not _SUCCESS:
                break
        if status is not _RUNNING or child is not self.current_child:
            _hand_over(self, child, status)
        yield self


class Decorator(decorators.Decorator):  # type: ignore[misc, unused-ignore]
    def tick(self) -> Iterator[Behaviour]:
        if self.status is not _RUNNING:
            yield from super().tick()
            return
        yield from self.decorated.tick()
        if (status := self.update()) is not _RUNNING:
            self.stop(status)
        yield self


def _hand_over(parent: composites.Composite, child: Behaviour, status: Status) -> None:
    """Interrupt what ran after the child that has decided this tick, and stop the parent unless that child runs."""
    if child is not parent.current_child:
        parent.current_child = child
        for later in parent.children[parent.children.index(child) + 1 :]:
            if later.status is not _INVALID:
                later.stop(_INVALID)
    if status is not _RUNNING:
        parent.stop(status)
