"""Writes and parses the lines of text on the serial port.

N velocities go to the board, and N currents, N velocities and N positions come back.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

_LONGEST = 8192  # bytes in a line
_BARE_POINT = re.compile(rb"(?<!\d)\.|\.(?!\d)")  # the digit beside it has been lost


@dataclass(frozen=True)
class Reading:
    """One entry for each joint: the board's unit of current, rad/s and rad."""

    currents: list[float]
    velocities: list[float]
    positions: list[float]
    words: list[bytes] = field(default_factory=list, compare=False)
    """All the numbers, as the board wrote them."""


@dataclass(frozen=True)
class Comment:
    """A line that begins with #, which is for the log."""

    text: str


@dataclass(frozen=True)
class Garbled:
    """A line that is neither a reading nor a comment."""

    problem: str


def command_line(velocities: Iterable[float]) -> bytes:
    """Return the line that commands these velocities, in rad/s. Adding 0 turns -0.000 into 0.000."""
    return (" ".join(f"{round(velocity, 3) + 0.0:.3f}" for velocity in velocities) + "\n").encode()


class Lines:
    """Assembles the bytes from the port into lines, however they are cut into reads, and parses each line."""

    def __init__(self, joints: int) -> None:
        self._joints, self._rest = joints, b""

    def feed(self, data: bytes) -> Iterator[Reading | Comment | Garbled]:
        *lines, self._rest = (self._rest + data).split(b"\n")
        for line in filter(None, map(bytes.strip, lines)):
            yield Comment(line[1:].decode(errors="replace").strip()) if line.startswith(b"#") else self._reading(line)
        if len(self._rest) > _LONGEST:
            self._rest = b""
            yield Garbled(f"over {_LONGEST} bytes with no end of line")

    def _reading(self, line: bytes) -> Reading | Garbled:
        count = self._joints
        try:
            numbers = [float(word) for word in line.split()]
        except ValueError:
            return Garbled(f"a line that is not numbers, {repr(line[:24])[1:]}")
        if len(numbers) != 3 * count:
            return Garbled(f"a line of {len(numbers)} numbers, where {3 * count} belong")
        if not all(map(math.isfinite, numbers)):
            return Garbled("a line with nan or inf in it")
        if _BARE_POINT.search(line):
            return Garbled("a line in which a decimal point lacks a digit")
        return Reading(numbers[:count], numbers[count : 2 * count], numbers[2 * count :], line.split())
