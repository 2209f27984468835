"""Gathers the numbers in a bag's messages into time series."""

from __future__ import annotations

import collections
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from swerve_executive.calibration.drive import Array, Series
from swerve_executive.model.attitude import imu_sample, roll_pitch_yaw

Messages = Iterable[tuple[int, Any]]
"""Each after the ns at which the recorder received it."""
_MOST_CHANGES = 30_000  # of a topic's commands: more tell no more of a lag


class JointValues:
    """One quantity of the joints, from messages that each name some of them."""

    def __init__(self) -> None:
        self._rows: dict[tuple[str, ...], list[tuple[float, ...]]] = collections.defaultdict(list)

    @property
    def joints(self) -> set[str]:
        return {name for names in self._rows for name in names}

    def add(self, t: float, names: Sequence[str], values: Sequence[float]) -> None:
        self._rows[tuple(names[: len(values)])].append((t, *values[: len(names)]))

    def rows(self, names: Sequence[str], wrap: bool = False) -> Array:
        """Rows of a time and each joint's value; 0 where the name is "". All take the first joint's times."""
        tables = {group: np.array(rows) for group, rows in self._rows.items()}
        each = {name: _series(name, tables) for name in names if name}
        if not each or not all(map(len, each.values())):
            return np.empty((0, len(names) + 1))
        if wrap:
            each = {name: Series(one.t, np.unwrap(one.values, axis=0)) for name, one in each.items()}
        t = next(iter(each.values())).t
        return np.column_stack([t, *(each[name].at(t) if name else np.zeros_like(t) for name in names)])


def joint_states(messages: Messages) -> tuple[JointValues, JointValues, float]:
    """The positions and the velocities; and the usual seconds from a stamp to the recorder."""
    positions, velocities, delays = JointValues(), JointValues(), []
    for received, message in messages:
        stamp = _stamp(message, received)
        delays.append(received / 1e9 - stamp)
        positions.add(stamp, message.name, message.position.tolist())
        velocities.add(stamp, message.name, message.velocity.tolist())
    return positions, velocities, float(np.median(delays or [0.0]))


def add_commands(commands: JointValues, messages: Messages, names: Sequence[str], field: str) -> None:
    """`names` are the joints of an array; `field` is what counts in a trajectory's point."""
    changes, last = 0, None
    for received, message in messages:
        if hasattr(message, "points"):
            names, values = message.joint_names, [v for p in message.points[:1] for v in getattr(p, field).tolist()]
        else:
            values = np.atleast_1d(message.data).tolist()
        commands.add(received / 1e9, names, values)
        changes, last = changes + (values != last), values
        if changes > _MOST_CHANGES:
            return


def poses(messages: Messages) -> Series:
    rows = []
    for received, message in messages:
        pose = getattr(message.pose, "pose", message.pose)
        attitude = roll_pitch_yaw([getattr(pose.orientation, axis) for axis in "xyzw"])
        rows.append((_stamp(message, received), pose.position.x, pose.position.y, (attitude or [math.nan] * 3)[2]))
    return Series.of("the poses", rows)


def gyro(messages: Messages, mounting: Sequence[float]) -> Series:
    rows = []
    for received, message in messages:
        if message.angular_velocity_covariance[0] != -1:
            stamp, rates = _stamp(message, received), [getattr(message.angular_velocity, axis) for axis in "xyz"]
            rows.append((stamp, imu_sample(stamp, rates, None, mounting).yaw_rate or 0.0))
    return Series.of("the gyro", rows)


def _stamp(message: Any, received: int) -> float:
    return float(message.header.stamp.sec + message.header.stamp.nanosec / 1e9 or received / 1e9)


def _series(name: str, tables: dict[tuple[str, ...], Array]) -> Series:
    parts = [table[:, [0, 1 + names.index(name)]] for names, table in tables.items() if name in names]
    rows = np.vstack([np.empty((0, 2)), *parts])
    return Series.of(name, rows[np.argsort(rows[:, 0])] if len(parts) > 1 else rows)
