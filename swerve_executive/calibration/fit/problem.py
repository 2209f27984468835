"""The least-squares problem: the errors of all segments of all drives, as a function of one vector.

The vector holds each unknown's correction, the marker's x, y and yaw, the gyro's scale, each track's clock offset and
each track's gyro bias. Every entry is in units of its prior standard deviation. So 0 is the parameter file as given,
and a prior pulls each entry towards 0, where it stays unless a drive shows otherwise.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy import optimize

from swerve_executive.calibration.drive import Array, Drive
from swerve_executive.calibration.fit.noise import covariance_bands
from swerve_executive.calibration.fit.sliding import CREEP, Sliding
from swerve_executive.calibration.fit.track import Mask, Track, TruthErrors, tracks_of
from swerve_executive.calibration.fit.unknowns import RADIUS, corrected_modules, unknowns_of
from swerve_executive.calibration.fit.wheel_odometry import BLOCK, OdometryPath, WheelTravel
from swerve_executive.model.errors import InputError
from swerve_executive.model.settings.robot import Module
from swerve_executive.model.values import Pose

SEGMENT_LENGTH = 1.0  # m: long enough for the errors of backlash and of a wandering clock to cancel within it
_MIN_SEGMENTS, _MAX_SEGMENTS = 40, 1500  # a short drive gets shorter segments, and a long drive longer ones
_GYRO_BIAS_SIGMA, _GYRO_SCALE_SIGMA = 0.02, 0.02  # rad/s, and a share
_MARKER_SIGMA, _KNOWN_YAW_SIGMA = 0.5, math.radians(0.1)  # m or rad, and rad
_TAILS = 4.0  # the prior is Student's t with these degrees of freedom: a large error is unlikely, but possible
_SLIP_BLOCKS = 10  # the wheels' slip is summed over this many blocks

ErrorFunction = Callable[[Array], Array]


class Problem:
    """The tracks of some drives, and their errors for any vector. Masks have an entry for each segment."""

    def __init__(
        self,
        modules: Sequence[Module],
        drives: Sequence[Drive],
        marker_yaw_known: bool = False,
        min_segments: int = _MIN_SEGMENTS,
    ) -> None:
        self.modules, self.unknowns, self.marker_yaw_known = modules, unknowns_of(modules), marker_yaw_known
        self.lever_arm = max(math.hypot(module.x, module.y) for module in modules)
        """The distance (m) that the furthest wheel moves when the base turns by one radian."""
        self.friction_law = ""
        """The name of the law by which the tyres slide, or "" for soft tyres."""
        self._travels = [WheelTravel(drive, modules) for drive in drives]
        self._paths = functools.lru_cache(maxsize=2)(self._make_paths)
        self._sliding: dict[WheelTravel, Sliding] = {}
        self.tracks: list[Track] = []
        total = sum(travel.distance[-1] for travel in self._travels)
        length = max(min(SEGMENT_LENGTH, total / min_segments), total / _MAX_SEGMENTS, SEGMENT_LENGTH / 10)
        for drive, (travel, odometry) in zip(drives, self.paths(np.zeros(len(self.unknowns))).items()):
            if not (tracks := tracks_of(drive, travel, odometry, length)):
                raise InputError(
                    f"{drive.name}: it has no truth beside its joints, and those alone tell nothing; "
                    "add true poses or a gyro, or give --truth or --end"
                )
            self.tracks += tracks
        count = len(self.unknowns)
        self.geometry, self.marker, self.gyro_scale = slice(count), slice(count, count + 3), count + 3
        """Where these entries are in the vector. They are followed by the tracks' own entries."""
        self.size = count + 4 + 2 * len(self.tracks)
        self.complete: Mask = np.concatenate([track.complete for track in self.tracks])
        self.distance: Array = np.concatenate([track.distance for track in self.tracks])
        self.track_index = np.repeat(np.arange(len(self.tracks)), [len(track) for track in self.tracks])
        self.gyro: Mask = np.array([track.gyro for track in self.tracks])[self.track_index]

    def use_friction_law(self, law: str, creep: float = CREEP) -> None:
        """From now on, compute paths for tyres that slide by this law, or for soft tyres if it is ""."""
        self.friction_law, self._sliding = law, {}
        for track in self.tracks if law else ():
            yaw, steps = track.true_yaw(track.travel.t[1:] - BLOCK / 2), np.diff(track.travel.distance)
            self._sliding[track.travel] = Sliding(law, yaw, steps, creep)
        self._paths.cache_clear()

    def rows(self, segments: Mask) -> Mask:
        """Return the rows of `errors` that belong to these segments. A gyro's segment has only the row of the yaw."""
        return np.column_stack([segments & ~self.gyro, segments & ~self.gyro, segments]).ravel()

    def corrected_modules(self, vector: Array) -> list[Module]:
        return corrected_modules(self.modules, self.unknowns, vector.tolist())

    @property
    def marker_sigmas(self) -> Array:
        """The prior standard deviations of the marker's x (m), y (m) and yaw (rad)."""
        return np.array([_MARKER_SIGMA, _MARKER_SIGMA, _KNOWN_YAW_SIGMA if self.marker_yaw_known else _MARKER_SIGMA])

    def marker_pose(self, vector: Array) -> Pose:
        return Pose(*(vector[self.marker] * self.marker_sigmas).tolist())

    def paths(self, vector: Array) -> dict[WheelTravel, OdometryPath]:
        """Return each drive's odometry with the vector's geometry."""
        return self._paths(tuple(vector[: len(self.unknowns)]))

    def each_track(self, vector: Array) -> Iterator[tuple[Track, OdometryPath, TruthErrors]]:
        """Yield each track with its drive's odometry and its truth's errors, as the vector has them."""
        paths, marker, scale = self.paths(vector), self.marker_pose(vector), vector[self.gyro_scale] * _GYRO_SCALE_SIGMA
        for track, clock, bias in zip(self.tracks, *vector[self.gyro_scale + 1 :].reshape(2, -1)):
            seconds = clock * track.clock.sigma * track.dense
            yield track, paths[track.travel], TruthErrors(marker, seconds, bias * _GYRO_BIAS_SIGMA, scale)

    def errors(self, vector: Array) -> Array:
        """Return three errors for each segment: m ahead, m to the left, and rad."""
        each = [track.errors(odometry, truth_errors) for track, odometry, truth_errors in self.each_track(vector)]
        return np.concatenate(each).ravel()

    def slips(self, vector: Array) -> Array:
        """Return how far (m) each wheel slipped along x and y in each second of motion, if the joints are right."""
        sums = []
        for travel, odometry in self.paths(vector).items():
            starts = np.arange(0, len(travel.t) - 1, _SLIP_BLOCKS)
            moved = np.add.reduceat(np.diff(travel.distance), starts) > 0.01
            sums.append(np.add.reduceat(odometry.slips(), starts, axis=1)[:, moved].ravel())
        return np.concatenate(sums).view(np.float64)

    def remaining_drift(self, vector: Array, covariance: Array) -> float:
        """Return the turning error that the geometry's `covariance` allows, as a wheel's error per metre rolled."""

        def soft_paths(trial: Array) -> list[OdometryPath]:
            return [travel.odometry(self.corrected_modules(trial)) for travel in self._travels]

        paths = soft_paths(vector)
        distances = np.concatenate([path.distances() for path in paths])
        weights = np.concatenate([path.fit.spread for path in paths]) / np.maximum(distances, 1e-4)
        turns = jacobian(lambda trial: np.concatenate([path.turn for path in soft_paths(trial)]), vector[self.geometry])
        return math.sqrt(weights @ np.sum(turns @ covariance * turns, axis=1) / distances.sum())

    def covariance_bands(self, vector: Array) -> Array:
        """Return `noise.covariance_bands` for all tracks."""
        bands = [covariance_bands(track, odometry, errors.clock) for track, odometry, errors in self.each_track(vector)]
        return np.concatenate(bands, axis=2)

    def solve(
        self,
        errors: ErrorFunction,
        start: Array,
        directions: Array | None = None,
        loss: str = "linear",
        steps: int = 12,
    ) -> Array:
        """Return the vector that makes the whitened `errors` and the prior least.

        It differs from `start` only along the orthonormal columns of `directions`, where those are given.
        """
        basis = np.eye(self.size) if directions is None else directions
        fixed, mean_radius = start - basis @ (basis.T @ start), self._mean_radius_constraint()

        def residuals(entries: Array) -> Array:
            vector = fixed + basis @ entries
            squares = self._prior_squares(vector)
            prior = vector * np.sqrt((_TAILS + 1) * np.log1p(squares / _TAILS) / squares)
            return np.concatenate([errors(vector), [mean_radius @ vector], prior])

        found = optimize.least_squares(
            residuals,
            basis.T @ start,
            functools.partial(jacobian, residuals),
            loss=loss,
            ftol=1e-4,
            xtol=1e-4,
            max_nfev=steps,
            x_scale=1.0 if self.friction_law else 10.0,
        )
        return np.asarray(fixed + basis @ found.x)

    def covariance(self, errors: ErrorFunction, vector: Array) -> Array:
        """Return the vector's covariance, given the whitened `errors`."""
        slopes = jacobian(errors, vector)
        return np.linalg.inv(slopes.T @ slopes + np.diag(self.prior_weights(vector))).astype(np.float64)

    def prior_weights(self, vector: Array) -> Array:
        """Return the inverse of each entry's prior variance. The prior widens for an entry that has proved large."""
        return np.minimum((_TAILS + 1) / (_TAILS + self._prior_squares(vector)), 1.0)

    def _mean_radius_constraint(self) -> Array:
        """A gyro measures no lengths, so with gyros alone the mean of the radii is held at the file's."""
        row = np.zeros(self.size)
        row[self.geometry] = [1e3 * (unknown.key == RADIUS and self.gyro.all()) for unknown in self.unknowns]
        return row

    def _prior_squares(self, vector: Array) -> Array:
        """Return each entry's square. Values of one kind tend to be wrong together, so they share their sum."""
        squares = vector**2 + 1e-12
        for key in {unknown.key for unknown in self.unknowns}:
            members = [index for index, unknown in enumerate(self.unknowns) if unknown.key == key]
            squares[members] = squares[members].sum()
        return squares

    def _make_paths(self, corrections: tuple[float, ...]) -> dict[WheelTravel, OdometryPath]:
        modules = corrected_modules(self.modules, self.unknowns, corrections)
        return {travel: travel.odometry(modules, self._sliding.get(travel)) for travel in self._travels}


def jacobian(function: ErrorFunction, vector: Array) -> Array:
    """Return how `function` changes with each entry of the vector, by finite differences."""
    here, step = function(vector), 1e-4
    return np.column_stack([(function(vector + step * unit) - here) / step for unit in np.eye(len(vector))])
