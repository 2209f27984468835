"""Encodes the JSON lines of a recording, and leaves the long lists in them to the writer's thread.

Encoding a path of 100,000 poses takes as long as dozens of ticks. The thread that ticks therefore only wraps such a
list in a `LongList`. The writer's thread encodes it later, in pieces so small that a tick never waits for one.
"""

from __future__ import annotations

import json
import time
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

MAX_LINE_BYTES = 128_000_000
"""The longest line that is written or read. The longest path that the executive accepts takes a tenth of it."""
PIECE = 128
"""The most items that are encoded at once."""

_BYTES_PER_ITEM = 100  # an estimate, for a pose
_PAUSE = 1e-4  # s between two pieces, in which the thread that ticks can take the interpreter's lock
_PLACEHOLDER = uuid.uuid4().hex  # no text of a user's can be mistaken for it
_SEPARATORS = (",", ":")


@dataclass(frozen=True, slots=True)
class LongList:
    """A list that is not encoded yet. Its items must be immutable."""

    items: Sequence[Any]
    encode_item: Callable[[Any], Any]


def list_of(items: Sequence[Any], encode_item: Callable[[Any], Any]) -> list[Any] | LongList:
    """Encode a short sequence of immutable items now, and a long one later."""
    return LongList(items, encode_item) if len(items) > PIECE else [encode_item(item) for item in items]


class Line:
    """One JSON object and its newline. All but its long lists are encoded at once, so the data may then change."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        self._long_lists: list[LongList] = []
        self._text = json.dumps(data, separators=_SEPARATORS, check_circular=False, default=self._defer) + "\n"
        self.size = len(self._text) + sum(len(each.items) for each in self._long_lists) * _BYTES_PER_ITEM
        """The length in bytes, with an estimate for the long lists."""

    def encode(self) -> bytes:
        """Finish the line. This is slow if it has long lists, so only the writer's thread calls it."""
        if not self._long_lists:
            return self._text.encode()
        first, *rest = self._text.encode().split(f'"{_PLACEHOLDER}"'.encode())
        line = bytearray(first)
        for long_list, following in zip(self._long_lists, rest, strict=True):
            for piece in _pieces(long_list):
                line += piece
            line += following
        return bytes(line)

    def _defer(self, value: object) -> str:
        if not isinstance(value, LongList):
            raise TypeError(f"a {type(value).__name__} cannot be recorded")
        self._long_lists.append(value)
        return _PLACEHOLDER


def _pieces(long_list: LongList) -> Iterator[bytes]:
    for start in range(0, len(long_list.items), PIECE):
        encoded = [long_list.encode_item(item) for item in long_list.items[start : start + PIECE]]
        yield (b"," if start else b"[") + json.dumps(encoded, separators=_SEPARATORS)[1:-1].encode()
        time.sleep(_PAUSE)
    yield b"]"
