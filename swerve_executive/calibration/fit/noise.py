"""The covariance of the segments' errors, and the noise levels that explain those errors best.

The wheels' noise builds up within a segment, as it does in the odometer. The truth's noise sits on its samples, and
two segments share each sample, so the covariance is a banded matrix. Weighting by it lets a long drive average out a
poor localiser.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg, optimize

from swerve_executive.calibration.drive import Array
from swerve_executive.calibration.fit.track import Mask, Track, relative_motions
from swerve_executive.calibration.fit.wheel_odometry import OdometryPath


class Noise(NamedTuple):
    """The standard deviation of each kind of noise. The search starts from the defaults."""

    travel: float = 0.005  # m/√m: the `wheel_noise` that the base's travel shows
    turning: float = 0.005  # m/√m: the `wheel_noise` that the base's turning shows
    position: float = 0.003  # m, of a true pose
    yaw: float = 0.005  # rad, of a true pose
    gyro: float = 0.002  # rad/√s


_MIN_NOISE = Noise(1e-4, 1e-4, 1e-4, 1e-4, 2e-5)  # no real data is better, and the sums by blocks are not either
_LOG_SIGMA = 1.5  # the prior standard deviation of each level's logarithm


def covariance_bands(track: Track, odometry: OdometryPath, clock: float) -> Array:
    """Return the covariance that each kind of noise causes at a level of 1.

    Each is in LAPACK's lower band form, so the shape is (kinds of noise, 6, 3 × segments).
    """
    count, (step, turn) = len(track), relative_motions(*odometry.at(track.t + clock))
    own, shared = np.zeros((2, len(Noise._fields), count, 3, 3))
    own[0], own[1] = _wheel_covariances(track, odometry, clock)
    if track.gyro:
        own[4, :, 2, 2] = np.diff(track.t)
    else:
        start, end = np.zeros((2, count, 3, 3))  # how the noise of a segment's two samples enters its error
        start[:] = -np.eye(3)
        start[:, 0, 2], start[:, 1, 2] = step.imag, -step.real
        end[:, 0, 0] = end[:, 1, 1] = np.cos(turn)
        end[:, 1, 0], end[:, 0, 1], end[:, 2, 2] = np.sin(turn), -np.sin(turn), 1.0
        for kind, axes in ((2, [1.0, 1.0, 0.0]), (3, [0.0, 0.0, 1.0])):
            own[kind] = (start * axes) @ start.swapaxes(1, 2) + (end * axes) @ end.swapaxes(1, 2)
            shared[kind, :-1] = (start[1:] * axes) @ end[:-1].swapaxes(1, 2)
    below = np.concatenate([own, shared, np.zeros_like(own)], axis=2)
    return np.stack([below[:, :, np.arange(3) + band, np.arange(3)].reshape(len(own), -1) for band in range(6)], axis=1)


def _wheel_covariances(track: Track, odometry: OdometryPath, clock: float) -> tuple[Array, Array]:
    """Return the covariance that each segment gets from the errors of travel, and from those of turning."""
    t, distances, fit = track.t + clock, odometry.distances(), odometry.fit
    position, yaw = odometry.at(t)
    segment = np.searchsorted(t, (odometry.t[:-1] + odometry.t[1:]) / 2) - 1
    inside = (segment >= 0) & (segment < len(track))
    centres = (odometry.position[:-1] + odometry.position[1:]) / 2 + fit.centre * odometry.facing
    segment = segment[inside]
    # How far the segment's end moves if the robot turns by one radian too much in a block.
    shifts = 1j * (position[segment + 1] - centres[inside]) * np.exp(-1j * yaw[segment])
    effects = np.column_stack([shifts.real, shifts.imag, np.ones(len(segment))])
    travel, turning = np.zeros((2, len(track), 3, 3))
    np.add.at(travel, segment, (distances / fit.support)[inside, None, None] * np.diag([1.0, 1.0, 0.0]))
    np.add.at(turning, segment, (distances / fit.spread)[inside, None, None] * effects[:, None] * effects[:, :, None])
    return travel, turning


class Whitener:
    """Makes the errors of the `used` rows independent, each with a variance of 1, and sets the others to 0."""

    def __init__(self, bands: Array, noise: Sequence[float], used: Mask) -> None:
        covariance = np.tensordot(np.square(noise), bands, axes=1)
        self.sigmas: Array = np.sqrt(covariance[0] + 1e-12)
        """Each row's standard deviation, taken alone."""
        covariance *= used * np.lib.stride_tricks.sliding_window_view(np.r_[used, [False] * 5], len(used))
        covariance[0] += np.where(used, 1e-12, 1.0)
        self._factor, self._used = linalg.cholesky_banded(covariance, lower=True), used
        self.log_determinant = 2 * float(np.log(self._factor[0]).sum())

    def __call__(self, errors: Array) -> Array:
        """Whiten a vector, or each column of a matrix."""
        return np.asarray(linalg.solve_banded((5, 0), self._factor, (errors.T * self._used).T))


def estimate_noise(bands: Array, used: Mask, errors: Array, jacobian: Array, start: Noise) -> Noise:
    """Return the noise by restricted maximum likelihood, which allows for the errors that the fit absorbs.

    `jacobian` has a column for each entry of the problem's vector. `errors` are those with every entry at 0.
    """
    both = np.column_stack([jacobian, errors])

    def cost(logarithms: Array) -> float:
        whiten = Whitener(bands, np.exp(logarithms).tolist(), used)
        weighted = np.vstack([whiten(both), np.eye(both.shape[1])[:-1]])
        *pivots, residual = np.abs(np.diag(np.linalg.qr(weighted, mode="r")))
        prior = np.sum(((logarithms - np.log(Noise())) / _LOG_SIGMA) ** 2)
        return float(whiten.log_determinant + 2 * np.log(pivots).sum() + residual**2 + prior)

    bounds = [(lowest, 0.0) for lowest in np.log(_MIN_NOISE)]
    found = optimize.minimize(cost, np.log(start), bounds=bounds, options={"ftol": 1e-6, "eps": 1e-4, "maxiter": 40})
    return Noise(*np.exp(found.x).tolist())
