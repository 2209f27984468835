"""The offset between the truth's clock and the joints', to the nearest block. The fit finds the rest."""

from __future__ import annotations

import numpy as np
from scipy import ndimage, signal

from swerve_executive.calibration.drive import Array, Series
from swerve_executive.calibration.fit.rolled import BLOCK, Path

CLEARLY = 0.7  # an offset must leave less than this share of the mismatch that there is without one


def clock_offset(path: Path, truth: Series, reach: float) -> float:
    """The seconds to add to the truth's times. `truth` has x, y and an unwrapped yaw, or a yaw alone.

    `reach` is the metres that the wheels roll for a radian of turn.
    """
    grid = np.arange(truth.t[0], truth.t[-1], BLOCK)
    if len(grid) < 10:
        return 0.0
    theirs = _motion(truth.at(grid), reach)
    ours = _motion(np.column_stack([path.place.real, path.place.imag, path.yaw])[:, -truth.values.shape[1] :], reach)
    match = sum(signal.correlate(one, other, method="fft") for one, other in zip(ours, theirs))
    mismatch: Array = np.asarray(np.sum(ours**2) + np.sum(theirs**2) - 2 * match)
    offsets = path.t[0] - grid[0] + BLOCK * signal.correlation_lags(ours.shape[1], theirs.shape[1])
    best = int(np.argmin(mismatch))
    return float(offsets[best]) if mismatch[best] < CLEARLY * np.interp(0.0, offsets, mismatch) else 0.0


def _motion(poses: Array, reach: float) -> Array:
    """Each block's turn, and its step in the base frame, all in metres. The median takes out jumps."""
    yaw = poses[:, -1]
    parts = [reach * np.diff(yaw)]
    if poses.shape[1] == 3:
        step = np.diff(poses[:, 0] + 1j * poses[:, 1]) * np.exp(-1j * yaw[1:])
        parts += [step.real, step.imag]
    return np.asarray(ndimage.median_filter(np.array(parts), size=(1, 5)))
