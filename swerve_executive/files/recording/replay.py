"""Makes a recording's calls again on a new executive, and compares the outputs with the recorded ones."""

from __future__ import annotations

import contextlib
import json
import math
from dataclasses import dataclass
from typing import Any

from swerve_executive.executive.executive import Executive
from swerve_executive.executive.tree.build import is_stateless
from swerve_executive.executive.tree.replay_tree import ReplayTree
from swerve_executive.files.recording.calls import keywords, method_of
from swerve_executive.files.recording.entries import Call, Header, plain_output, this_machine
from swerve_executive.model.output import Output, State

TOLERANCE = 1e-4
"""In each output's own unit, for a recording from another machine, whose last bits may differ."""
_WORDING = ("reason", "limit", "warning", "advice")
"""Where two modules or limits tie, the last bit picks the one that is named."""


@dataclass(frozen=True)
class Difference:
    """A tick, counted from its run's start, at which the replay is not what was recorded."""

    tick: int
    fields: tuple[tuple[str, Any, Any], ...]
    """Each field's name, its recorded value and its replayed one."""


class Replay:
    """Replays one unbroken stretch of a run. Give it that stretch's later headers and its calls, in order."""

    def __init__(self, header: Header, tolerance: float | None = None) -> None:
        self.first = header
        if tolerance is None:
            tolerance = 0.0 if header.machine == this_machine() else TOLERANCE
        self.tolerance = tolerance
        self.ticks = self.compared = self.inexact = 0
        """Counts of ticks: recorded, replayed, and replayed within the tolerance but not bit for bit."""
        self.largest = 0.0
        """The largest difference that was within the tolerance."""
        self.difference: Difference | None = None
        self.obstacle = ""
        """Why some ticks could not be replayed."""
        self.faults: list[tuple[int, str, str]] = []
        """Each recorded fault and emergency stop: its tick, when its part began, and its reason."""
        self._calls, self._written, self._state = header.calls, header.written, State.WAITING
        self._executive: Executive | None = None
        self.next_part(header)

    @property
    def same(self) -> bool:
        return self.difference is None and self.compared == self.ticks

    def goes_on_in(self, header: Header) -> bool:
        return header.run == self.first.run and header.calls == self._calls

    def next_part(self, header: Header) -> None:
        """Take up the part's snapshot, unless the replay is exact without: so rounding never adds up for long."""
        self._written = header.written
        if self.difference or (self._executive and not self.inexact):
            return
        what = "the tree that they were driven with"
        with contextlib.suppress(Exception):  # another release's tree or inner state may fail in any way
            tree = header.config.tree
            executive = Executive(header.config, None if is_stateless(tree) else ReplayTree(tree))
            what = "the snapshot of inner state that they start from"
            if header.snapshot is None or _restores(executive, header.snapshot):
                self._executive = executive
        if self._executive is None:
            self.obstacle = f"{what} does not fit this release"

    def call(self, call: Call) -> None:
        if self._executive and not self.difference:
            self.compared += call.method == "tick"
            fields = self._repeat(self._executive, call)
            if fields:
                self.difference = Difference(self.first.ticks + self.ticks, tuple(fields))
        if call.output and call.output.state is not self._state:
            self._state = call.output.state
            if self._state in (State.FAULT, State.EMERGENCY_STOP):
                self.faults.append((self.first.ticks + self.ticks, self._written, call.output.reason))
        self._calls += 1
        self.ticks += call.method == "tick"

    def _repeat(self, executive: Executive, call: Call) -> list[tuple[str, Any, Any]]:
        if isinstance(executive.root, ReplayTree):
            executive.root.cue(call.tree, call.asked)
        executive._cue_mission(call.mission)
        try:
            output, raised = getattr(executive, method_of(call.method))(**keywords(call.method, call.arguments)), ""
        except Exception as error:
            output, raised = None, type(error).__name__
        if raised != call.raised:
            return [(f"{call.method} raised", call.raised or "nothing", raised or "nothing")]
        return self._compare(call.output, output) if call.output and output else []

    def _compare(self, recorded: Output, replayed: Output) -> list[tuple[str, Any, Any]]:
        if recorded == replayed:
            return []
        old, new = plain_output(recorded), plain_output(replayed)
        gaps = {key: _gap(old[key], new[key]) for key in old if not (self.tolerance and key in _WORDING)}
        beyond = [(key, old[key], new[key]) for key, gap in gaps.items() if gap > self.tolerance]
        if not beyond:
            self.inexact += 1
            self.largest = max(self.largest, *gaps.values())
        return beyond


def _restores(executive: Executive, snapshot: Any) -> bool:
    """A snapshot that lacks a newer field may go in without an error, but it does not come out the same."""
    executive.restore(snapshot)
    return json.dumps(executive.snapshot(), sort_keys=True) == json.dumps(snapshot, sort_keys=True)


def _gap(old: Any, new: Any) -> float:
    if old == new:
        return 0.0
    if isinstance(old, tuple) and isinstance(new, tuple) and len(old) == len(new):
        return max(map(_gap, old, new))
    return abs(old - new) if isinstance(old, float) and not math.isnan(old - new) else math.inf
