"""Feeds a recording's calls to the report, which shows what the robot did even if a replay would differ."""

from __future__ import annotations

from collections.abc import Mapping

from swerve_executive.files.recording.entries import Call
from swerve_executive.report.track import Frame, Track


class RecordedRun:
    def __init__(self, track: Track, signals: Mapping[str, bool | float]) -> None:
        """`signals` stand from before the first call."""
        self._track = track
        self._command: object = None
        for signal in signals.items():
            track.call("signal", *signal)

    def add(self, call: Call, first_difference: bool = False) -> None:
        if first_difference:
            self._track.mark("the replay first differs")
        if call.raised:
            self._track.mark(f"{call.method} raised {call.raised}")
        elif call.output:
            now, joints, _ = call.arguments
            self._track.add(Frame(now, call.output, joints, self._command, call.tree))
            self._command = None
        elif call.method == "command":
            self._command = call.arguments[0]
        else:
            self._track.call(call.method, *call.arguments)
