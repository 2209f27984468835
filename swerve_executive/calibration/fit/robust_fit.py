"""Fit a problem to its truth while finding the noise levels and the outliers, such as skids and a localiser's jumps."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from swerve_executive.calibration.drive import Array, Progress
from swerve_executive.calibration.fit.noise import Noise, Whitener, estimate_noise
from swerve_executive.calibration.fit.problem import ErrorFunction, Problem, jacobian
from swerve_executive.calibration.fit.track import Mask

MIN_SEGMENTS = 8  # among fewer segments, none can be called an outlier
_OUTLIER = 6.0  # standard deviations


@dataclass(frozen=True)
class Weighting:
    """How much each segment of a problem counts."""

    problem: Problem
    noise: Noise
    bands: Array
    """See `noise.covariance_bands`."""
    used: Mask
    """The segments that are complete and are not outliers."""

    def whitener(self, left_out: Mask | None = None) -> Whitener:
        """Return the whitener of the used segments, less any that are `left_out`."""
        return Whitener(
            self.bands, self.noise, self.problem.rows(self.used if left_out is None else self.used & ~left_out)
        )

    def errors(self, left_out: Mask | None = None) -> ErrorFunction:
        """Return the whitened errors of the same segments, as a function of the vector."""
        whiten = self.whitener(left_out)
        return lambda vector: whiten(self.problem.errors(vector))


def robust_fit(problem: Problem, vector: Array, progress: Progress) -> tuple[Array, Weighting]:
    """Starting from `vector`, return the best vector and the weighting that goes with it."""
    noise, rows = Noise(), problem.rows(problem.complete)
    scale = rows / Whitener(problem.covariance_bands(vector), noise, rows).sigmas
    vector = problem.solve(lambda trial: problem.errors(trial) * scale, vector, loss="soft_l1")
    used = problem.complete & ~_far_above_the_median(problem, problem.errors(vector) * scale)
    for done in (0.2, 0.4):
        progress(done)
        bands, slopes = problem.covariance_bands(vector), jacobian(problem.errors, vector)
        noise = estimate_noise(bands, problem.rows(used), problem.errors(vector) - slopes @ vector, slopes, noise)
        weighting = Weighting(problem, noise, bands, used)
        vector = problem.solve(weighting.errors(), vector)
        if problem.complete.sum() >= MIN_SEGMENTS:
            deviations = np.abs(problem.errors(vector) / weighting.whitener().sigmas).reshape(-1, 3).max(axis=1)
            used = problem.complete & (deviations < _OUTLIER)
    return vector, Weighting(problem, noise, bands, used)


def _far_above_the_median(problem: Problem, errors: Array) -> Mask:
    """Mark the outliers that can be recognised before anything is known of the noise."""
    sizes, outliers = np.abs(errors).reshape(-1, 3).max(axis=1), np.zeros_like(problem.complete)
    for kind in (problem.gyro, ~problem.gyro):
        if (compared := kind & problem.complete).sum() >= MIN_SEGMENTS:
            outliers |= kind & (sizes > _OUTLIER * max(float(np.median(sizes[compared])), 0.2))
    return outliers
