"""Decide which corrections the drives really determine. Everything else keeps the value in the given file.

A drive rarely determines one value alone. It determines combinations, such as the front zeros against the rear ones.
A combination that is corrected on weak evidence can make a good robot worse, so each must stand clear of the noise.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import special

from swerve_executive.calibration.drive import Array
from swerve_executive.calibration.fit.problem import Problem, jacobian
from swerve_executive.calibration.fit.track import Mask
from swerve_executive.calibration.fit.unknowns import WHEELS

_UNOBSERVED = 0.95  # an unknown that keeps this share of its prior variance has not been observed
_FALSE_ALARM = 0.003  # the chance that a group of correct values looks wrong enough to be changed
_SIGNIFICANT = 3.0  # standard deviations by which a combination must differ from the file's
_SURE = 2.0  # standard deviations by which a correction must be expected to improve a trip
_VEER_DISTANCE = 3.0  # m: on average over a 10 m trip, a turning error counts as much as it does at this distance


def observed(problem: Problem, vector: Array, covariance: Array) -> Mask:
    """Mark the unknowns of which the drives tell something."""
    return np.asarray(np.diag(covariance) * problem.prior_weights(vector) < _UNOBSERVED)[problem.geometry]


def significant_directions(problem: Problem, vector: Array, covariance: Array) -> Array:
    """Return orthonormal columns that span the significant corrections, and every entry that is not geometry.

    Two groups can stand in for each other, as the radii and the positions do in a spin. So groups are
    dropped one at a time, the least significant first, and the rest are judged again with that one held at the file's.
    """
    identity, weights = np.eye(problem.size), problem.prior_weights(vector)
    groups: dict[str, list[int]] = {}
    for index, unknown in enumerate(problem.unknowns):
        groups.setdefault(unknown.group, []).append(index)
    forced = groups.pop(WHEELS) if problem.friction_law else []  # sliding is explained only by all of them together
    while groups:
        chances = {name: _chance(members, vector, covariance, weights) for name, members in groups.items()}
        weakest = max(chances, key=chances.__getitem__)
        if chances[weakest] < _FALSE_ALARM:
            break
        vector, covariance = conditioned(vector, covariance, groups.pop(weakest))
    members = [i for own in groups.values() for i in own if covariance[i, i] * weights[i] < _UNOBSERVED]
    variances, combinations = np.linalg.eigh(covariance[np.ix_(members, members)])
    significant = combinations[:, (vector[members] @ combinations) ** 2 > _SIGNIFICANT**2 * variances]
    return np.hstack([identity[:, members] @ significant, identity[:, forced], identity[:, len(problem.unknowns) :]])


def surely_improves(problem: Problem, correction: Array, best: Array, covariance: Array) -> bool:
    """Whether `correction` lowers the error of a long trip for nearly every geometry that the drives allow.

    A significant combination can still do harm. The radii may be surely too small, while the small difference between
    their corrections, which makes the robot veer, is only noise. `covariance` is that of the `best` vector.
    """
    geometry, given = problem.geometry, problem.paths(0 * best).values()
    distances = np.maximum(np.concatenate([path.distances() for path in given]), 1e-4)
    travelled = np.concatenate([np.abs(path.linear) for path in given])
    turned = np.concatenate([np.abs(path.turn) for path in given])
    # A turning error grows with the distance from where it arose, and on an arc the robot stays within its radius.
    levers = problem.lever_arm + np.minimum(_VEER_DISTANCE * travelled / distances, travelled / (turned + 1e-9))

    def motion(trial: Array) -> Array:
        paths = problem.paths(trial).values()
        blocks = np.hstack([[path.linear.real, path.linear.imag, path.turn] for path in paths])
        return np.asarray(np.array([blocks[0], blocks[1], levers * blocks[2]]) / np.sqrt(distances)).ravel()

    slopes = jacobian(motion, correction[geometry])
    pull = slopes.T @ (slopes @ correction[geometry])
    # The squared error falls by pull · (2 × the true correction − correction), which is Gaussian.
    expected_gain = float(pull @ (2 * best - correction)[geometry])
    return expected_gain > _SURE * 2 * math.sqrt(pull @ covariance[geometry, geometry] @ pull)


def conditioned(vector: Array, covariance: Array, known: list[int] | slice) -> tuple[Array, Array]:
    """Return a Gaussian's mean and covariance, given that the `known` entries are 0."""
    gain = np.linalg.solve(covariance[known][:, known], covariance[known]).T
    return vector - gain @ vector[known], covariance - gain @ covariance[known]


def _chance(members: list[int], vector: Array, covariance: Array, prior_weights: Array) -> float:
    """Return the probability that a group of correct values would look this wrong, by a χ² test."""
    own = covariance[np.ix_(members, members)]
    degrees_of_freedom = max(np.sum(1 - np.diag(own) * prior_weights[members]), 1.0)
    return float(special.chdtrc(degrees_of_freedom, vector[members] @ np.linalg.solve(own, vector[members])))
