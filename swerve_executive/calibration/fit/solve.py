"""The steps of a fit: find the outliers, then the noise, then the geometry and how well it is known."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from swerve_executive.calibration.drive import Array, Drive, Progress
from swerve_executive.calibration.fit.held_out import Stretch, compare, stretches
from swerve_executive.calibration.fit.noise import Noise, Weights, likeliest
from swerve_executive.calibration.fit.problem import Errors, Problem
from swerve_executive.calibration.fit.signs import unexplained
from swerve_executive.calibration.fit.track import Mask
from swerve_executive.calibration.fit.tyres import sliding
from swerve_executive.calibration.fit.unknowns import WHEELS
from swerve_executive.model.errors import InputError
from swerve_executive.model.robot import Module

OUTLIER = 6.0  # standard deviations
FEW_LEGS = 8  # among fewer, none can be called an outlier
UNTOLD = 0.95  # the share of its doubt's variance that an unknown keeps, from which it is left alone
CHANCE = 0.003  # that a group of values which is right looks wrong enough to be changed
WORSE = 9.0  # of χ², by which the truth must object to what the joints say
ROLLED_FREELY = 1 / 3  # the share of the wheels' drag that may be left, for the joints to count as a witness
LEAST_DISTANCE = 0.2  # m
SLIDING_LEGS = 160  # sliding changes within a move, so it is told by shorter legs


@dataclass(frozen=True)
class Solution:
    problem: Problem
    vector: Array
    covariance: Array
    """Of the unknowns' errors, in units of their doubts."""
    free: Mask
    """The entries of `vector` that were fitted."""
    told: Mask
    """The unknowns of which the drives tell something."""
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
    judging = _judging(problem, tests)
    if problem.distance[problem.whole & ~judging].sum() < LEAST_DISTANCE:
        raise InputError(
            f"{drives[0].name}: the wheels roll less than {LEAST_DISTANCE} m while both they and the truth are "
            "recorded; drive further, and check for gaps"
        )
    vector, noise, bands, used = _with_the_truth(problem, np.zeros(problem.size), judging, progress)
    errors = _weighed(problem, Weights(bands, noise, problem.rows(used & ~judging)))
    errors, vector, rolled_freely = _with_the_joints(problem, errors, vector)
    if not rolled_freely and (slid := sliding(problem, errors, vector, noise)):
        problem = Problem(modules, [*drives, *tests], SLIDING_LEGS)
        problem.slide(slid[0])
        judging = _judging(problem, tests)
        vector, noise, bands, used = _with_the_truth(problem, slid[1], judging, lambda _: None)
        errors = _weighed(problem, Weights(bands, noise, problem.rows(used & ~judging)))
    progress(0.6)
    covariance, kept = problem.covariance(errors, vector)
    free = _worth_changing(problem, vector, covariance, kept)
    vector = problem.solve(errors, vector * free, free)
    progress(0.8)
    parts, trial = stretches(problem, judging), vector
    held = parts >= 0
    if held.any() and not tests:
        start = vector if problem.law else 0 * vector  # sliding is found only from near by
        trial = problem.solve(_weighed(problem, Weights(bands, noise, problem.rows(used & ~held))), start, free)
    clocks = np.arange(problem.size) >= len(problem.unknowns)
    trial = problem.solve(_weighed(problem, Weights(bands, noise, problem.rows(used))), trial, clocks)
    vector[clocks] = trial[clocks] if tests else vector[clocks]
    judged, missed = compare(problem, trial, parts, used), unexplained(problem, vector, problem.whole & ~judging)
    return Solution(problem, vector, covariance, free, kept < UNTOLD, missed, noise, used, rolled_freely, judged)


def _judging(problem: Problem, tests: Sequence[Drive]) -> Mask:
    return problem.by_leg([any(track.drive is test for test in tests) for track in problem.tracks]).astype(bool)


def _with_the_truth(
    problem: Problem, vector: Array, judging: Mask, progress: Progress
) -> tuple[Array, Noise, Array, Mask]:
    """From a first `vector`: the best one, the noise and its bands, and the legs that are whole and no outliers."""
    fitted, every, noise = problem.whole & ~judging, np.ones(problem.size, bool), Noise()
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
    return vector, noise, bands, used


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
    if left > ROLLED_FREELY * before or misfit > 1.05 * was + WORSE + len(problem.unknowns):
        return errors, vector, False
    return both(max(left, 1e-4)), trial, True


def _worth_changing(problem: Problem, vector: Array, covariance: Array, kept: Array) -> Mask:
    free = np.ones(problem.size, bool)
    free[: len(kept)] = kept < UNTOLD
    for group in {unknown.group for unknown in problem.unknowns}:
        members = [index for index, unknown in enumerate(problem.unknowns) if unknown.group == group]
        own = covariance[np.ix_(members, members)]
        chance = special.chdtri(max(np.sum(1 - kept[members]), 1.0), CHANCE)
        free[members] &= vector[members] @ np.linalg.solve(own, vector[members]) > chance
        free[members] |= bool(problem.law) and group == WHEELS  # they explain the sliding only all together
    return free


def _size(values: Array) -> float:
    return math.sqrt(float(np.mean(values**2))) if len(values) else 0.0
