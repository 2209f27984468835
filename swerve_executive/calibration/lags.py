"""Find how far each joint trails its commands, as the time constant of a first-order lag. A delay adds to it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize, signal

from swerve_executive.calibration.drive import Array, Series

_MAX_LAG = 2.0  # s
_WINDOW = 0.2  # s over which a joint's motion is compared, so that neither coarse counts nor an offset matter
_MAX_SAMPLES = 30_000  # only the samples in which a lag shows most are fitted
_MIN_EFFECT = 0.01  # rad by which the longest lag must differ from none, for a drive to show the lag


class Lag(NamedTuple):
    """A time constant and its standard deviation, in s."""

    seconds: float
    sigma: float


def fit_lag(pairs: Sequence[tuple[Series, Series]], column: int, velocity: bool) -> Lag | None:
    """Return the lag of the joint in this `column`, or None if its commands hardly change.

    `pairs` holds each drive's commands and measured positions. `velocity` says whether the commands are velocities.
    """
    responses = [_Response(*pair, column, velocity) for pair in pairs if min(map(len, pair)) > 20]

    def errors(lag: float) -> Array:
        return np.concatenate([[], *(response.errors(lag) for response in responses)])

    effect = np.abs(errors(0.0) - errors(_MAX_LAG))
    if not len(effect) or effect.max() < _MIN_EFFECT:
        return None
    samples = np.argsort(effect)[-_MAX_SAMPLES:]
    found = optimize.least_squares(
        lambda lag: errors(lag[0])[samples], [0.05], bounds=(0.0, _MAX_LAG), loss="soft_l1", f_scale=0.01, xtol=1e-3
    )
    lag = float(found.x[0])
    slope = (errors(lag + 0.01) - errors(lag))[samples] / 0.01
    overlap = _WINDOW / responses[0].dt
    return Lag(lag, math.sqrt(overlap * np.sum((slope * found.fun) ** 2)) / max(float(np.sum(slope**2)), 1e-12))


class _Response:
    """One joint's commands and measured motion in one drive, resampled at the period of the commands."""

    def __init__(self, commands: Series, measured: Series, column: int, velocity: bool) -> None:
        self.dt, self._velocity = max(float(np.median(np.diff(commands.t))), 5e-4), velocity
        t = np.arange(max(commands.t[0], measured.t[0]), min(commands.t[-1], measured.t[-1]), self.dt)
        self._commands = np.interp(t, commands.t, commands.values[:, column])
        self._window = window = math.ceil(_WINDOW / self.dt)
        reached = np.interp(t + self.dt, measured.t, measured.values[:, column])  # a command acts for a tick
        gaps = sum(np.interp(t, one.t, np.r_[0, np.cumsum(one.gaps())]) for one in (commands, measured))
        self._without_gap = np.asarray(gaps)[window:] == np.asarray(gaps)[:-window]
        self._moved: Array = reached[window:] - reached[:-window]

    def errors(self, lag: float) -> Array:
        """Return, for each window, the measured motion less that of a joint with this lag."""
        if not len(self._moved):
            return self._moved
        decay, first = math.exp(-self.dt / lag) if lag else 0.0, self._commands[0]
        followed = first + signal.lfilter([1 - decay], [1, -decay], self._commands - first)
        positions = np.cumsum(followed) * self.dt if self._velocity else followed
        return np.asarray((self._moved - positions[self._window :] + positions[: -self._window])[self._without_gap])
