"""The thread that encodes, compresses and writes a recording's lines, so that no tick waits for that work."""

from __future__ import annotations

import collections
import threading

from swerve_executive.files.recording.folder import Folder
from swerve_executive.files.recording.lines import MAX_LINE_BYTES, Line

_PERIOD = 0.05  # s between writes: the most that SIGKILL takes
_RETRY = 2.0  # s from a failed write to the next try
_PATIENCE = 5.0  # s that closing waits for a disk that makes no progress
_MAX_BACKLOG = 64_000_000  # bytes kept for a stalled disk: some minutes of driving, or six of the longest paths


class Writer:
    """Takes lines without blocking. Once one is lost the rest of its part is useless, and a new part is asked for."""

    def __init__(self, folder: Folder) -> None:
        self.problem = ""
        """Why lines were lost, most recently. It stays, since the gap does."""
        self._folder = folder
        self._queue: collections.deque[tuple[Line, str | None]] = collections.deque()
        # Each counter and flag has one writer, so the two threads need no lock.
        self._queued = self._taken = 0
        self._failures = self._failures_answered = 0
        self._dropping = True
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._work, name="recording", daemon=True)
        self._thread.start()

    @property
    def needs_header(self) -> bool:
        """Whether there is no part to add to, and it is time to start one."""
        return (self._dropping or self._failures != self._failures_answered) and self._queued == self._taken

    def start_part(self, header: Line, written: str) -> None:
        self._dropping, self._failures_answered = False, self._failures
        self._put(header, written)

    def append(self, line: Line) -> None:
        if not self._dropping:
            self._put(line, None)

    def drop(self, why: str) -> None:
        """Give up the rest of this part."""
        self._dropping = True
        self.problem = f"the recording in {self._folder.path} has a gap: {why}"

    def close(self) -> None:
        self._closing.set()
        taken = -1
        while self._thread.is_alive() and taken != self._taken:
            taken = self._taken
            self._thread.join(_PATIENCE)
        if self._thread.is_alive():
            self.drop("the disk did not take its end in time")

    def _put(self, line: Line, part_started: str | None) -> None:
        if self._queued - self._taken > _MAX_BACKLOG:
            self.drop("the disk is too slow")
        else:
            self._queued += line.size
            self._queue.append((line, part_started))

    def _work(self) -> None:
        last = False
        while not last:
            last = self._closing.wait(_PERIOD)
            try:
                self._drain()
                if last:
                    self._folder.end_part()
            except Exception as error:  # whatever goes wrong, this thread must live to start the next part
                why = getattr(error, "strerror", None) or error
                self.problem = f"the recording in {self._folder.path} has a gap: {why}"
                self._folder.abandon_part()
                self._closing.wait(_RETRY)
                self._failures += 1
        self._folder.release()

    def _drain(self) -> None:
        lines: list[bytes] = []
        for _ in range(len(self._queue)):
            line, part_started = self._queue.popleft()
            self._taken += line.size
            data = line.encode()
            if len(data) > MAX_LINE_BYTES:
                self._folder.append(b"".join(lines))
                raise ValueError(f"one entry takes {len(data) / 1e6:.0f} MB, which is more than a replay reads")
            if part_started is None:
                lines.append(data)
            else:
                self._folder.append(b"".join(lines))
                lines.clear()
                self._folder.start_part(data, part_started)
        self._folder.append(b"".join(lines))
