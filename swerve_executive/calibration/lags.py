"""How far each joint trails its commands, as the time constant of a first-order lag. A delay counts as more lag."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize, signal

from swerve_executive.calibration.drive import Array, Series

LONGEST = 2.0  # s
_SPAN = 0.2  # s over which a joint's motion is compared, so that neither coarse counts nor an offset matter
_BUSIEST = 30_000  # samples; a long drive's stiller ones add nothing
_LEAST_MOTION = 0.01  # rad by which the longest lag must differ from none, for a drive to tell


class Lag(NamedTuple):
    seconds: float
    deviation: float


def lag_of(pairs: Sequence[tuple[Series, Series]], column: int, velocity: bool) -> Lag | None:
    """From pairs of commands and measured positions. None if the commands of this `column` hardly change."""
    parts = [_Following(*pair, column, velocity) for pair in pairs if min(map(len, pair)) > 20]

    def errors(lag: float) -> Array:
        return np.concatenate([[], *(part.errors(lag) for part in parts)])

    change = np.abs(errors(0.0) - errors(LONGEST))
    if not len(change) or change.max() < _LEAST_MOTION:
        return None
    telling = np.argsort(change)[-_BUSIEST:]
    found = optimize.least_squares(
        lambda lag: errors(lag[0])[telling], [0.05], bounds=(0.0, LONGEST), loss="soft_l1", f_scale=0.01, xtol=1e-3
    )
    lag = float(found.x[0])
    slope = (errors(lag + 0.01) - errors(lag))[telling] / 0.01
    overlap = _SPAN / parts[0].dt
    return Lag(lag, math.sqrt(overlap * np.sum((slope * found.fun) ** 2)) / max(float(np.sum(slope**2)), 1e-12))


class _Following:
    def __init__(self, commands: Series, measured: Series, column: int, velocity: bool) -> None:
        self.dt, self._velocity = max(float(np.median(np.diff(commands.t))), 5e-4), velocity
        t = np.arange(max(commands.t[0], measured.t[0]), min(commands.t[-1], measured.t[-1]), self.dt)
        self._commands = np.interp(t, commands.t, commands.values[:, column])
        self._span = span = math.ceil(_SPAN / self.dt)
        reached = np.interp(t + self.dt, measured.t, measured.values[:, column])  # a command acts for a tick
        lost = sum(np.interp(t, one.t, np.r_[0, np.cumsum(one.gaps())]) for one in (commands, measured))
        self._whole = np.asarray(lost)[span:] == np.asarray(lost)[:-span]
        self._moved: Array = reached[span:] - reached[:-span]

    def errors(self, lag: float) -> Array:
        if not len(self._moved):
            return self._moved
        kept, first = math.exp(-self.dt / lag) if lag else 0.0, self._commands[0]
        followed = first + signal.lfilter([1 - kept], [1, -kept], self._commands - first)
        positions = np.cumsum(followed) * self.dt if self._velocity else followed
        return np.asarray((self._moved - positions[self._span :] + positions[: -self._span])[self._whole])
