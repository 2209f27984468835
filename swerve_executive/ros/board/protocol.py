"""The board's lines. Out go N velocities; back come N currents, N velocities and N positions."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

_LONGEST = 8192  # bytes


@dataclass(frozen=True)
class Reading:
    """One entry for each joint: the board's unit of current, rad/s and rad."""

    currents: list[float]
    velocities: list[float]
    positions: list[float]


@dataclass(frozen=True)
class Comment:
    text: str


@dataclass(frozen=True)
class Garbled:
    problem: str


def command_line(velocities: Iterable[float]) -> bytes:
    """Adding 0 turns -0.000 into 0.000."""
    return (" ".join(f"{round(velocity, 3) + 0.0:.3f}" for velocity in velocities) + "\n").encode()


class Lines:
    """Makes lines of bytes, however those are cut into reads."""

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
        return Reading(numbers[:count], numbers[count : 2 * count], numbers[2 * count :])
