"""The steps of a fit: find the outliers, then the noise, then the geometry and how well it is known."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from swerve_executive.calibration.drive import Array, Drive, Progress
from swerve_executive.calibration.fit.held_out import Stretch, compare, stretches
from swerve_executive.calibration.fit.noise import Noise, Weights, likeliest
from swerve_executive.calibration.fit.problem import LEG, Errors, Problem
from swerve_executive.calibration.fit.track import Mask
from swerve_executive.model.errors import InputError
from swerve_executive.model.robot import Module

OUTLIER = 6.0  # standard deviations
FEW_LEGS = 8  # among fewer, none can be called an outlier
UNTOLD = 0.95  # the share of its doubt's variance that an unknown keeps, from which it is left alone
SHOWN = 3.0  # standard deviations by which a group of positions must be wrong before it changes
ROLLED_FREELY = 1 / 3  # the share of the wheels' drag that may be left, for the joints to count as a witness
LEAST_DISTANCE = 0.2  # m


@dataclass(frozen=True)
class Solution:
    problem: Problem
    vector: Array
    covariance: Array
    """Of the unknowns' errors, in units of their doubts."""
    free: Mask
    """The entries of `vector` that were fitted."""
    told_groups: set[str]
    """The groups of positions of which the drives tell something."""
    unexplained: float
    """The share of the motion that the odometry still misses."""
    noise: Noise
    used: Mask
    """The legs that are whole, and no outliers."""
    rolled_freely: bool
    held_out: list[Stretch]


def solve(modules: Sequence[Module], drives: Sequence[Drive], tests: Sequence[Drive], progress: Progress) -> Solution:
    """`tests` are drives that only judge the fit. Without any, a trial fit leaves a quarter of the others out."""
    problem = Problem(modules, [*drives, *tests])
    judging = problem.by_leg([any(track.drive is test for test in tests) for track in problem.tracks]).astype(bool)
    fitted, every = problem.whole & ~judging, np.ones(problem.size, bool)
    if problem.distance[fitted].sum() < LEAST_DISTANCE:
        raise InputError(
            f"{drives[0].name}: the wheels roll less than {LEAST_DISTANCE} m while both they and the truth are "
            "recorded; drive further, and check for gaps"
        )
    vector, noise = np.zeros(problem.size), Noise()
    scale = problem.rows(fitted) / Weights(problem.bands(vector), noise, problem.rows(fitted)).sizes
    vector = problem.solve(lambda trial: problem.errors(trial) * scale, vector, every, loss="soft_l1")
    used = problem.whole & ~_unlike_the_rest(problem, problem.errors(vector) * scale, fitted)
    for done in (0.2, 0.4):
        progress(done)
        bands, slopes, rows = problem.bands(vector), problem.slopes(problem.errors, vector), problem.rows(used & fitted)
        noise = likeliest(bands, rows, problem.errors(vector) - slopes @ vector, slopes, noise)
        weights = Weights(bands, noise, rows)
        vector = problem.solve(_weighed(problem, weights), vector, every)
        if fitted.sum() >= FEW_LEGS:
            used = problem.whole & (np.abs(problem.errors(vector) / weights.sizes).reshape(-1, 3).max(axis=1) < OUTLIER)
    progress(0.6)
    weights = Weights(bands, noise, problem.rows(used & fitted))
    errors, vector, rolled_freely = _with_the_joints(problem, _weighed(problem, weights), vector)
    slopes = problem.slopes(errors, vector)
    count = len(problem.unknowns)
    covariance = np.linalg.inv(slopes.T @ slopes + np.eye(problem.size))[:count, :count].astype(np.float64)
    free = _worth_changing(problem, vector, covariance)
    vector = problem.solve(errors, vector * free, free)
    progress(0.8)
    parts, trial = stretches(problem, judging), vector
    held = parts >= 0
    if held.any() and not tests:
        trial = problem.solve(_weighed(problem, Weights(bands, noise, problem.rows(used & ~held))), 0 * vector, free)
    clocks = np.arange(problem.size) >= count
    trial = problem.solve(_weighed(problem, Weights(bands, noise, problem.rows(used))), trial, clocks)
    vector[clocks] = trial[clocks] if tests else vector[clocks]
    told = {u.group for u, share in zip(problem.unknowns, np.diag(covariance)) if share < UNTOLD} - {""}
    judged, unexplained = compare(problem, trial, parts, used), _unexplained(problem, vector, fitted)
    return Solution(problem, vector, covariance, free, told, unexplained, noise, used, rolled_freely, judged)


def _weighed(problem: Problem, weights: Weights) -> Errors:
    return lambda vector: weights(problem.errors(vector))


def _unlike_the_rest(problem: Problem, errors: Array, fitted: Mask) -> Mask:
    """The legs whose errors are far above the median's, before anything is known of the noise."""
    sizes, odd = np.abs(errors).reshape(-1, 3).max(axis=1), np.zeros_like(fitted)
    for kind in (problem.gyro, ~problem.gyro):
        if (kind & fitted).sum() >= FEW_LEGS:
            odd |= kind & (sizes > OUTLIER * max(float(np.median(sizes[kind & fitted])), 0.2))
    return odd


def _with_the_joints(problem: Problem, errors: Errors, vector: Array) -> tuple[Errors, Array, bool]:
    """Wheels that roll freely drag nothing, which tells even what the motion hides.

    Motors that hold their commands only echo the parameter file. So the joints count only where one geometry
    explains the truth and takes most of their drag away too.
    """
    before = _size(problem.drag(0 * vector))
    if before < 1e-4:
        return errors, vector, False

    def both(size: float) -> Errors:
        return lambda trial: np.r_[errors(trial), problem.drag(trial) / size]

    trial = problem.solve(both(ROLLED_FREELY * before), vector, np.ones(problem.size, bool))
    left, misfit, was = _size(problem.drag(trial)), np.sum(errors(trial) ** 2), np.sum(errors(vector) ** 2)
    if left > ROLLED_FREELY * before or misfit > 1.05 * was + SHOWN**2 + len(problem.unknowns):
        return errors, vector, False
    return both(max(left, 1e-4)), trial, True


def _worth_changing(problem: Problem, vector: Array, covariance: Array) -> Mask:
    free = np.ones(problem.size, bool)
    free[: len(covariance)] = np.diag(covariance) < UNTOLD
    for group in {unknown.group for unknown in problem.unknowns} - {""}:
        members = [index for index, unknown in enumerate(problem.unknowns) if unknown.group == group]
        free[members] &= (
            vector[members] @ np.linalg.solve(covariance[np.ix_(members, members)], vector[members]) > SHOWN**2
        )
    return free


def _unexplained(problem: Problem, vector: Array, legs: Mask) -> float:
    """The error at the wheels over the distance rolled. The worst fifth of the legs may be outliers."""
    reach = max(math.hypot(module.x, module.y) for module in problem.modules)
    errors = np.linalg.norm(problem.errors(vector).reshape(-1, 3) * [1.0, 1.0, reach], axis=1)
    return float(np.quantile(errors[legs] / np.maximum(problem.distance[legs], LEG), 0.8))


def _size(values: Array) -> float:
    return math.sqrt(float(np.mean(values**2))) if len(values) else 0.0
