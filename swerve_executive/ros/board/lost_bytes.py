"""Finds the board's readings that have lost a byte on the way, and are still a line of numbers.

The protocol has no checksum, so each number is compared with the same number in the line before. A lost byte takes away
a decimal, the point, a digit before the point or the minus sign, and each of those shows in its own way. A change that
is real is confirmed by the next line, so it costs one reading.
"""

from __future__ import annotations

import math

from swerve_executive.ros.board.protocol import Reading

_LOST_DIGIT = 7.0  # rad/s: losing a digit before the point makes a number smaller by 9 or more
_JUMP = 4.5  # rad beyond what its velocity explains, which a position does not jump by
_POSITION_NOISE = 0.02  # rad: a position this near to zero may change its sign at rest
_VELOCITY_NOISE = 0.5  # rad/s: likewise for a velocity
_STEADY_LINES = 5  # with the same decimals, after which the firmware is taken to print a fixed number of them
_MOST_IN_A_ROW = 2  # readings that are dropped, so that noisy encoders cannot starve the executive


class LostByteFilter:
    """Give it every reading, in order. It reads no clock."""

    def __init__(self) -> None:
        self._accepted: tuple[Reading, float] | None = None  # the last good reading, and when it came
        self._dropped: list[tuple[Reading, float]] = []  # those since
        self._steady_lines = _STEADY_LINES

    def accepts(self, reading: Reading, now: float) -> bool:
        """Return whether the reading can be believed. The very first cannot: there is nothing to compare it with."""
        references = [self._accepted, *self._dropped] if self._accepted else self._dropped
        fixed = self._steady_lines >= _STEADY_LINES
        agrees = [not _looks_damaged(reading, before, now - then, fixed) for before, then in references]
        if not any(agrees) and len(self._dropped) < _MOST_IN_A_ROW + (self._accepted is None):
            self._dropped.append((reading, now))
            return False
        steady = self._accepted is None or _decimals(reading) == _decimals(self._accepted[0])
        self._steady_lines = self._steady_lines + 1 if steady else 0
        self._accepted, self._dropped = (reading, now), []
        return True


def _looks_damaged(reading: Reading, before: Reading, seconds: float, fixed_decimals: bool) -> bool:
    if fixed_decimals and any(new < old for new, old in zip(_decimals(reading), _decimals(before))):
        return True
    count = len(reading.positions)
    rows = zip(reading.positions, before.positions, reading.velocities, before.velocities)
    for joint, (position, old_position, velocity, old_velocity) in enumerate(rows):
        step = position - old_position
        lost_point = b"." in before.words[count + joint] and b"." not in reading.words[count + joint]
        if abs(old_velocity) - abs(velocity) > _LOST_DIGIT or (lost_point and abs(velocity - old_velocity) > 1.0):
            return True
        if old_velocity < 0 and velocity > _VELOCITY_NOISE and step <= 0:
            return True
        expected = old_position + velocity * seconds
        if expected < 0 and position > _POSITION_NOISE and abs(position - math.pi) > _POSITION_NOISE:
            return True
        wrapped = abs(abs(step) - math.tau) < 2 * _POSITION_NOISE and abs(old_position) < math.tau + 1
        if not wrapped and abs(step) > _JUMP + max(abs(velocity), abs(old_velocity)) * seconds:
            return True
    return False


def _decimals(reading: Reading) -> list[int]:
    return [len(word.partition(b".")[2]) for word in reading.words]
