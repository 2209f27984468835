"""Find the offset between the truth's clock and the joints' clock, and how well it is known.

An offset shows only where the robot speeds up or slows down. Each drive's offset is found from that drive alone, by a
method that does not need the robot's geometry or the marker's position to be right.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage, signal

from swerve_executive.calibration.drive import Array, Series
from swerve_executive.calibration.fit.wheel_odometry import BLOCK, OdometryPath, Vectors

UNKNOWN_SIGMA = 0.1  # s: the uncertainty that is assumed where a drive does not show the offset
_PART_SIGMA = 0.01  # s: no part of a drive is trusted more than this
_CLEAR_MATCH = 0.7  # a coarse offset must leave less than this share of the mismatch that there is without one
_WINDOW = 0.5  # s of motion that are compared at a time
_PARTS, _MIN_WINDOWS = 4, 6  # the offset is found in each of these parts of a drive, which need this many windows


class ClockOffset(NamedTuple):
    """The seconds to add to the truth's times, and their standard deviation."""

    seconds: float = 0.0
    sigma: float = UNKNOWN_SIGMA

    @property
    def measured(self) -> bool:
        """Whether the drive determines the offset."""
        return self.sigma < UNKNOWN_SIGMA


def clock_offset(odometry: OdometryPath, truth: Series, lever_arm: float) -> ClockOffset:
    """Return the offset of `truth`, which has x, y and an unwrapped yaw, or a yaw alone.

    `lever_arm` is the distance (m) that the wheels roll for each radian that the robot turns.
    """
    coarse = _coarse_offset(odometry, truth, lever_arm)
    inside = np.flatnonzero((truth.t + coarse > odometry.t[0]) & (truth.t + coarse < odometry.t[-1]))
    ends = inside[np.unique((truth.t[inside] - truth.t[0]) // _WINDOW, return_index=True)[1]]
    if len(ends) < _PARTS * _MIN_WINDOWS:
        return ClockOffset(coarse)
    parts = [Series(truth.t[part], truth.values[part]) for part in np.array_split(ends, _PARTS)]
    offsets, sigmas = np.transpose([_refined_offset(odometry, part, lever_arm, coarse) for part in parts])
    weights = 1 / np.maximum(sigmas, _PART_SIGMA) ** 2
    mean = float(np.average(offsets, weights=weights))
    # Parts that disagree show a clock that wanders, and then no single offset is right.
    sigma = math.sqrt(1 / weights.sum() + np.average((offsets - mean) ** 2, weights=weights))
    return ClockOffset(mean, sigma) if sigma < UNKNOWN_SIGMA else ClockOffset(coarse)


def _coarse_offset(odometry: OdometryPath, truth: Series, lever_arm: float) -> float:
    """Return the offset to the nearest block, however large it is, by cross-correlation."""
    grid = np.arange(truth.t[0], truth.t[-1], BLOCK)
    if len(grid) < 10:
        return 0.0
    poses = np.column_stack([odometry.position.real, odometry.position.imag, odometry.yaw])
    true_steps, wheel_steps = (
        ndimage.median_filter(_steps(one, lever_arm).T, size=(1, 5))  # the median removes jumps
        for one in (truth.at(grid), poses[:, -truth.values.shape[1] :])
    )
    match = sum(signal.correlate(one, other, method="fft") for one, other in zip(wheel_steps, true_steps))
    mismatch: Array = np.asarray(np.sum(wheel_steps**2) + np.sum(true_steps**2) - 2 * match)
    offsets = odometry.t[0] - grid[0] + BLOCK * signal.correlation_lags(wheel_steps.shape[1], true_steps.shape[1])
    best = int(np.argmin(mismatch))
    return float(offsets[best]) if mismatch[best] < _CLEAR_MATCH * np.interp(0.0, offsets, mismatch) else 0.0


def _refined_offset(odometry: OdometryPath, truth: Series, lever_arm: float, offset: float) -> ClockOffset:
    """Improve an offset by robust Gauss-Newton steps. `truth` has a sample at each end of each window.

    The true motion in each window is taken to be some linear function of the odometry's. That function absorbs the
    errors of the geometry and the marker's position, so that they are not mistaken for a delay.
    """
    true_steps, weights = _steps(truth.values, lever_arm), np.ones((len(truth) - 1, 1))

    def wheel_steps(seconds: float) -> Array:
        position, yaw = odometry.at(truth.t + seconds)
        return _steps(np.column_stack([position.real, position.imag, yaw]), lever_arm)

    def unexplained(steps: Array, values: Array) -> Array:
        return np.asarray(values - steps @ np.linalg.lstsq(weights * steps, weights * values, rcond=1e-3)[0])

    for _ in range(15):
        steps = wheel_steps(offset)
        errors = unexplained(steps, true_steps)
        sizes = np.linalg.norm(errors, axis=1, keepdims=True)
        weights = 1 / np.hypot(1.0, sizes / (2 * np.quantile(sizes, 0.75) + 1e-5))
        rates = (wheel_steps(offset + BLOCK) - wheel_steps(offset - BLOCK)) / (2 * BLOCK)
        slopes = weights * unexplained(steps, rates[:, -true_steps.shape[1] :])
        scores, information = np.sum(slopes * weights * errors, axis=1), float(np.sum(slopes**2)) + 1e-12
        change = float(np.clip(scores.sum() / information, -2 * BLOCK, 2 * BLOCK))
        offset += change
    noise = math.sqrt((float(np.mean((weights * errors) ** 2)) + 1e-8) / information)
    return ClockOffset(offset, max(noise, abs(change)))


def _steps(poses: Array, lever_arm: float) -> Array:
    """Return the motion (m) from each pose to the next, in the base frame. A turn counts as the wheels' travel."""
    yaw = poses[:, -1]
    if poses.shape[1] == 1:
        return lever_arm * np.diff(poses, axis=0)
    step: Vectors = np.diff(poses[:, 0] + 1j * poses[:, 1]) * np.exp(-0.5j * (yaw[1:] + yaw[:-1]))
    return np.column_stack([step.real, step.imag, lever_arm * np.diff(yaw)])
