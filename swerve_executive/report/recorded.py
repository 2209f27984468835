"""Feeds a recording's calls to the report, which shows what the robot did even if a replay would differ."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from typing import Any

from swerve_executive.executive.plain_data import thaw
from swerve_executive.executive.snapshot import Snapshot
from swerve_executive.files.recording.entries import Call
from swerve_executive.model.output import Task
from swerve_executive.report.track import Frame, Track


class RecordedRun:
    def __init__(self, track: Track, signals: Mapping[str, bool | float], snapshot: Any = None) -> None:
        """`signals` stand from before the first call, and so does a mission that is running in the `snapshot`."""
        self._track = track
        self._command: object = None
        with contextlib.suppress(Exception):  # another release's snapshot may fail in any way
            if snapshot and (state := thaw(snapshot, Snapshot).mission) and state.status is Task.RUNNING:
                self._command = state.mission
        for signal in signals.items():
            track.call("signal", *signal)

    def add(self, call: Call, first_difference: bool = False) -> None:
        if first_difference:
            self._track.mark("the replay first differs")
        if call.raised:
            self._track.mark(f"{call.method} raised {call.raised}")
        elif call.output:
            now, joints, _ = call.arguments
            self._track.add(Frame(now, call.output, joints, self._command, call.tree, mission=call.mission))
            self._command = None
        elif call.method == "command":
            self._command = call.arguments[0]
        else:
            self._track.call(call.method, *call.arguments)
