"""The odometry's error before and after, on stretches of driving that the fit has not seen."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from swerve_executive.calibration.drive import Array
from swerve_executive.calibration.fit.problem import Problem
from swerve_executive.calibration.fit.rolled import Vectors
from swerve_executive.calibration.fit.track import Mask

LONGEST, FEWEST = 10.0, 12  # m of a stretch; and how many a shorter drive is cut into
EVERY = 4  # one stretch in so many is held out


@dataclass(frozen=True)
class Trail:
    """Poses, from the origin."""

    place: Vectors
    yaw: Array

    @classmethod
    def along(cls, steps: Vectors, turns: Array) -> Trail:
        yaw = np.r_[0.0, np.cumsum(turns)]
        return cls(np.r_[0.0, np.cumsum(steps * np.exp(1j * yaw[:-1]))], yaw)


@dataclass(frozen=True)
class Stretch:
    drive: str
    gyro: bool
    """Whether only the yaw is known."""
    distance: Array
    """The metres rolled, at each pose."""
    truth: Trail
    before: Trail
    after: Trail

    def misses(self, trail: Trail) -> tuple[Array, Array]:
        """How far the odometry is from the truth at each pose, in m and rad."""
        return np.abs(trail.place - self.truth.place) * (not self.gyro), np.abs(trail.yaw - self.truth.yaw)


def stretches(problem: Problem, judging: Mask) -> Array:
    """For each leg, the number of its stretch if that is held out, and else −1."""
    if judging.any():
        return np.where(judging, 0.0, -1.0)
    numbers = np.full(len(judging), -1.0)
    for kind in (problem.gyro, ~problem.gyro):
        if kind.sum() >= EVERY and (distances := problem.distance[kind]).any():
            along = (np.cumsum(distances) - distances / 2) // min(LONGEST, distances.sum() / FEWEST)
            number = np.unique(along, return_inverse=True)[1]
            numbers[kind] = np.where(number % EVERY == 2, number, -1)
    return numbers


def compare(problem: Problem, vector: Array, numbers: Array, used: Mask) -> list[Stretch]:
    """Legs that are not `used` are skipped, by the truth and by the odometry alike."""
    found, first, nominal = [], 0, problem.paths(0 * vector)
    for coarse, path, offset, bias in problem.each_track(vector):
        track = coarse.finer()
        own = np.where(used, numbers, -1)[first + np.searchsorted(coarse.t, track.t[1:]) - 1]
        first += len(coarse)
        before, after = track.legs(nominal[track.rolled], offset), track.legs(path, offset)
        truth = (track.true_legs(bias)[0], after[1] + track.errors(path, offset, bias)[:, 2])
        for number in np.unique(own[own >= 0]):
            legs = own == number
            trails = [Trail.along(steps[legs], turns[legs]) for steps, turns in (truth, before, after)]
            found.append(Stretch(track.drive.name, track.gyro, np.r_[0.0, np.cumsum(track.distance[legs])], *trails))
    return found
