"""Reads a text file in any usual encoding, and helps error messages to name their file and line."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

from bs4 import UnicodeDammit

from swerve_executive.model.errors import InputError

_READ: ContextVar[list[Path]] = ContextVar("read")


@contextlib.contextmanager
def noting_reads() -> Iterator[list[Path]]:
    """Collect the path of every file that is read inside this block, so that the caller overwrites none of them."""
    token = _READ.set(paths := list[Path]())
    try:
        yield paths
    finally:
        _READ.reset(token)


@contextlib.contextmanager
def blaming(place: object) -> Iterator[None]:
    """Put `place` before the message of an `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def read_text(path: str | Path, max_bytes: int) -> str:
    """Return a file's text, with no byte order mark and with LF line ends. Raises `InputError`, naming the file."""
    _READ.get([]).append(Path(path))
    with blaming(path):
        data = _read(Path(path), max_bytes)
        text = (UnicodeDammit(data, user_encodings=["utf-8", "windows-1252"]).unicode_markup or "") if data else ""
        if "\0" in text:
            raise InputError("is not a text file; save it as plain text in UTF-8")
    return re.sub(r"\r\r\n|\r\n?", "\n", text).lstrip("\ufeff").rstrip("\x1a")  # a second mark; DOS's end of file


def clipped(text: str) -> str:
    """Quote a piece of a file for a message, and shorten it if it is long."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _read(path: Path, max_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)  # a pipe has no size to ask for
    except (OSError, ValueError) as error:
        usual: dict[type, str] = {FileNotFoundError: "there is no such file", IsADirectoryError: "this is a folder"}
        cause = usual.get(type(error), f"cannot be read ({getattr(error, 'strerror', error)})")
        raise InputError(f"{cause}; check the path") from None
    if len(data) > max_bytes:
        raise InputError(f"is larger than {max_bytes / 1e6:g} MB, the limit for this kind of file; split or trim it")
    return data
