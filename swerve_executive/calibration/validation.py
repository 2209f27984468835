"""Measure the odometry's error before and after calibration, on driving that the fit has not seen.

Test drives are judged whole. The fitted drives are judged by cross-validation: they are cut into stretches, and each
stretch is judged by a fit that left it out. Neither way skips the parts that fit badly.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from swerve_executive.calibration.drive import Array, Drive
from swerve_executive.calibration.fit.problem import Problem
from swerve_executive.calibration.fit.robust_fit import MIN_SEGMENTS
from swerve_executive.calibration.fit.solve import Solution
from swerve_executive.calibration.fit.track import Mask, Track, TruthErrors, relative_motions
from swerve_executive.calibration.fit.wheel_odometry import OdometryPath, Vectors

_MAX_LENGTH, _MIN_STRETCHES = 10.0, 12  # a stretch is this many metres long, unless that gives too few
_FOLDS = 4
_MIN_STANDSTILL = 1.0  # s from which a test drive shows its own gyro bias


@dataclass(frozen=True)
class Trajectory:
    """Poses that start at the origin."""

    position: Vectors
    yaw: Array

    @classmethod
    def from_motions(cls, steps: Vectors, turns: Array) -> Trajectory:
        yaw = np.r_[0.0, np.cumsum(turns)]
        return cls(np.r_[0.0, np.cumsum(steps * np.exp(1j * yaw[:-1]))], yaw)


@dataclass(frozen=True)
class Stretch:
    """A piece of a drive, by the truth and by the odometry before and after calibration."""

    drive: str
    gyro: bool
    """Whether the truth gives only the yaw."""
    distance: Array
    """The distance (m) that the wheels have rolled, at each pose."""
    truth: Trajectory
    before: Trajectory
    after: Trajectory

    def errors(self, odometry: Trajectory) -> tuple[Array, Array]:
        """Return how far `before` or `after` is from the truth at each pose, in m and in rad."""
        return np.abs(odometry.position - self.truth.position) * (not self.gyro), np.abs(odometry.yaw - self.truth.yaw)


class ErrorSummary(NamedTuple):
    """The odometry's errors over some stretches, in m and rad. The positions are 0 where the truth is a gyro."""

    worst_position: float
    mean_position: float
    worst_yaw: float
    mean_yaw: float

    def at_wheels(self, lever_arm: float) -> float:
        """Return one mean error (m), in which yaw counts as the distance that it moves the wheels."""
        return self.mean_position + lever_arm * self.mean_yaw


def summarise(stretches: Sequence[Stretch]) -> tuple[ErrorSummary, ErrorSummary]:
    """Return the errors before and after calibration."""

    def summary(errors: Sequence[tuple[Array, Array]]) -> ErrorSummary:
        positions = np.concatenate([[], *(own[0][1:] for own, one in zip(errors, stretches) if not one.gyro)])
        yaws = np.concatenate([own[1][1:] for own in errors])
        worst, mean = float(positions.max(initial=0.0)), float(positions.sum()) / max(len(positions), 1)
        return ErrorSummary(worst, mean, float(yaws.max()), float(yaws.mean()))

    return summary([one.errors(one.before) for one in stretches]), summary([one.errors(one.after) for one in stretches])


def cross_validate(solution: Solution) -> list[Stretch]:
    """Judge every stretch of the fitted drives. Return nothing if they have too few segments."""
    problem, numbers = solution.problem, _stretch_numbers(solution.problem)
    given, stretches = {track: track.travel.odometry(problem.modules) for track in problem.tracks}, []
    for fold in np.unique(numbers[numbers >= 0] % _FOLDS):
        held_out = (numbers >= 0) & (numbers % _FOLDS == fold)
        vector = problem.solve(solution.weighting.errors(held_out), solution.vector, solution.directions, steps=3)
        for index, (track, odometry, truth_errors) in enumerate(problem.each_track(vector)):
            fine = track.finer()
            segment = np.searchsorted(track.t, fine.t[1:]) - 1
            own = np.where(held_out, numbers, -1)[problem.track_index == index][segment]
            parts = [(own == number) & fine.complete for number in np.unique(own[own >= 0])]
            stretches += _stretches(fine, given[track], odometry, truth_errors, parts)
    return stretches


def judge_test_drives(solution: Solution, drives: Sequence[Drive]) -> list[Stretch]:
    """Judge each drive from its first true pose to its last. Only its own clock offset and gyro bias come from it."""
    fitted, stretches = solution.problem, []
    gyros = [errors for track, _, errors in fitted.each_track(solution.vector) if track.gyro] or [TruthErrors()]
    usual = TruthErrors(fitted.marker_pose(solution.vector), 0.0, gyros[-1].gyro_bias, gyros[-1].gyro_scale)
    for drive in drives:
        problem = Problem(fitted.modules, [drive])
        problem.use_friction_law(fitted.friction_law)
        for track in problem.tracks:
            fine, bias = track.finer(), _bias_at_standstill(track)
            before, after = track.travel.odometry(problem.modules), problem.paths(solution.vector)[track.travel]
            truth_errors = usual if bias is None else usual._replace(gyro_bias=bias)
            stretches += _stretches(fine, before, after, truth_errors, [np.ones(len(fine), bool)])
    return stretches


def _stretch_numbers(problem: Problem) -> Array:
    """Return the number of each segment's stretch, or −1 where there are too few segments to leave any out."""
    numbers = np.full(len(problem.distance), -1.0)
    for kind in (problem.gyro, ~problem.gyro):
        if kind.sum() >= MIN_SEGMENTS and (distances := problem.distance[kind]).any():
            middles = np.cumsum(distances) - distances / 2
            length = min(_MAX_LENGTH, distances.sum() / _MIN_STRETCHES)
            numbers[kind] = np.unique(middles // length, return_inverse=True)[1]
    return numbers


def _stretches(
    track: Track, before: OdometryPath, after: OdometryPath, truth_errors: TruthErrors, parts: Sequence[Mask]
) -> list[Stretch]:
    """Return a stretch for each of `parts`, which are masks of the track's segments."""
    old, new = (relative_motions(*odometry.at(track.t + truth_errors.clock)) for odometry in (before, after))
    true_steps = relative_motions(*track.true_poses(truth_errors))[0]
    true = (true_steps, new[1] + track.errors(after, truth_errors)[:, 2])  # a tape measure counts no whole turns
    return [
        Stretch(
            track.drive.name,
            track.gyro,
            np.r_[0.0, np.cumsum(track.distance[part])],
            *(Trajectory.from_motions(steps[part], turns[part]) for steps, turns in (true, old, new)),
        )
        for part in parts
        if part.any()
    ]


def _bias_at_standstill(track: Track) -> float | None:
    """Return a gyro's mean rate (rad/s) while the wheels stand still, or None if they hardly do."""
    t = track.travel.t
    still = (np.diff(track.travel.distance) < 1e-4) & (t[:-1] > track.t[0]) & (t[1:] < track.t[-1])
    seconds = float(np.diff(t)[still].sum())
    return (
        float(np.diff(track.true_yaw(t))[still].sum()) / seconds if track.gyro and seconds > _MIN_STANDSTILL else None
    )
