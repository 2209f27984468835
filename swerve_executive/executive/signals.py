"""Signals: named facts from outside, such as a bumper or a distance, and when they can be relied on.

A signal that has never come, is not a number, or is too old is *missing*. A tree that asks for a missing signal holds
the robot, because a dead sensor must not read as "all clear".
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from swerve_executive.executive.inputs import LARGEST, number
from swerve_executive.model.errors import InputError

_ROUNDING = 1e-6  # s


class SignalReading(NamedTuple):
    """The last message of one signal."""

    value: bool | float
    stamp: float
    """The time (s) that the caller gave it."""
    tick: int
    """The executive's tick count when it came."""
    latency: float
    """How old (s) it was when it came."""


@dataclass
class Signals:
    """The last message of every signal, and the time by which their ages are judged."""

    readings: dict[str, SignalReading] = field(default_factory=dict)
    now: float | None = None
    tick: int = 0
    rate: float = 1.0
    max_latency: float = math.inf
    """A message that is older than this (s) when it comes counts as missing, unless its reader sets a greatest age."""

    @property
    def values(self) -> dict[str, bool | float]:
        """The last value of every signal, whether or not it can be relied on."""
        return {name: reading.value for name, reading in self.readings.items()}

    def advance(self, now: float, rate: float, max_latency: float) -> None:
        """Start a tick."""
        self.now, self.tick, self.rate, self.max_latency = now, self.tick + 1, rate, max_latency

    def receive(self, name: object, value: object, now: object) -> None:
        """Store a message. Raises `InputError` if the value is no bool or float; the signal is then missing."""
        if not isinstance(name, str) or not name:
            raise InputError(f"a signal's name is {name!r:.40}; give some text")
        checked, stamp = bool(value) if isinstance(value, bool | np.bool_) else number(value), number(now)
        latency = 0.0 if self.now is None else self.now - stamp
        self.readings = {**self.readings, name: SignalReading(checked, stamp, self.tick, latency)}
        if math.isnan(checked) and not isinstance(value, float | np.floating):
            raise InputError(f"the signal {name} is {value!r:.40}; give a bool or a number")

    def why_missing(self, name: str, max_age: float = math.inf) -> str:
        """Why a signal cannot be relied on; "" if it can. Age counts ticks too, so a wrong clock cannot hide it."""
        if (reading := self.readings.get(name)) is None:
            others = f" (these have: {', '.join(sorted(self.readings)):.200})" if self.readings else ""
            return f"the signal {name} has not come{others}"
        if math.isnan(reading.value):
            return f"the signal {name} is not a number"
        if not abs(reading.stamp) < LARGEST:
            return f"the time of the signal {name} is {reading.stamp:g}"
        if max_age == math.inf and reading.latency > self.max_latency + _ROUNDING:
            return f"the signal {name} was {reading.latency:.3g} s old when it came (command_timeout)"
        by_clock = 0.0 if self.now is None else self.now - reading.stamp
        if max(by_clock, (self.tick - reading.tick - 1) / self.rate) > max_age + _ROUNDING:
            return f"the signal {name} is older than {max_age:g} s"
        return ""


class SignalView(Mapping[str, bool | float]):
    """The signals as a user's behaviour reads them. Reading one that has come and gone bad calls `hold` with why.

    A signal that has never come is absent, so `get(name, default)` is how a behaviour gives it a default.
    """

    def __init__(self, signals: Signals, hold: Callable[[str], object]) -> None:
        self._values, self._hold = signals.values, hold
        self._faults = {name: signals.why_missing(name) for name in self._values}

    def __getitem__(self, name: str) -> bool | float:
        if why := self._faults[name]:
            self._hold(why)
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)
