"""Calibrate a robot from its drives: fit, check, validate, and list each value before and after."""

from __future__ import annotations

import dataclasses
import enum
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from swerve_executive.calibration import checks, wiring
from swerve_executive.calibration.drive import Array, Drive, Progress
from swerve_executive.calibration.fit.marker import facing_forward
from swerve_executive.calibration.fit.problem import Problem
from swerve_executive.calibration.fit.significance import surely_improves
from swerve_executive.calibration.fit.solve import Solution, solve
from swerve_executive.calibration.fit.unknowns import RADIUS, ZERO
from swerve_executive.calibration.lags import Lag, fit_lag
from swerve_executive.calibration.validation import Stretch, cross_validate, judge_test_drives, summarise
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError

_MIN_NOISE_SEGMENTS = 20  # fewer do not determine the noise
_MIN_WHEEL_NOISE = 0.001  # m/√m: no floor is more even than this
_NOISE_HORIZON = 5.0  # m of driving over which the noise also covers the errors that calibration leaves
_MIN_LAG_CHANGE = 0.005  # s
_DECIMALS = {ZERO: 5, RADIUS: 6, "x": 4, "y": 4}


class Status(enum.Enum):
    """What became of a value."""

    CHANGED = enum.auto()
    NO_ERROR_SHOWN = enum.auto()
    NOT_DETERMINED = enum.auto()


@dataclass(frozen=True)
class Value:
    """One parameter before and after calibration."""

    key: str
    modules: tuple[str, ...]
    """The modules that share it. There are none for a parameter of the whole robot."""
    old: float
    new: float
    sigma: float
    """The standard deviation of `new`, or NaN where there is none to give."""
    status: Status

    @property
    def parameters(self) -> list[str]:
        """Its dotted names in a parameter file."""
        return [f"module.{name}.{self.key}" for name in self.modules] or [self.key]


@dataclass(frozen=True)
class Calibration:
    """Everything that `calibrate` found."""

    values: list[Value]
    solution: Solution
    stretches: list[Stretch]
    """The driving on which the result was judged: the test drives if there are any, and else the fitted drives."""
    test_drives: list[str]
    unconfirmed: bool
    """Whether a correction of the geometry was dropped because it might make the robot worse."""

    @property
    def changes(self) -> dict[str, float]:
        """The new values by their dotted names."""
        return {name: value.new for value in self.values if value.new != value.old for name in value.parameters}

    @property
    def fails_its_test(self) -> bool:
        """Whether the correction does not lower the error of the test drives."""
        return bool(self.test_drives) and _fails(self.solution, self.stretches)


def calibrate(
    config: Config,
    drives: Sequence[Drive],
    tests: Sequence[Drive] = (),
    progress: Progress = lambda _: None,
    marker_yaw: float | None = None,
) -> Calibration:
    """Fit the robot's parameters to `drives`. The `tests` only judge the result, and have no influence on it.

    `marker_yaw` is the yaw (rad) on the base of whatever the true poses track. It is fitted if it is not given.
    Raises `InputError` if the drives cannot be trusted.
    """
    if marker_yaw is not None:
        drives, tests = ([facing_forward(drive, marker_yaw) for drive in some] for some in (drives, tests))
    problem = Problem(config.modules, drives, marker_yaw is not None)
    _refuse(wiring.dead_encoder(problem))
    solution = solve(problem, drives, progress)
    if reason := checks.mismatch(solution) or checks.weak_evidence(solution):
        if sign := wiring.wrong_sign(config.modules, drives):
            reason = f"{sign} seems to be wrong; check it with swerve-executive first-start, then drive again"
        _refuse(reason)
    stretches = cross_validate(solution)
    _refuse(checks.disagreement(stretches, problem.lever_arm))
    # Wheels that rolled freely confirm a correction by their agreement, even one that the body's motion does not show.
    if unconfirmed := not solution.rolled_freely and (_fails(solution, stretches) or _may_harm(solution)):
        solution = _without_corrections(solution)
        stretches = cross_validate(solution)
    values = [*_geometry(solution), *_lags(config, drives), _wheel_noise(config, solution)]
    judged = judge_test_drives(solution, tests) if tests else stretches
    return Calibration(values, solution, judged, [drive.name for drive in tests], unconfirmed)


def _refuse(reason: str) -> None:
    if reason:
        raise InputError(reason)


def _fails(solution: Solution, stretches: Sequence[Stretch]) -> bool:
    """Whether the geometry is corrected, and these stretches are none the better for it."""
    if not (stretches and solution.corrects_geometry):
        return False
    before, after = (errors.at_wheels(solution.problem.lever_arm) for errors in summarise(stretches))
    return after >= before


def _may_harm(solution: Solution) -> bool:
    """Whether the geometry is corrected, and the drives leave a real chance that this makes a long trip worse."""
    if not solution.corrects_geometry or solution.problem.friction_law:
        return False
    return not surely_improves(solution.problem, solution.vector, solution.best_vector, solution.covariance)


def _without_corrections(solution: Solution) -> Solution:
    """Return the solution with the given geometry, and with the truth's errors fitted to that."""
    problem = solution.problem
    directions = np.eye(problem.size)[:, len(problem.unknowns) :]
    vector = problem.solve(solution.weighting.errors(), directions @ (directions.T @ solution.vector), directions)
    return dataclasses.replace(solution, vector=vector, directions=directions)


def _geometry_covariance(solution: Solution) -> Array:
    """Return the covariance of the written geometry, which includes the corrections that were not applied."""
    geometry = solution.problem.geometry
    not_applied = (solution.best_vector - solution.vector)[geometry]
    return np.asarray(solution.covariance[geometry, geometry] + np.outer(not_applied, not_applied))


def _geometry(solution: Solution) -> Iterator[Value]:
    sigmas = np.sqrt(np.diag(_geometry_covariance(solution))).tolist()
    for index, unknown in enumerate(solution.problem.unknowns):
        old, decimals, status = unknown.value, _DECIMALS[unknown.key], Status.CHANGED
        new = round(old + float(solution.vector[index]) * unknown.prior_sigma, decimals)
        if abs(new - old) < 10 ** (1 - decimals):
            new, status = old, Status.NO_ERROR_SHOWN if solution.observed[index] else Status.NOT_DETERMINED
        yield Value(unknown.key, unknown.modules, old, new, sigmas[index] * unknown.prior_sigma, status)


def _lags(config: Config, drives: Sequence[Drive]) -> Iterator[Value]:
    steering = [(drive.steering_commands, drive.steering) for drive in drives]
    wheels = [(drive.wheel_commands, drive.wheels) for drive in drives]
    for joint in dict.fromkeys(m.steering_joint for m in config.modules if m.steers and m.steering.feedback):
        sharing = [(index, module) for index, module in enumerate(config.modules) if module.steering_joint == joint]
        names = tuple(module.name for _, module in sharing)
        yield _lag("steering.lag", names, sharing[0][1].steering.lag, fit_lag(steering, sharing[0][0], velocity=False))
    for index, module in enumerate(config.modules):
        if module.driven and module.wheel.feedback:
            yield _lag("wheel.lag", (module.name,), module.wheel.lag, fit_lag(wheels, index, velocity=True))


def _lag(key: str, modules: tuple[str, ...], old: float, found: Lag | None) -> Value:
    if found is None:
        return Value(key, modules, old, old, math.nan, Status.NOT_DETERMINED)
    if abs(found.seconds - old) < max(_MIN_LAG_CHANGE, 2 * found.sigma):
        return Value(key, modules, old, old, found.sigma, Status.NO_ERROR_SHOWN)
    return Value(key, modules, old, round(found.seconds, 3), found.sigma, Status.CHANGED)


def _wheel_noise(config: Config, solution: Solution) -> Value:
    """Fit `odometry.wheel_noise`. That needs true poses, since a gyro's own noise looks like the wheels'."""
    key, old, noise = "odometry.wheel_noise", config.odometry.wheel_noise, solution.weighting.noise
    segments = int(np.sum(solution.weighting.used & ~solution.problem.gyro))
    if segments < _MIN_NOISE_SEGMENTS or checks.count_motions(solution) < 2:
        return Value(key, (), old, old, math.nan, Status.NOT_DETERMINED)
    # After a distance d, a steady drift s puts the robot as far to the side as a noise of s·√(3d/4) does.
    drift = solution.problem.remaining_drift(solution.vector, _geometry_covariance(solution))
    new = round(
        max(noise.travel, math.hypot(noise.turning, drift * math.sqrt(0.75 * _NOISE_HORIZON)), _MIN_WHEEL_NOISE), 4
    )
    return Value(
        key, (), old, new, new / math.sqrt(2 * segments), Status.NO_ERROR_SHOWN if new == old else Status.CHANGED
    )
