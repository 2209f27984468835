"""Reads a recording's entries, as far as each part is whole, and notes what is missing."""

from __future__ import annotations

import gzip
import io
import json
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from swerve_executive.files.recording.entries import Call, Header, read_call, read_header
from swerve_executive.files.recording.folder import parts_in
from swerve_executive.files.recording.lines import MAX_LINE_BYTES
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError

_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)
_WAY_OUT = "name a folder that --record or the node's record_folder wrote, or parts of one"
_EMPTY = "holds no whole entry; its recorder stopped at once, or the copy is not complete"


class Recording:
    """The parts in some folders or files."""

    def __init__(self, paths: Sequence[Path], read: Callable[[bytes, Config], Call] = read_call) -> None:
        """`read` makes a call of a line. One that skips what it does not need is quicker."""
        self._read_call = read
        self.parts = list(dict.fromkeys(part for path in paths for part in _parts(path)))
        self.size = sum(_size(part) for part in self.parts)
        """Bytes on disk."""
        self.notes: list[str] = []
        """What is missing, in plain words; filled while reading."""
        self.damaged = False
        """Whether some part holds more than could be read. Being cut short is no damage."""

    def entries(self, progress: Callable[[int], object] = lambda _: None) -> Iterator[Header | Call]:
        """Each part's header, then its calls. Now and then `progress` is told how many more bytes were read."""
        empty = True
        for part in self.parts:
            for entry in self._read(part, progress):
                empty = False
                yield entry
        if empty:
            raise InputError(self.notes[0])

    def _read(self, part: Path, progress: Callable[[int], object]) -> Iterator[Header | Call]:
        header, good = None, 0
        try:
            with part.open("rb") as file:
                for number, line in _lines(file, progress):
                    if header is None:
                        yield (header := read_header(line))
                    else:
                        yield self._read_call(line, header.config)
                    good = number
            if header is None:
                raise EOFError
        except EOFError:
            ending = f"is cut short after line {good}, its last whole entry" if good else _EMPTY
            self.notes.append(f"{part}: {ending}")
        except (*_MALFORMED, zlib.error, OSError) as error:
            self.damaged = True
            self.notes.append(f"{part}: {_damage(error, good)}")


class _Unpacked(io.RawIOBase):
    """A gzip stream that ends where it is cut. `GzipFile` raises there, and drops the line that it was reading."""

    def __init__(self, file: io.BufferedReader) -> None:
        self.cut = False
        self._stream = gzip.GzipFile(fileobj=file)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            return self._stream.readinto1(buffer)
        except EOFError:
            self.cut = True
            return 0


def _lines(file: io.BufferedReader, progress: Callable[[int], object]) -> Iterator[tuple[int, bytes]]:
    """Whole lines that are not blank, with their numbers. Then raises `EOFError` if the file is cut short."""
    unpacked = _Unpacked(file)
    stream = io.BufferedReader(unpacked) if file.peek(2).startswith(b"\x1f\x8b") else file
    number = done = 0
    while line := stream.readline(MAX_LINE_BYTES):
        number += 1
        if line.strip(b" \t\r\n\x1a"):
            if not line.endswith(b"\n") and len(line) < MAX_LINE_BYTES and _is_unfinished(line):
                raise EOFError
            yield number, line
        if number % 256 == 0:
            progress(file.tell() - done)
            done = file.tell()
    progress(file.tell() - done)
    if unpacked.cut:
        raise EOFError


def _is_unfinished(line: bytes) -> bool:
    try:
        json.loads(line)
    except ValueError:
        return b"{" in line
    return False


def _damage(error: Exception, good: int) -> str:
    if isinstance(error, gzip.BadGzipFile) and good:
        return "fails its checksum, so some entry may not be as it was written"
    if isinstance(error, OSError) and error.strerror:
        return f"cannot be read ({error.strerror})"
    if not good:
        return str(error) if isinstance(error, InputError) else f"does not open with a recording's header; {_WAY_OUT}"
    return f"is damaged after line {good}, and the rest of it is left out"


def _parts(path: Path) -> list[Path]:
    try:
        parts = parts_in(path)
    except NotADirectoryError:
        return [path]
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {getattr(error, 'strerror', error)}; {_WAY_OUT}") from None
    if not parts:
        raise InputError(f"{path}: this folder holds no recording; {_WAY_OUT}")
    return parts


def _size(part: Path) -> int:
    try:
        return part.stat().st_size
    except OSError:  # a running node's cap took it: reading will say so
        return 0
