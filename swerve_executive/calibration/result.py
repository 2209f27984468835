"""A calibration: each value before and after, and what the drives could not tell."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from swerve_executive.calibration.drive import Drive, Progress
from swerve_executive.calibration.fit.signs import wrong_sign
from swerve_executive.calibration.fit.solve import Solution, solve
from swerve_executive.calibration.fit.unknowns import RADIUS, ZERO
from swerve_executive.calibration.lags import lag_of
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError

AGREES, UNTOLD = "agrees", "not told"
NOISE_LEGS = 20  # fewer do not tell the noise
LEAST_WHEEL_NOISE = 0.001  # m/√m: no floor is more even than this
HORIZON = 5.0  # m of driving over which the noise also covers the errors that calibration leaves
LEAST_LAG = 0.005  # s by which a lag must differ from the file's
FURTHEST = {ZERO: math.radians(60), RADIUS: 0.3}  # rad, and share of the radius: beyond these lies a fault of wiring
MOST_UNEXPLAINED = 0.3  # of the distance rolled
_DECIMALS = {ZERO: 5, RADIUS: 6, "x": 4, "y": 4}


@dataclass(frozen=True)
class Value:
    key: str
    modules: tuple[str, ...]
    """None for a parameter of the whole robot."""
    old: float
    new: float
    deviation: float
    """One standard deviation of `new`; NaN where there is none to give."""
    left_alone: str = ""
    """Why `new` is `old`."""

    @property
    def parameters(self) -> list[str]:
        return [f"module.{name}.{self.key}" for name in self.modules] or [self.key]


@dataclass(frozen=True)
class Calibration:
    values: list[Value]
    solution: Solution

    @property
    def changes(self) -> dict[str, float]:
        """By their dotted names."""
        return {name: value.new for value in self.values if value.new != value.old for name in value.parameters}


def calibrate(
    config: Config, drives: Sequence[Drive], tests: Sequence[Drive] = (), progress: Progress = lambda _: None
) -> Calibration:
    """Raises `InputError` where no small correction explains the drives."""
    solution = solve(config.modules, drives, tests, progress)
    values = list(_geometry(solution))
    if trouble := _implausible(values, solution):
        if sign := wrong_sign(config.modules, drives):
            raise InputError(f"{sign} seems to be wrong; check it with swerve-executive first-start, then drive again")
        way_out = "check signs and units with swerve-executive first-start, and that the truth is of this drive"
        raise InputError(f"{trouble}; {way_out}")
    return Calibration([*values, *_lags(config, drives), *_noise(config, solution)], solution)


def _geometry(solution: Solution) -> Iterator[Value]:
    shares = np.sqrt(np.diag(solution.covariance)).tolist()
    for unknown, error, share, told in zip(solution.problem.unknowns, solution.vector.tolist(), shares, solution.told):
        key, old, decimals = unknown.key, unknown.value, _DECIMALS[unknown.key]
        new = round(old + error * unknown.doubt, decimals)
        if abs(new - old) < 10 ** (1 - decimals):
            yield Value(key, unknown.modules, old, old, share * unknown.doubt, AGREES if told else UNTOLD)
        else:
            yield Value(key, unknown.modules, old, new, share * unknown.doubt)


def _implausible(values: Sequence[Value], solution: Solution) -> str:
    for value in values:
        if abs(value.new - value.old) > FURTHEST.get(value.key, math.inf) * (value.old if value.key == RADIUS else 1):
            return f"{value.parameters[0]} would go from {value.old:g} to {value.new:g}, too far"
    if solution.unexplained > MOST_UNEXPLAINED:
        return f"no geometry explains the drives: {solution.unexplained:.0%} of the motion is off"
    return ""


def _lags(config: Config, drives: Sequence[Drive]) -> Iterator[Value]:
    steering = [(drive.steering_commands, drive.steering) for drive in drives]
    wheels = [(drive.wheel_commands, drive.wheels) for drive in drives]
    for joint in dict.fromkeys(m.steering_joint for m in config.modules if m.steers and m.steering.feedback):
        sharing = [(index, module) for index, module in enumerate(config.modules) if module.steering_joint == joint]
        names = tuple(module.name for _, module in sharing)
        yield _lag("steering.lag", names, sharing[0][1].steering.lag, lag_of(steering, sharing[0][0], velocity=False))
    for index, module in enumerate(config.modules):
        if module.driven and module.wheel.feedback:
            yield _lag("wheel.lag", (module.name,), module.wheel.lag, lag_of(wheels, index, velocity=True))


def _lag(key: str, modules: tuple[str, ...], old: float, found: tuple[float, float] | None) -> Value:
    if found is None:
        return Value(key, modules, old, old, math.nan, UNTOLD)
    lag, deviation = found
    if abs(lag - old) < max(LEAST_LAG, 2 * deviation):
        return Value(key, modules, old, old, deviation, AGREES)
    return Value(key, modules, old, round(lag, 3), deviation)


def _noise(config: Config, solution: Solution) -> Iterator[Value]:
    """A gyro alone cannot tell its own noise from the wheels'."""
    key, old, noise = "odometry.wheel_noise", config.odometry.wheel_noise, solution.noise
    legs = int(np.sum(solution.used & ~solution.problem.gyro))
    if legs < NOISE_LEGS:
        yield Value(key, (), old, old, math.nan, UNTOLD)
    else:
        # Sideways, after a distance d, a steady error s puts the robot as far out as a noise of s·√(3d/4) does.
        steady = solution.problem.steady_error(solution.vector, solution.covariance) * math.sqrt(0.75 * HORIZON)
        new = round(max(noise.travel, math.hypot(noise.turning, steady), LEAST_WHEEL_NOISE), 4)
        yield Value(key, (), old, new, new / math.sqrt(2 * legs), AGREES if new == old else "")
