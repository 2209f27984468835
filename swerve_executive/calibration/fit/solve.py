"""The steps of a fit, in order.

1. Fit the geometry, the marker and the noise to the truth, and find the outliers.
2. Use the wheels' agreement too if they rolled freely, or else try tyres that slide.
3. Keep only the corrections that the drives determine, and fit those again.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from swerve_executive.calibration.drive import Array, Drive, Progress
from swerve_executive.calibration.fit.friction_search import find_sliding
from swerve_executive.calibration.fit.marker import may_assume_forward
from swerve_executive.calibration.fit.problem import ErrorFunction, Problem
from swerve_executive.calibration.fit.robust_fit import Weighting, robust_fit
from swerve_executive.calibration.fit.significance import observed, significant_directions
from swerve_executive.calibration.fit.track import Mask
from swerve_executive.model.errors import InputError
from swerve_executive.model.kinematics.rolling import fixed_axle

MIN_DISTANCE = 0.2  # m
_MAX_SLIP_LEFT = 1 / 3  # the wheels rolled freely if one geometry leaves less than this share of their slip
_MAX_CHI_SQUARE_RISE = 9.0  # beyond this, the truth contradicts that geometry
_SLIDING_SEGMENTS = 160  # sliding changes within a move, so it needs shorter segments


@dataclass(frozen=True)
class Solution:
    """The result of a fit. See `Problem` for the meaning of a vector."""

    problem: Problem
    weighting: Weighting
    vector: Array
    """The best vector that has only significant corrections."""
    best_vector: Array
    """The best vector of all."""
    covariance: Array
    """The covariance of `best_vector`."""
    directions: Array
    """Orthonormal columns that span what was fitted in `vector`."""
    observed: Mask
    """The unknowns of which the drives tell something."""
    rolled_freely: bool
    marker_assumed_forward: bool
    """Whether the marker's apparent yaw was put into the steering zeros. See `may_assume_forward`."""

    @property
    def corrects_geometry(self) -> bool:
        return bool(self.vector[self.problem.geometry].any())


def solve(problem: Problem, drives: Sequence[Drive], progress: Progress) -> Solution:
    """Fit the problem that was made of these drives. Raises `InputError` if they are too short."""
    if problem.distance[problem.complete].sum() < MIN_DISTANCE:
        raise InputError(
            f"{drives[0].name}: the wheels roll less than {MIN_DISTANCE} m while both they and the truth are "
            "recorded; drive further, and check for gaps"
        )
    vector, weighting = robust_fit(problem, np.zeros(problem.size), progress)
    errors, vector, rolled_freely = _add_wheel_agreement(problem, weighting.errors(), vector)
    if assumed := not rolled_freely and _can_assume_forward(problem, errors, vector):
        problem.marker_yaw_known = True
        vector = problem.solve(errors, vector)
    if not rolled_freely and (sliding := find_sliding(problem, errors, vector, weighting.noise)):
        problem = Problem(problem.modules, drives, problem.marker_yaw_known, _SLIDING_SEGMENTS)
        problem.use_friction_law(sliding[0])
        vector, weighting = robust_fit(problem, sliding[1], lambda _: None)
        errors = weighting.errors()
    progress(0.6)
    covariance = problem.covariance(errors, vector)
    directions = significant_directions(problem, vector, covariance)
    significant = problem.solve(errors, directions @ (directions.T @ vector), directions)
    progress(0.8)
    seen = observed(problem, vector, covariance)
    return Solution(problem, weighting, significant, vector, covariance, directions, seen, rolled_freely, assumed)


def _add_wheel_agreement(problem: Problem, errors: ErrorFunction, vector: Array) -> tuple[ErrorFunction, Array, bool]:
    """Add the wheels' slip to the errors if the wheels rolled freely. Return the errors, the vector and whether so.

    Wheels that roll freely do not slip, which reveals even the errors that the body's motion hides. But motors that
    hold their commands only echo the parameter file. So the slip counts only if one geometry explains the truth and
    also removes most of the slip.
    """
    slip_before = _rms(problem.slips(0 * vector))
    if slip_before < 1e-4:
        return errors, vector, False

    def with_slips(sigma: float) -> ErrorFunction:
        return lambda trial: np.r_[errors(trial), problem.slips(trial) / sigma]

    trial = problem.solve(with_slips(_MAX_SLIP_LEFT * slip_before), vector)
    slip_after = _rms(problem.slips(trial))
    allowed = 1.05 * np.sum(errors(vector) ** 2) + _MAX_CHI_SQUARE_RISE + len(problem.unknowns)
    if slip_after > _MAX_SLIP_LEFT * slip_before or np.sum(errors(trial) ** 2) > allowed:
        return errors, vector, False
    return with_slips(max(slip_after, 1e-4)), trial, True


def _can_assume_forward(problem: Problem, errors: ErrorFunction, vector: Array) -> bool:
    """Whether to take the marker as facing forward. A fixed axle shows its yaw, so such a robot needs no assumption."""
    if fixed_axle(problem.modules) is not None or problem.gyro.all() or problem.marker_yaw_known:
        return False
    directions = significant_directions(problem, vector, problem.covariance(errors, vector))
    corrected = problem.corrected_modules(directions @ (directions.T @ vector))
    return may_assume_forward(problem.marker_pose(vector).yaw, problem.modules, corrected)


def _rms(values: Array) -> float:
    return math.sqrt(float(np.mean(values**2))) if len(values) else 0.0
