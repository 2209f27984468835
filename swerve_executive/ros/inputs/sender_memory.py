"""Remembers, in a small file, which publishers have been there to send commands to this node.

A node that is started again knows nothing of the fault, the emergency stop or the crash that ended the one before. It
does know, from this file, which publishers have outlived that node, and it makes them pause before it obeys them. A
publisher is known by its DDS identifier, which is new each time that its program starts.
"""

from __future__ import annotations

import os
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

_MOST_SENDERS = 256
_DISCOVERY_TIME = 10.0  # s after the start, within which a publisher that was there already has been discovered


def memory_file(node_name: str) -> Path:
    """Return the file of the node with this fully qualified name, in this ROS domain."""
    home = Path(os.environ.get("ROS_HOME") or "~/.ros").expanduser()
    domain = os.environ.get("ROS_DOMAIN_ID") or "0"
    return home / "swerve_executive" / f"senders.{domain}{node_name.replace('/', '.')}"


class SenderMemory:
    """The identifiers of the publishers that earlier runs of this node saw, and of those that this run sees."""

    def __init__(self, path: Path) -> None:
        self._path, self._started = path, time.monotonic()
        self._writer = ThreadPoolExecutor(1)  # so that no tick waits for the disk
        self.problem = ""
        """Why the file cannot be kept; "" if it can."""
        try:
            self._earlier = path.read_text(encoding="ascii", errors="replace").split() if path.exists() else []
        except OSError as error:
            self._earlier = []
            self._note(error)
        self._saved = self._earlier
        self._write(self._saved)

    def outlived_a_node(self, identifier: str) -> bool:
        """Return whether this publisher was there before this run. Without the file, every early one may have been."""
        unknown = bool(self.problem) and time.monotonic() < self._started + _DISCOVERY_TIME
        return unknown or identifier in self._earlier

    def remember(self, present: Iterable[str]) -> None:
        """Save the publishers that are there now, in place of those that have been gone longest."""
        present = list(present)
        if not set(present).issubset(self._saved):
            self._saved = list(dict.fromkeys([*present, *self._saved]))[:_MOST_SENDERS]
            self._writer.submit(self._write, self._saved)

    def close(self) -> None:
        """Wait for the last write."""
        self._writer.shutdown()

    def _write(self, identifiers: list[str]) -> None:
        draft = self._path.with_name(f"{self._path.name}.new")
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_text("\n".join(identifiers), encoding="utf-8")
            draft.replace(self._path)
        except OSError as error:
            self._note(error)

    def _note(self, error: OSError) -> None:
        self.problem = (
            f"cannot keep {self._path} ({error.strerror}), so every sender must pause once after the node starts; "
            "set ROS_HOME to a folder that this node may write to"
        )
