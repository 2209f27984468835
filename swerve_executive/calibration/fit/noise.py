"""The covariance of the legs' errors, and the sizes of noise that explain them best.

The wheels' noise builds up within a leg, as in the odometer. The truth's noise sits on its samples, and two legs
share each of those, so the matrix is banded. Weighing by it lets a long drive average a poor localiser out.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg, optimize

from swerve_executive.calibration.drive import Array
from swerve_executive.calibration.fit.rolled import Path
from swerve_executive.calibration.fit.track import Mask, Track


class Noise(NamedTuple):
    """Standard deviations. The defaults are where the search starts."""

    travel: float = 0.005  # m/√m: the `wheel_noise` that the base's travel shows
    turning: float = 0.005  # m/√m: the one that its turning shows
    place: float = 0.003  # m, of a true pose
    yaw: float = 0.005  # rad, of a true pose
    gyro: float = 0.002  # rad/√s


LEAST = Noise(1e-4, 1e-4, 1e-4, 1e-4, 2e-5)
"""No real data is better, and the sums by blocks are not either."""
_DOUBT = 1.5  # of each size's logarithm, before any drive


def bands(track: Track, path: Path, offset: float) -> Array:
    """For each kind of noise at a size of 1, the covariance in LAPACK's lower band form: (kinds, 6, 3 × legs)."""
    count, (step, turn) = len(track), track.legs(path, offset)
    own, shared = np.zeros((2, len(Noise._fields), count, 3, 3))
    own[0], own[1] = _wheels(track, path, offset)
    if track.gyro:
        own[4, :, 2, 2] = np.diff(track.t)
    else:
        start, end = np.zeros((2, count, 3, 3))  # how the noise of a leg's two samples enters its error
        start[:] = -np.eye(3)
        start[:, 0, 2], start[:, 1, 2] = step.imag, -step.real
        end[:, 0, 0] = end[:, 1, 1] = np.cos(turn)
        end[:, 1, 0], end[:, 0, 1], end[:, 2, 2] = np.sin(turn), -np.sin(turn), 1.0
        for kind, axes in ((2, [1.0, 1.0, 0.0]), (3, [0.0, 0.0, 1.0])):
            own[kind] = (start * axes) @ start.swapaxes(1, 2) + (end * axes) @ end.swapaxes(1, 2)
            shared[kind, :-1] = (start[1:] * axes) @ end[:-1].swapaxes(1, 2)
    below = np.concatenate([own, shared, np.zeros_like(own)], axis=2)
    return np.stack([below[:, :, np.arange(3) + band, np.arange(3)].reshape(len(own), -1) for band in range(6)], axis=1)


def _wheels(track: Track, path: Path, offset: float) -> tuple[Array, Array]:
    """The covariance that each leg gets from the errors of travel, and from those of turning."""
    t, distances = track.t + offset, path.distances()
    place, yaw = path.at(t)
    leg = np.searchsorted(t, (path.t[:-1] + path.t[1:]) / 2) - 1
    inside = (leg >= 0) & (leg < len(track))
    centres = (path.place[:-1] + path.place[1:]) / 2 + path.fit.centre * path.facing
    leg = leg[inside]
    moves = 1j * (place[leg + 1] - centres[inside]) * np.exp(-1j * yaw[leg])  # the leg's end, for a radian in the block
    effects = np.column_stack([moves.real, moves.imag, np.ones(len(leg))])
    travel, turning = np.zeros((2, len(track), 3, 3))
    np.add.at(travel, leg, (distances / path.fit.support)[inside, None, None] * np.diag([1.0, 1.0, 0.0]))
    np.add.at(turning, leg, (distances / path.fit.spread)[inside, None, None] * effects[:, None] * effects[:, :, None])
    return travel, turning


class Weights:
    """Makes the errors of the `used` rows independent, each with a variance of 1, and the others 0."""

    def __init__(self, all_bands: Array, noise: Sequence[float], used: Mask) -> None:
        covariance = np.tensordot(np.square(noise), all_bands, axes=1)
        self.sizes: Array = np.sqrt(covariance[0] + 1e-12)
        """Each row's standard deviation, taken alone."""
        covariance *= used * np.lib.stride_tricks.sliding_window_view(np.r_[used, [False] * 5], len(used))
        covariance[0] += np.where(used, 1e-12, 1.0)
        self._factor, self._used = linalg.cholesky_banded(covariance, lower=True), used
        self.log_determinant = 2 * float(np.log(self._factor[0]).sum())

    def __call__(self, errors: Array) -> Array:
        """For a vector, or for each column of a matrix."""
        return np.asarray(linalg.solve_banded((5, 0), self._factor, (errors.T * self._used).T))


def likeliest(all_bands: Array, used: Mask, errors: Array, slopes: Array, start: Noise) -> Noise:
    """By restricted maximum likelihood, which allows for the errors that the unknowns soak up.

    `slopes` has a column for each unknown, in units of its doubt; `errors` are those with every unknown at 0.
    """
    both = np.column_stack([slopes, errors])

    def cost(logarithms: Array) -> float:
        weights = Weights(all_bands, np.exp(logarithms).tolist(), used)
        weighted = np.vstack([weights(both), np.eye(both.shape[1])[:-1]])
        *told, rest = np.abs(np.diag(np.linalg.qr(weighted, mode="r")))
        surprise = np.sum(((logarithms - np.log(Noise())) / _DOUBT) ** 2)
        return float(weights.log_determinant + 2 * np.log(told).sum() + rest**2 + surprise)

    bounds = [(least, 0.0) for least in np.log(LEAST)]
    found = optimize.minimize(cost, np.log(start), bounds=bounds, options={"ftol": 1e-6, "eps": 1e-4, "maxiter": 40})
    return Noise(*np.exp(found.x).tolist())
