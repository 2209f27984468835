"""`Recorder`, an executive that records every call made to it, and every output.

Its recorded methods are generated from the table in `calls.py`.
"""

from __future__ import annotations

import atexit
import functools
import inspect
import math
import time
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

from py_trees.behaviour import Behaviour

from swerve_executive.executive.executive import Executive
from swerve_executive.files.recording.calls import RECORDED_CALLS, decode_arguments, encode_call, keywords, method_of
from swerve_executive.files.recording.entries import Header, call_line, header_line, this_machine, this_release
from swerve_executive.files.recording.folder import Folder
from swerve_executive.files.recording.lines import list_of
from swerve_executive.files.recording.writer import Writer
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Output

_PART_SECONDS = 60.0  # so that a minute can be picked by its file's name
_MIN_PARTS = 4  # under the cap, even before compression: deleting one takes little of what is kept


class Recorder(Executive):
    """An `Executive` that records into a folder, for `swerve-executive replay`. It drives exactly as one does.

    Trouble with the disk never reaches the caller once the recorder exists. It shows in `problem`.
    """

    _paused = True  # before the folder is open, inside a recorded call that makes others, and after `close`

    def __init__(
        self,
        config: Config,
        folder: str | Path,
        max_megabytes: float = 1000.0,
        name: str = "",
        tree: Behaviour | None = None,
    ) -> None:
        """Open the folder. Raises `InputError` if it cannot be written, or if another recorder uses it.

        Args:
            config: the robot, as for `Executive`.
            folder: where the recording goes. It is made if need be, and earlier runs in it are kept.
            max_megabytes: the folder's cap. Beyond it, the oldest parts are deleted.
            name: what `replay` and the report call this run.
            tree: a py_trees tree, as for `Executive`.
        """
        super().__init__(config, tree)
        if not 0 < max_megabytes < math.inf:
            raise InputError(f"max_megabytes is {max_megabytes}; give a positive, finite number")
        max_bytes = int(max_megabytes * 1e6)
        self._labels = (uuid.uuid4().hex, name, this_release(), this_machine())
        self._calls = self._ticks = 0
        self._part_bytes = max_bytes // _MIN_PARTS
        self._bytes_left = self._ticks_left = 0
        self._writer = Writer(Folder(Path(folder).expanduser(), max_bytes))
        self._closed = self._paused = False
        atexit.register(self.close)

    @property
    def problem(self) -> str:
        """Why a part of the run is missing from the recording; "" if none is."""
        return self._writer.problem

    def close(self) -> None:
        """Write what is left. Later calls drive, and are not recorded."""
        self._closed = self._paused = True
        self._writer.close()
        atexit.unregister(self.close)

    def __enter__(self) -> Recorder:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def restore(self, data: Any) -> None:
        """No calls lead to the new state, so the recording goes on in a new part, as it does after a gap."""
        super().restore(data)
        self._calls, self._ticks_left = self._calls + 1, 0

    def _record(self, name: str, method: Callable[..., Any], given: tuple[Any, ...]) -> Any:
        """Make the call with the arguments as they are stored, so that a replay cannot be given anything else."""
        if name == "reconfigure":  # a config is immutable and valid, and is slow to build again
            given = (self._with_running_tree(given[0]),)
        if name == "command":
            given = (self._as_plain_data(given[0]), *given[1:])
        entry = encode_call(name, given)
        if self._bytes_left <= 0 or self._ticks_left <= 0 or self._writer.needs_header:
            self._safely(self._start_part)
        self._paused = name != "tick"  # a replay repeats the calls that a method makes, but not those of a behaviour
        try:
            result = method(self, **keywords(name, given if name == "reconfigure" else decode_arguments(entry)))
        except Exception as error:
            self._safely(self._add, entry | {"raised": type(error).__name__}, None)
            raise
        finally:
            self._paused = self._closed
        self._safely(self._add, entry, result if name == "tick" else None)
        return result

    def _safely(self, step: Callable[..., None], *arguments: Any) -> None:
        try:
            step(*arguments)
        except Exception as error:  # whatever goes wrong with recording, the robot drives on
            self._writer.drop(f"{type(error).__name__}: {error}")

    def _start_part(self) -> None:
        self._bytes_left, self._ticks_left = self._part_bytes, round(_PART_SECONDS * self.config.rate)
        snapshot = self.snapshot(list_of) if self._calls else None
        written = time.strftime("%Y-%m-%d %H:%M:%S")
        signals = self._cycle.signals.values
        header = Header(*self._labels, written, self._calls, self._ticks, self.config, snapshot, signals)
        self._writer.start_part(header_line(header), written)

    def _add(self, entry: dict[str, Any], output: Output | None) -> None:
        self._calls += 1
        if entry["call"] == "tick":
            self._ticks += 1
            self._ticks_left -= 1
        tree = self.tree_state if output else ()
        line = call_line(entry, output, tree, asked=self.asked, mission=self.mission_orders)
        self._bytes_left -= line.size
        self._writer.append(line)


def _recorded(name: str) -> Callable[..., Any]:
    """Return the `Executive` method of this name, wrapped so that its calls are recorded."""
    method = getattr(Executive, method_of(name))
    signature = inspect.signature(method)

    @functools.wraps(method)
    def record(self: Recorder, *positional: Any, **named: Any) -> Any:
        if self._paused:
            return method(self, *positional, **named)
        if named or len(positional) != len(RECORDED_CALLS[name]):
            bound = signature.bind(self, *positional, **named)
            bound.apply_defaults()
            positional = tuple(bound.arguments.values())[1:]
        return self._record(name, method, positional)

    return record


for _name in RECORDED_CALLS:
    setattr(Recorder, method_of(_name), _recorded(_name))
