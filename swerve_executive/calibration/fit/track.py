"""One source of truth beside one drive, cut into legs: the motions from one true sample to a later one."""

from __future__ import annotations

import copy
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from swerve_executive.calibration.drive import Array, Drive, Series
from swerve_executive.calibration.fit.clock import clock_offset
from swerve_executive.calibration.fit.rolled import Path, Rolled, Vectors

Mask = NDArray[np.bool_]
DENSE = 20  # poses, from which they tell the clocks' offset, and more than a gyro does
PIECES = 32  # of a leg, in a picture
ROUGH, MOST_ROUGH_LEGS = 0.01, 500  # m by which one pose misses the next
SPIKE = 0.06  # m or rad
REST_SPEED = 0.05  # m/s at which time alone counts towards a leg, so that a rest shows a gyro's bias


class Bias(NamedTuple):
    """The steady errors of a truth."""

    yaw: float
    """A gyro's, in rad/s; or the angle by which the poses' frame sits askew on the base, in rad."""
    scale: float
    """The share by which a gyro reads too much."""


class Track:
    """`truth` has x, y and yaw; or the yaw alone, as a gyro sums it."""

    def __init__(self, drive: Drive, rolled: Rolled, truth: Series, path: Path, leg: float, lapses: Array) -> None:
        """`leg` is the metres of each. `lapses` are the truth's own, as in `Rolled`."""
        self.drive, self.rolled, self.gyro = drive, rolled, truth.values.shape[1] == 1
        self.dense, self.offset = len(truth) >= DENSE, 0.0
        """The seconds that were added to the truth's times."""
        if self.dense:
            reach = math.sqrt(float(np.median(path.fit.spread)) / len(path.fit.points))
            self.offset = clock_offset(path, truth, reach)
        t = truth.t + self.offset
        inside = (t >= rolled.t[0]) & (t <= rolled.t[-1])
        self._truth, self._leg = Series(t[inside], truth.values[inside]), leg
        self._lost = np.vstack([rolled.lapses, lapses + self.offset])
        if self.dense and self._rough(path):
            self._leg = min(leg, max(leg / 5, rolled.distance[-1] / MOST_ROUGH_LEGS))
        self._cut(1)

    def finer(self) -> Track:
        """The same, with each leg cut into pieces that are short enough to draw."""
        finer = copy.copy(self)
        finer._cut(PIECES)
        return finer

    def _rough(self, path: Path) -> bool:
        """Whether the poses jitter, as a localiser's do. Then more of them must be used, to average that out."""
        misses = self.finer().errors(path, 0.0, Bias(0.0, 0.0))
        return len(misses) > 0 and float(np.median(np.hypot(misses[:, 0], misses[:, 1]))) > ROUGH

    def _cut(self, pieces: int) -> None:
        rolled, t, values = self.rolled, self._truth.t, self._truth.values
        along = np.interp(t, rolled.t, rolled.distance + REST_SPEED * (rolled.t - rolled.t[0])) / self._leg
        ends = np.union1d(np.unique(np.floor(along * pieces), return_index=True)[1], np.arange(len(t))[-1:])
        self.t, self.yaw = t[ends], values[ends, -1]
        self.place: Vectors = np.zeros(len(ends), complex) if self.gyro else values[ends, :2] @ np.array([1, 1j])
        self.distance = np.diff(np.interp(self.t, rolled.t, rolled.distance))
        begun, over = (
            np.searchsorted(np.sort(times), edges) for times, edges in zip(self._lost.T, (self.t[1:], self.t[:-1]))
        )
        self.whole: Mask = begun == over
        """For each leg, whether no samples are missing from it."""

    def __len__(self) -> int:
        return len(self.distance)

    def true_yaw(self, t: Array) -> Array:
        return self._truth.at(t)[:, -1]

    def true_legs(self, bias: Bias) -> tuple[Vectors, Array]:
        """Each leg's step, in the frame of its start, and its turn."""
        yaw = (self.yaw - bias.yaw * (self.t - self.t[0])) / (1 + bias.scale) if self.gyro else self.yaw - bias.yaw
        return _legs(self.place, yaw)

    def legs(self, path: Path, offset: float) -> tuple[Vectors, Array]:
        """The same, by the odometry."""
        return _legs(*path.at(self.t + offset))

    def errors(self, path: Path, offset: float, bias: Bias) -> Array:
        """For each leg, the truth less the odometry: m ahead, m to the left, and rad."""
        (true_step, true_turn), (step, turn) = self.true_legs(bias), self.legs(path, offset)
        if self.gyro:
            return np.column_stack([np.zeros((len(self), 2)), true_turn - turn])
        miss = true_step - step
        return np.column_stack([miss.real, miss.imag, np.angle(np.exp(1j * (true_turn - turn)))])


def tracks_of(drive: Drive, rolled: Rolled, path: Path, leg: float) -> list[Track]:
    """The truths of a drive that are worth using, and that overlap its joints."""
    tracks = []
    if len(drive.poses) > 1:
        sound = ~spikes(drive.poses)
        values = drive.poses.values[sound]
        poses = Series(drive.poses.t[sound], np.column_stack([values[:, :2], np.unwrap(values[:, 2])]))
        tracks.append(Track(drive, rolled, poses, path, leg, np.empty((0, 2))))
    if len(drive.gyro) > 1 and len(drive.poses) < DENSE:
        lapses = np.column_stack([drive.gyro.t[:-1], drive.gyro.t[1:]])[drive.gyro.gaps()]
        tracks.append(Track(drive, rolled, drive.gyro.integral(), path, leg, lapses))
    return [track for track in tracks if len(track)]


def spikes(poses: Series) -> Mask:
    """The poses that leap away and back: far from their neighbours' median, for the pace at which those move."""
    if len(poses) < DENSE:
        return np.zeros(len(poses), bool)
    x, y, yaw = poses.values.T
    values = np.array([x, y, np.cos(yaw), np.sin(yaw)])
    smooth = ndimage.median_filter(values, size=(1, 7), mode="nearest")
    pace = np.abs(np.gradient(smooth, axis=1)).max(axis=0)
    return np.asarray(np.abs(values - smooth).max(axis=0) > SPIKE + 2 * pace)


def _legs(place: Vectors, yaw: Array) -> tuple[Vectors, Array]:
    return np.diff(place) * np.exp(-1j * yaw[:-1]), np.diff(yaw)
