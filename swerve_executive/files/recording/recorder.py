"""An executive that writes down every call made to it."""

from __future__ import annotations

import atexit
import time
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from py_trees.behaviour import Behaviour

from swerve_executive.executive.executive import Executive
from swerve_executive.executive.inputs import check_type
from swerve_executive.executive.tree_state import tree_state
from swerve_executive.files.recording.entries import (
    Header,
    arguments_of,
    call_entry,
    call_line,
    header_line,
    this_machine,
    this_release,
)
from swerve_executive.files.recording.folder import Folder
from swerve_executive.files.recording.writer import Writer
from swerve_executive.model.commands import Command
from swerve_executive.model.config import Config
from swerve_executive.model.output import Output
from swerve_executive.model.values import ImuSample, JointSample, Pose

_PART_SECONDS = 60.0  # so that a minute can be picked by its file's name
_MIN_PARTS = 4  # under the cap, even before compression: deleting one takes little of what is kept
_Result = TypeVar("_Result")


class Recorder(Executive):
    """Drives exactly as `Executive` does. Only making one can fail; later trouble shows in `problem`."""

    def __init__(
        self,
        config: Config,
        folder: str | Path,
        max_megabytes: float = 1000.0,
        name: str = "",
        tree: Behaviour | None = None,
    ) -> None:
        super().__init__(config, tree)
        max_bytes = int(max_megabytes * 1e6)
        self._labels = (uuid.uuid4().hex, name, this_release(), this_machine())
        self._calls = self._ticks = 0
        self._part_bytes = max_bytes // _MIN_PARTS
        self._bytes_left = self._ticks_left = 0
        self._writer = Writer(Folder(Path(folder), max_bytes))
        self._closed = False
        atexit.register(self.close)

    @property
    def problem(self) -> str:
        """Why a part of the run is missing from the recording; "" if none is."""
        return self._writer.problem

    def close(self) -> None:
        """Write what is left. Later calls drive, and are not recorded."""
        self._closed = True
        self._writer.close()
        atexit.unregister(self.close)

    def __enter__(self) -> Recorder:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def command(self, command: Command, now: float) -> None:
        self._record(super().command, command, now)

    def tick(self, now: float, joints: JointSample | None, imu: ImuSample | None = None) -> Output:
        return self._record(super().tick, now, joints, imu)

    def emergency_stop(self) -> None:
        self._record(super().emergency_stop)

    def reset(self) -> None:
        self._record(super().reset)

    def signal(self, name: str, value: bool | float, now: float) -> None:
        self._record(super().signal, name, value, now)

    def disable(self) -> None:
        self._record(super().disable)

    def enable(self) -> None:
        self._record(super().enable)

    def rejoin(self) -> None:
        self._record(super().rejoin)

    def set_pose(self, pose: Pose) -> None:
        self._record(super().set_pose, pose)

    def reconfigure(self, config: Config) -> None:
        check_type(config, Config, "the config", "with_parameters")
        self._record(super().reconfigure, config)

    def restore(self, data: Any) -> None:
        """No calls lead to the new state, so the recording goes on in a new part, as it does after a gap."""
        super().restore(data)
        self._calls, self._ticks_left = self._calls + 1, 0

    def _record(self, method: Callable[..., _Result], *arguments: Any) -> _Result:
        """Make the call with the arguments as they are stored, so that a replay cannot be given anything else."""
        if self._closed:
            return method(*arguments)
        entry = call_entry(method.__name__, arguments)
        if self._bytes_left <= 0 or self._ticks_left <= 0 or self._writer.needs_header:
            self._safely(self._start_part)
        try:
            result = method(*(arguments if "config" in entry else arguments_of(entry)))
        except Exception as error:
            self._safely(self._add, entry | {"raised": type(error).__name__}, None)
            raise
        self._safely(self._add, entry, result)
        return result

    def _safely(self, step: Callable[..., None], *arguments: Any) -> None:
        try:
            step(*arguments)
        except Exception as error:  # whatever goes wrong with recording, the robot drives on
            self._writer.drop(f"{type(error).__name__}: {error}")

    def _start_part(self) -> None:
        self._bytes_left, self._ticks_left = self._part_bytes, round(_PART_SECONDS * self.config.rate)
        snapshot = self.snapshot() if self._calls else None
        written = time.strftime("%Y-%m-%d %H:%M:%S")
        header = Header(*self._labels, written, self._calls, self._ticks, self.config, snapshot, self._cycle.signals)
        self._writer.start_part(header_line(header), written)

    def _add(self, entry: dict[str, Any], output: Output | None) -> None:
        self._calls += 1
        if entry["call"] == "tick":
            self._ticks += 1
            self._ticks_left -= 1
        line = call_line(entry, output, tree_state(self) if output else (), self.asked)
        self._bytes_left -= len(line)
        self._writer.append(line)
