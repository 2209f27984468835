"""Manages the folder that holds a recording's parts, and keeps it under a size cap."""

from __future__ import annotations

import collections
import contextlib
import io
import os
import re
import sys
import time
import zlib
from pathlib import Path

from swerve_executive.model.errors import InputError

_PART = re.compile(r"(\d{6,})_\d{4}-\d\d-\d\d_\d\d-\d\d-\d\d\.jsonl(\.gz)?")
_GZIP = 31  # zlib's `wbits` for a gzip wrapper
_SYNC_PERIOD = 2.0  # s: the most that a power cut takes


def parts_in(folder: Path) -> list[Path]:
    """The folder's parts, oldest first. Their numbers say so even where the clock was set back."""
    return sorted((path for path in folder.iterdir() if _PART.fullmatch(path.name)), key=_number)


def _number(part: Path) -> int:
    return int(part.name.partition("_")[0])


class Folder:
    """Appends to the newest part and deletes the oldest. Once it is open, a method may raise `OSError`."""

    def __init__(self, path: Path, max_bytes: int) -> None:
        self.path = path
        self._max_bytes = max_bytes
        try:
            path.mkdir(parents=True, exist_ok=True)
            if not os.access(path, os.W_OK):
                raise PermissionError(0, "it is read-only")
            self._sizes = collections.OrderedDict((part, part.stat().st_size) for part in parts_in(path))
            self._lock = _lock(path)
        except FileExistsError:
            raise InputError(f"{path}: this is a file, and a recording is a folder; give another name") from None
        except BlockingIOError:
            raise InputError(f"{path}: something else is recording here; give each robot its own folder") from None
        except (OSError, ValueError) as error:
            why = getattr(error, "strerror", error)
            raise InputError(f"{path}: cannot record here ({why}); name a folder that you may write to") from None
        self._total = sum(self._sizes.values())
        self._last = max(map(_number, self._sizes), default=0)
        self._file: io.FileIO | None = None
        self._packer = zlib.compressobj()
        self._synced = time.monotonic()

    def start_part(self, header: bytes, written: str) -> None:
        """End the open part, and open one that is named after a date and time."""
        self.end_part()
        self.path.mkdir(parents=True, exist_ok=True)
        clock = written.replace(" ", "_").replace(":", "-")
        self._last += 1
        part = self.path / f"{self._last:06}_{clock}.jsonl.gz"
        self._file = io.FileIO(part, "x")
        self._packer = zlib.compressobj(3, wbits=_GZIP)
        self._sizes[part] = 0
        try:
            self.append(header)
        except OSError:  # or else each try on a full disk would leave an empty file
            self.abandon_part()
            self._delete(part)
            raise

    def append(self, lines: bytes) -> None:
        """Add lines to the open part, if there is one, so that they can be read even if nothing follows."""
        if self._file is None or not lines:
            return
        self._write(self._file, self._packer.compress(lines) + self._packer.flush(zlib.Z_SYNC_FLUSH))
        if time.monotonic() - self._synced > _SYNC_PERIOD:
            os.fsync(self._file.fileno())
            self._synced = time.monotonic()

    def end_part(self) -> None:
        if self._file is not None:
            self._write(self._file, self._packer.flush())
            self.abandon_part()

    def abandon_part(self) -> None:
        """Close the open part as it is. Never raises."""
        if self._file is not None:
            with contextlib.suppress(OSError), self._file:
                os.fsync(self._file.fileno())
        self._file = None

    def release(self) -> None:
        """Let others record here."""
        self.abandon_part()
        if self._lock is not None:
            os.close(self._lock)

    def _write(self, file: io.FileIO, data: bytes) -> None:
        while self._total + len(data) > self._max_bytes and len(self._sizes) > 1:
            self._delete(next(iter(self._sizes)))
        while data:
            written = file.write(data)
            self._sizes[next(reversed(self._sizes))] += written
            self._total += written
            data = data[written:]

    def _delete(self, part: Path) -> None:
        part.unlink(missing_ok=True)
        self._total -= self._sizes.pop(part)


def _lock(folder: Path) -> int | None:
    """A descriptor that keeps other recorders out until it is closed, or its process dies."""
    if sys.platform == "win32":
        return None
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        os.close(descriptor)
        if isinstance(error, BlockingIOError):
            raise
        return None  # some network file systems have no locks
    return descriptor
