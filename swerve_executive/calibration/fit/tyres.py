"""Whether the tyres gave way softly or slid: the law of friction that explains the drives best."""

from __future__ import annotations

import math

import numpy as np

from swerve_executive.calibration.drive import Array
from swerve_executive.calibration.fit.noise import Noise
from swerve_executive.calibration.fit.problem import Errors, Problem
from swerve_executive.calibration.fit.sliding import LAWS
from swerve_executive.calibration.fit.unknowns import WHEELS

CLEARLY, BEYOND_CHANCE = 0.8, 30.0  # sliding must leave less than this share of χ², and take this much off it
LEAST_NOISE = 0.002  # m/√m: below it, soft tyres leave nothing to explain
LONGEST = 600.0  # s of drives; more would take minutes
APART, AROUND = 1.3, 6  # doubts from the middle of the search to its other starts, and their number
BLURRED = 3e-3  # the creep during the search, which smooths its way
GLANCE = 4  # steps that each start is given


def sliding(problem: Problem, errors: Errors, vector: Array, noise: Noise) -> tuple[str, Array] | None:
    """The law and its vector, if they clearly beat the `vector` of soft tyres.

    Sliding shows the errors that soft tyres hide, such as toe-in, but only from near by. So the search starts at
    several places along those.
    """
    if not _can_tell(problem, noise):
        return None
    soft, count = _misfit(errors, vector), len(problem.unknowns)
    free = np.r_[[unknown.group == WHEELS for unknown in problem.unknowns], np.zeros(problem.size - count, bool)]
    start = problem.solve(errors, np.where(np.arange(problem.size) < count, vector * free, vector), free)
    hidden = np.zeros((2, problem.size))
    hidden[:, free] = np.linalg.svd(problem.slopes(errors, start)[:, free], full_matrices=False)[2][-2:]
    angles = np.arange(AROUND) * math.tau / AROUND
    shifts, found = [0.0, *(APART * np.c_[np.cos(angles), np.sin(angles)] @ hidden)], []
    for law in LAWS:
        problem.slide(law, BLURRED)
        for shift in shifts:
            trial = problem.solve(errors, start + shift, free, steps=GLANCE)
            found.append((_misfit(errors, trial), law, trial))
    _, law, trial = min(found, key=lambda each: each[0])
    problem.slide(law)
    trial = problem.solve(errors, trial, free)
    misfit = _misfit(errors, trial)
    problem.slide("")
    return (law, trial) if misfit < min(CLEARLY * soft, soft - BEYOND_CHANCE) else None


def _can_tell(problem: Problem, noise: Noise) -> bool:
    return (
        len(problem.modules) > 2
        and all(module.steers and module.driven for module in problem.modules)
        and all(track.dense and not track.gyro for track in problem.tracks)
        and sum(np.ptp(track.rolled.t) for track in problem.tracks) < LONGEST
        and max(noise.travel, noise.turning) > LEAST_NOISE
    )


def _misfit(errors: Errors, vector: Array) -> float:
    return float(np.sum(errors(vector) ** 2))
