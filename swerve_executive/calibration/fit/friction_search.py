"""Find out whether the tyres gave way softly or slid, by searching for the friction law that fits the drives best."""

from __future__ import annotations

import math

import numpy as np

from swerve_executive.calibration.drive import Array
from swerve_executive.calibration.fit.noise import Noise
from swerve_executive.calibration.fit.problem import ErrorFunction, Problem, jacobian
from swerve_executive.calibration.fit.sliding import LAWS
from swerve_executive.calibration.fit.unknowns import WHEELS

_MAX_SHARE, _MIN_GAIN = 0.8, 30.0  # sliding must leave less than this share of χ², and must take this much off it
_MIN_NOISE = 0.002  # m/√m: below this, soft tyres leave nothing to explain
_MAX_DURATION = 600.0  # s of drives; more would take minutes
_START_RADIUS, _STARTS = 1.3, 6  # the further starts lie on a circle of this many prior standard deviations
_SEARCH_CREEP = 3e-3  # a larger creep smooths the cost during the search
_SEARCH_STEPS = 4  # for each start
_NEAR_BASE = 0.03  # m: wrong zeros and radii can make a marker on the base's origin seem this far from it


def find_sliding(problem: Problem, errors: ErrorFunction, vector: Array, noise: Noise) -> tuple[str, Array] | None:
    """Return the best friction law and its vector, if they clearly beat `vector`, which is that of soft tyres.

    Sliding reveals errors that soft tyres hide, such as toe-in, but only to a search that starts close to them. So the
    search starts at several points along the two combinations of zeros and radii that soft tyres show least.
    """
    if not _can_tell(problem, noise):
        return None
    soft_cost, identity, marker = _chi_square(errors, vector), np.eye(problem.size), problem.marker_pose(vector)
    wheels = identity[:, [index for index, unknown in enumerate(problem.unknowns) if unknown.group == WHEELS]]
    wheels_and_marker = np.hstack([wheels, identity[:, problem.marker]])
    start = vector.copy()
    start[problem.geometry] = (wheels @ (wheels.T @ vector))[problem.geometry]
    if math.hypot(marker.x, marker.y) < _NEAR_BASE:
        start[problem.marker][:2] = 0.0
    start = problem.solve(errors, start, wheels)
    hidden = np.linalg.svd(jacobian(errors, start) @ wheels, full_matrices=False)[2][-2:] @ wheels.T
    angles = np.arange(_STARTS) * math.tau / _STARTS
    shifts, found = [0.0, *(_START_RADIUS * np.c_[np.cos(angles), np.sin(angles)] @ hidden)], []
    for law in LAWS:
        problem.use_friction_law(law, _SEARCH_CREEP)
        for shift in shifts:
            trial = problem.solve(errors, start + shift, wheels, steps=_SEARCH_STEPS)
            found.append((_chi_square(errors, trial), law, trial))
    _, law, trial = min(found, key=lambda each: each[0])
    problem.use_friction_law(law)
    trial = problem.solve(errors, trial, wheels_and_marker)
    cost = _chi_square(errors, trial)
    problem.use_friction_law("")
    return (law, trial) if cost < min(_MAX_SHARE * soft_cost, soft_cost - _MIN_GAIN) else None


def _can_tell(problem: Problem, noise: Noise) -> bool:
    return (
        len(problem.modules) > 2
        and all(module.steers and module.driven for module in problem.modules)
        and all(track.dense and not track.gyro for track in problem.tracks)
        and sum(np.ptp(track.travel.t) for track in problem.tracks) < _MAX_DURATION
        and max(noise.travel, noise.turning) > _MIN_NOISE
    )


def _chi_square(errors: ErrorFunction, vector: Array) -> float:
    return float(np.sum(errors(vector) ** 2))
