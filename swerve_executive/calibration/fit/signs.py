"""Drives that no small correction explains, and the one wrong sign that may be behind them."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator, Sequence

import numpy as np

from swerve_executive.calibration.drive import Array, Drive
from swerve_executive.calibration.fit.problem import LEG, Problem
from swerve_executive.calibration.fit.track import Mask
from swerve_executive.model.robot import Module

CLEARLY = 0.4  # the right sign leaves less than this share of what the file's leaves unexplained


def unexplained(problem: Problem, vector: Array, legs: Mask) -> float:
    """The error at the wheels over the distance rolled, metre by metre. The worst fifth may be outliers."""
    reach = max(math.hypot(module.x, module.y) for module in problem.modules)
    errors = problem.errors(vector).reshape(-1, 3) * [1.0, 1.0, reach]
    errors[problem.gyro] *= 3  # it sees one of the three ways to be wrong
    distances = problem.distance[legs]
    starts = np.unique((np.cumsum(distances) - distances) // LEG, return_index=True)[1]
    sizes = np.linalg.norm(np.add.reduceat(errors[legs], starts), axis=1)
    return float(np.quantile(sizes / np.maximum(np.add.reduceat(distances, starts), LEG), 0.8))


def wrong_sign(modules: Sequence[Module], drives: Sequence[Drive]) -> str:
    """The parameter whose other sign explains the drives far better, or "". Two may have the same effect."""

    def misfit(trial: Sequence[Module]) -> float:
        problem = Problem(trial, drives)
        return unexplained(problem, np.zeros(problem.size), problem.whole) if problem.whole.any() else math.inf

    misfits = {name: misfit(flipped) for name, flipped in _flips(modules)}
    enough = CLEARLY * misfit(modules)
    return " or ".join(name for name in misfits if misfits[name] < enough)


def _flips(modules: Sequence[Module]) -> Iterator[tuple[str, list[Module]]]:
    for module in modules:
        if module.driven:
            flipped = dataclasses.replace(module, wheel_sign=-module.wheel_sign)
            yield f"module.{module.name}.wheel_sign", [flipped if m is module else m for m in modules]
        if joint := module.steering_joint:
            yield (
                f"module.{module.name}.steering_sign",
                [
                    dataclasses.replace(m, steering_sign=-m.steering_sign) if m.steering_joint == joint else m
                    for m in modules
                ],
            )
