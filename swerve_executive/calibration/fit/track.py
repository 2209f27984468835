"""One source of truth beside one drive, cut into segments. A segment runs from one true sample to a later one."""

from __future__ import annotations

import copy
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from swerve_executive.calibration.drive import Array, Drive, Series
from swerve_executive.calibration.fit.clock import ClockOffset, clock_offset
from swerve_executive.calibration.fit.marker import base_poses
from swerve_executive.calibration.fit.wheel_odometry import OdometryPath, Vectors, WheelTravel
from swerve_executive.model.values import Pose

Mask = NDArray[np.bool_]
DENSE = 20  # from this many poses on, they show the clock offset, and tell more than a gyro does
_PIECES = 32  # into which a segment is cut for drawing
_JITTER = 0.01  # m by which a pose typically misses the next, above which shorter segments are used
_MAX_JITTERY_SEGMENTS = 500
_SPIKE = 0.06  # m or rad
_STANDSTILL_SPEED = 0.05  # m/s that time alone adds to a segment's length, so that a standstill shows a gyro's bias


class TruthErrors(NamedTuple):
    """The systematic errors of a truth. They are fitted with the geometry, but are not written to the file."""

    marker: Pose = Pose()
    """The pose, in the base frame, of the marker that the true poses track."""
    clock: float = 0.0
    """The seconds to add to the truth's times, beyond the track's own `clock`."""
    gyro_bias: float = 0.0
    """In rad/s."""
    gyro_scale: float = 0.0
    """The share by which the gyro reads too much."""


class Track:
    """The truth at the ends of each segment (`t`, `position`, `yaw`), and each segment's length (`distance`)."""

    def __init__(
        self, drive: Drive, travel: WheelTravel, truth: Series, odometry: OdometryPath, length: float, dropouts: Array
    ) -> None:
        """Cut `truth`, which has x, y and yaw, or a gyro's summed yaw alone, into segments of `length` metres.

        `dropouts` holds the start and end time of each gap in the truth.
        """
        self.drive, self.travel = drive, travel
        self.gyro, self.dense = truth.values.shape[1] == 1, len(truth) >= DENSE
        self.clock = ClockOffset()
        """The offset that has been added to the truth's times."""
        if self.dense:
            lever_arm = math.sqrt(float(np.median(odometry.fit.spread)) / len(odometry.fit.points))
            self.clock = clock_offset(odometry, truth, lever_arm)
        t = truth.t + self.clock.seconds
        inside = (t >= travel.t[0]) & (t <= travel.t[-1])
        self._truth, self._length = Series(t[inside], truth.values[inside]), length
        self._dropouts = np.vstack([travel.dropouts, dropouts + self.clock.seconds])
        if self.dense and self._jitters(odometry):
            self._length = min(length, max(length / 5, travel.distance[-1] / _MAX_JITTERY_SEGMENTS))
        self._cut(1)

    def __len__(self) -> int:
        return len(self.distance)

    def finer(self) -> Track:
        """Return the same track with each segment cut into pieces that are short enough to draw."""
        finer = copy.copy(self)
        finer._cut(_PIECES)
        return finer

    def true_yaw(self, t: Array) -> Array:
        return self._truth.at(t)[:, -1]

    def true_poses(self, truth_errors: TruthErrors) -> tuple[Vectors, Array]:
        """Return the base's true position and yaw at the segments' ends. A gyro gives positions of 0."""
        if self.gyro:
            drift = truth_errors.gyro_bias * (self.t - self.t[0])
            return self.position, (self.yaw - drift) / (1 + truth_errors.gyro_scale)
        return base_poses(self.position, self.yaw, truth_errors.marker)

    def errors(self, odometry: OdometryPath, truth_errors: TruthErrors) -> Array:
        """Return, for each segment, the true motion less the odometry's: m ahead, m to the left, and rad."""
        true_step, true_turn = relative_motions(*self.true_poses(truth_errors))
        step, turn = relative_motions(*odometry.at(self.t + truth_errors.clock))
        if self.gyro:
            return np.column_stack([np.zeros((len(self), 2)), true_turn - turn])
        error = true_step - step
        return np.column_stack([error.real, error.imag, np.angle(np.exp(1j * (true_turn - turn)))])

    def _jitters(self, odometry: OdometryPath) -> bool:
        """Whether the poses jitter, as a localiser's do. Then more of them must be used, to average that out."""
        errors = self.finer().errors(odometry, TruthErrors())
        return len(errors) > 0 and float(np.median(np.hypot(errors[:, 0], errors[:, 1]))) > _JITTER

    def _cut(self, pieces: int) -> None:
        travel, t, values = self.travel, self._truth.t, self._truth.values
        progress = np.interp(t, travel.t, travel.distance + _STANDSTILL_SPEED * (travel.t - travel.t[0])) / self._length
        ends = np.union1d(np.unique(np.floor(progress * pieces), return_index=True)[1], np.arange(len(t))[-1:])
        self.t, self.yaw = t[ends], values[ends, -1]
        self.position: Vectors = np.zeros(len(ends), complex) if self.gyro else values[ends, :2] @ np.array([1, 1j])
        self.distance = np.diff(np.interp(self.t, travel.t, travel.distance))
        begun = np.searchsorted(np.sort(self._dropouts[:, 0]), self.t[1:])
        ended = np.searchsorted(np.sort(self._dropouts[:, 1]), self.t[:-1])
        self.complete: Mask = begun == ended
        """For each segment, whether it is free of dropouts."""


def tracks_of(drive: Drive, travel: WheelTravel, odometry: OdometryPath, length: float) -> list[Track]:
    """Return a track for each of the drive's truths that is worth using and that overlaps its joint readings."""
    tracks = []
    if len(drive.poses) > 1:
        kept = ~spikes(drive.poses)
        values = drive.poses.values[kept]
        poses = Series(drive.poses.t[kept], np.column_stack([values[:, :2], np.unwrap(values[:, 2])]))
        tracks.append(Track(drive, travel, poses, odometry, length, np.empty((0, 2))))
    if len(drive.gyro) > 1 and len(drive.poses) < DENSE:
        dropouts = np.column_stack([drive.gyro.t[:-1], drive.gyro.t[1:]])[drive.gyro.gaps()]
        tracks.append(Track(drive, travel, drive.gyro.integral(), odometry, length, dropouts))
    return [track for track in tracks if len(track)]


def spikes(poses: Series) -> Mask:
    """Mark the poses that leap away and back: those far from their neighbours' median, given how fast that moves."""
    if len(poses) < DENSE:
        return np.zeros(len(poses), bool)
    x, y, yaw = poses.values.T
    values = np.array([x, y, np.cos(yaw), np.sin(yaw)])
    smooth = ndimage.median_filter(values, size=(1, 7), mode="nearest")
    change = np.abs(np.gradient(smooth, axis=1)).max(axis=0)
    return np.asarray(np.abs(values - smooth).max(axis=0) > _SPIKE + 2 * change)


def relative_motions(position: Vectors, yaw: Array) -> tuple[Vectors, Array]:
    """Return the step from each pose to the next, in the frame of the first, and the turn."""
    return np.diff(position) * np.exp(-1j * yaw[:-1]), np.diff(yaw)
