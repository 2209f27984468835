"""A recorded drive, whatever file it came from: the joint readings, and the true motion measured beside them."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import cumulative_trapezoid

from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError

Array = NDArray[np.float64]
Rows = Sequence[Sequence[float]]
Progress = Callable[[float], object]
"""A callback that receives the share of a job that is done, from 0 to 1."""

_MAX_TIME_FROM_MIDDLE = 6 * 3600.0  # s from a drive's middle; a stamp beyond that is wrong
_OUT_OF_ORDER = 0.1  # the share of samples that may come late


@dataclass(frozen=True)
class Series:
    """Samples in order of time: `t` in s, and a row of finite `values` for each."""

    t: Array = field(default_factory=lambda: np.empty(0))
    values: Array = field(default_factory=lambda: np.empty((0, 0)))

    def __len__(self) -> int:
        return len(self.t)

    @classmethod
    def of(cls, what: str, rows: Rows | Array) -> Series:
        """Build a series from rows of a time and its values, without rows that are not finite, repeated or late."""
        if not len(rows):
            return cls()
        table = np.array(rows, dtype=np.float64)
        table = table[(np.abs(table) < 1e12).all(axis=1)]
        if len(table):
            table = table[np.abs(table[:, 0] - np.median(table[:, 0])) < _MAX_TIME_FROM_MIDDLE]
        lead = table[:, 0] - np.maximum.accumulate(np.r_[-math.inf, table[:-1, 0]])
        if np.sum(lead < 0) > _OUT_OF_ORDER * len(table):
            back = int(np.argmax(lead < 0))
            raise InputError(
                f"the time of {what} goes back from {table[back - 1, 0]:.3f} s to {table[back, 0]:.3f} s; "
                "give each run a file of its own"
            )
        return cls(table[lead > 0, 0], table[lead > 0, 1:])

    def at(self, t: Array) -> Array:
        """Return the values at other times, by linear interpolation."""
        return np.column_stack([np.interp(t, self.t, column) for column in self.values.T])

    def integral(self) -> Series:
        return Series(self.t, cumulative_trapezoid(self.values, self.t, axis=0, initial=0))

    def gaps(self) -> NDArray[np.bool_]:
        """Mark each interval between two samples from which samples are missing."""
        steps = np.diff(self.t)
        return np.asarray(steps > max(0.25, 5 * float(np.median(steps))))


@dataclass(frozen=True)
class Drive:
    """One drive. Joint values have a column for each module, with zeros where it has no such joint."""

    name: str
    steering: Series
    """The measured steering angles (rad), unwrapped."""
    wheels: Series
    """The measured wheel positions (rad)."""
    poses: Series = Series()
    """The true x, y and yaw of a marker on the robot, in any fixed frame."""
    gyro: Series = Series()
    """The measured rate of turn (rad/s), which may have a bias."""
    steering_commands: Series = Series()
    wheel_commands: Series = Series()
    notes: tuple[str, ...] = ()
    """Remarks about the drive's file, for the findings."""


def joints(
    config: Config, steering: Rows | Array, positions: Rows | Array, velocities: Rows | Array
) -> tuple[Series, Series]:
    """Return the steering angles and the wheel positions. Each array has rows of a time and a value for each module.

    Velocities stand in for positions that are absent, or that never change.
    """
    steers, driven = [m.steers for m in config.modules], [m.driven for m in config.modules]
    angles = Series.of("the steering", only(steering, steers))
    wheels = Series.of("the wheels", only(positions, driven))
    if len(wheels) < 2 or not np.ptp(wheels.values, axis=0).any() or config.odometry.source == "velocity":
        speeds = Series.of("the wheels", only(velocities, driven))
        wheels = speeds.integral() if len(speeds) > 1 else wheels
    elif config.odometry.wheel_positions_wrap:
        wheels = Series(wheels.t, np.unwrap(wheels.values, axis=0))
    if len(wheels) < 2 or (any(steers) and len(angles) < 2):
        raise InputError("it has no readings of every joint; record the joint states too")
    if not any(steers):
        angles = Series(wheels.t, np.zeros_like(wheels.values))
    return Series(angles.t, np.unwrap(angles.values, axis=0)), wheels


def only(rows: Rows | Array, present: Sequence[bool]) -> Array:
    """Return the rows with 0 for each module that has no such joint."""
    return np.where([True, *present], np.array(rows, dtype=np.float64).reshape(-1, len(present) + 1), 0.0)
