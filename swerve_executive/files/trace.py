"""Holds a series of timed twists, read from a CSV file or a bag."""

from __future__ import annotations

from array import array
from collections.abc import Iterator

import numpy as np

from swerve_executive.model.commands import Drive
from swerve_executive.model.errors import InputError
from swerve_executive.model.values import Twist

MAX_DURATION = 24 * 3600.0
"""The seconds that a trace or a scenario may last."""


class Trace:
    """Messages in order of time, packed: an hour at 100 Hz takes 12 MB."""

    def __init__(self) -> None:
        self._times, self._twists, self._field_relative = array("d"), array("d"), bytearray()

    def add(self, t: float, vx: float, vy: float, wz: float, field_relative: bool = False) -> None:
        """One more message, `t` seconds after the first."""
        if t < self.duration:
            raise InputError(f"the time goes back by {self.duration - t:g} s; sort the rows by time")
        if t > MAX_DURATION:
            raise InputError(
                f"this is {t:g} s after the first message, and the limit is {MAX_DURATION / 3600:g} hours; "
                "check the time's unit, or split the file"
            )
        self._times.append(t)
        self._twists.extend((vx, vy, wz))
        self._field_relative.append(field_relative)

    def __len__(self) -> int:
        return len(self._times)

    def __iter__(self) -> Iterator[tuple[float, Twist | Drive]]:
        for i, t in enumerate(self._times):
            twist = Twist(*self._twists[3 * i : 3 * i + 3])
            yield t, Drive(twist, field_relative=True) if self._field_relative[i] else twist

    @property
    def duration(self) -> float:
        """The seconds from the first message to the last."""
        return self._times[-1] if self._times else 0.0

    @property
    def period(self) -> float:
        """The usual seconds between two messages; infinite where they all came at once."""
        gaps = np.diff(self._times)
        return float(np.median(gaps[gaps > 0])) if gaps.any() else np.inf
