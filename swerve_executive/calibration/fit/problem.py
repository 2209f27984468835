"""All drives' errors as one function of a vector, and its least squares.

The vector has each unknown's error, then each track's clock offset, then each track's bias, then the gyro's scale, all
in units of their doubts. So 0 is the parameter file as it is, and the last rows of the problem pull towards 0: what no
drive tells stays there.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy import optimize

from swerve_executive.calibration.drive import Array, Drive
from swerve_executive.calibration.fit import noise
from swerve_executive.calibration.fit.rolled import BLOCK, Path, Rolled
from swerve_executive.calibration.fit.sliding import CREEP, Sliding
from swerve_executive.calibration.fit.track import Bias, Mask, Track, tracks_of
from swerve_executive.calibration.fit.unknowns import RADIUS, WHEELS, changed, unknowns_of
from swerve_executive.model.errors import InputError
from swerve_executive.model.kinematics.rolling import fixed_axle
from swerve_executive.model.robot import Module

LEG = 1.0  # m: long beside backlash and a wandering clock, whose errors cancel within it
FEWEST_LEGS, MOST_LEGS = 40, 1500  # a short drive has shorter legs, and a long one longer
OFFSET_DOUBT, BIAS_DOUBT, SCALE_DOUBT = 0.1, 0.02, 0.02  # s; rad/s or rad; a share
TAILS = 4.0  # the degrees of freedom of the pull's Student's t: one value far out is likelier than all a little
_CHUNK = 10  # blocks over which the wheels' drag is summed

Errors = Callable[[Array], Array]


class Problem:
    def __init__(self, modules: Sequence[Module], drives: Sequence[Drive], fewest_legs: int = FEWEST_LEGS) -> None:
        self.modules, self.unknowns = modules, unknowns_of(modules)
        self._axle = fixed_axle(modules) is not None
        self._rolled = [Rolled(drive, modules) for drive in drives]
        self._paths = functools.lru_cache(maxsize=2)(self._make_paths)
        self._sliding: dict[Rolled, Sliding] = {}
        self.law = ""
        """That by which the tyres slide; none for soft ones."""
        self.tracks: list[Track] = []
        total = sum(rolled.distance[-1] for rolled in self._rolled)
        leg = max(min(LEG, total / fewest_legs), total / MOST_LEGS, LEG / 10)
        for drive, (rolled, path) in zip(drives, self.paths(np.zeros(len(self.unknowns))).items()):
            if not (tracks := tracks_of(drive, rolled, path, leg)):
                raise InputError(
                    f"{drive.name}: it has no truth beside its joints, and those alone tell nothing; "
                    "add true poses or a gyro, or give --truth or --end"
                )
            self.tracks += tracks
        self.size = len(self.unknowns) + 2 * len(self.tracks) + 1
        self.whole: Mask = np.concatenate([track.whole for track in self.tracks])
        self.gyro: Mask = self.by_leg([track.gyro for track in self.tracks]).astype(bool)
        self.distance: Array = np.concatenate([track.distance for track in self.tracks])

    def slide(self, law: str, creep: float = CREEP) -> None:
        """From now on, paths are those of tyres that slide by this law."""
        self.law, self._sliding = law, {}
        for track in self.tracks if law else ():
            yaw, steps = track.true_yaw(track.rolled.t[1:] - BLOCK / 2), np.diff(track.rolled.distance)
            self._sliding[track.rolled] = Sliding(law, yaw, steps, creep)
        self._paths.cache_clear()

    def by_leg(self, of_tracks: Sequence[float]) -> Array:
        return np.repeat(np.array(of_tracks, dtype=np.float64), [len(track) for track in self.tracks])

    def rows(self, legs: Mask) -> Mask:
        """The rows of `errors` that these legs have."""
        return np.column_stack([legs & ~self.gyro, legs & ~self.gyro, legs]).ravel()

    def paths(self, vector: Array) -> dict[Rolled, Path]:
        return self._paths(tuple(vector[: len(self.unknowns)]))

    def each_track(self, vector: Array) -> Iterator[tuple[Track, Path, float, Bias]]:
        """Each track, with its drive's odometry, its further clock offset (s) and its bias.

        Only a fixed axle shows poses that sit askew. Without one, that is the same as an error in every zero.
        """
        paths, (offsets, biases) = self.paths(vector), vector[len(self.unknowns) : -1].reshape(2, -1)
        for track, offset, bias in zip(self.tracks, offsets, biases):
            bias *= BIAS_DOUBT * (track.gyro or self._axle)
            yield track, paths[track.rolled], offset * OFFSET_DOUBT * track.dense, Bias(bias, vector[-1] * SCALE_DOUBT)

    def errors(self, vector: Array) -> Array:
        """Three for each leg."""
        each = [track.errors(path, offset, bias) for track, path, offset, bias in self.each_track(vector)]
        return np.concatenate(each).ravel()

    def drag(self, vector: Array) -> Array:
        """How far each wheel was dragged along x and y in each second of motion, if the joints are right, m."""
        sums = []
        for rolled, path in self.paths(vector).items():
            edges = np.arange(0, len(rolled.t) - 1, _CHUNK)
            moved = np.add.reduceat(np.diff(rolled.distance), edges) > 0.01
            sums.append(np.add.reduceat(path.dragged(), edges, axis=1)[:, moved].ravel())
        return np.concatenate(sums).view(np.float64)

    def steady_error(self, vector: Array, covariance: Array) -> float:
        """The turn that the unknowns' `covariance` still leaves in doubt, as a wheel's error for each metre rolled."""

        def soft(trial: Array) -> list[Path]:
            return [rolled.path(changed(self.modules, self.unknowns, trial.tolist())) for rolled in self._rolled]

        paths, vector = soft(vector), vector[: len(covariance)]
        distances = np.concatenate([path.distances() for path in paths])
        weights = np.concatenate([path.fit.spread for path in paths]) / np.maximum(distances, 1e-4)
        turns = self.slopes(lambda trial: np.concatenate([path.turn for path in soft(trial)]), vector)
        return math.sqrt(weights @ np.sum(turns @ covariance * turns, axis=1) / distances.sum())

    def bands(self, vector: Array) -> Array:
        return np.concatenate([noise.bands(*each[:3]) for each in self.each_track(vector)], axis=2)

    def slopes(self, errors: Errors, vector: Array) -> Array:
        """How `errors` change with each entry of the vector."""
        here, step = errors(vector), 1e-4
        return np.column_stack([(errors(vector + step * unit) - here) / step for unit in np.eye(len(vector))])

    def solve(self, errors: Errors, start: Array, free: Mask, loss: str = "linear", steps: int = 12) -> Array:
        """The vector that makes weighted errors least. Entries that are not `free` stay as in `start`."""
        radii = np.zeros(self.size)
        if self.gyro.all():  # a gyro knows no lengths, so the wheels' mean size is taken as right
            radii[: len(self.unknowns)] = [1e3 * (unknown.key == RADIUS) for unknown in self.unknowns]

        def residuals(entries: Array) -> Array:
            vector = start.copy()
            vector[free] = entries
            squares = self._squares(vector)[free]
            pull = entries * np.sqrt((TAILS + 1) * np.log1p(squares / TAILS) / squares)
            return np.concatenate([errors(vector), [radii @ vector], pull])

        slopes, scale = functools.partial(self.slopes, residuals), 1.0 if self.law else 10.0
        found = optimize.least_squares(
            residuals, start[free], slopes, loss=loss, ftol=1e-4, xtol=1e-4, max_nfev=steps, x_scale=scale
        )
        vector = start.copy()
        vector[free] = found.x
        return vector

    def covariance(self, errors: Errors, vector: Array) -> tuple[Array, Array]:
        """Of the unknowns, given weighted errors; and the share of its doubt's variance that each keeps.

        The doubt of one that has proved far out widens to match.
        """
        slopes, count = self.slopes(errors, vector), len(self.unknowns)
        pulls = np.minimum((TAILS + 1) / (TAILS + self._squares(vector)), 1.0)
        covariance = np.linalg.inv(slopes.T @ slopes + np.diag(pulls))[:count, :count].astype(np.float64)
        return covariance, np.diag(covariance) * pulls[:count]

    def _squares(self, vector: Array) -> Array:
        """Positions are far out together, as on a frame of another size; so each counts its whole group's square."""
        squares = vector**2 + 1e-12
        for group in {unknown.group for unknown in self.unknowns} - {WHEELS}:
            members = [index for index, unknown in enumerate(self.unknowns) if unknown.group == group]
            squares[members] = squares[members].sum()
        return squares

    def _make_paths(self, errors: tuple[float, ...]) -> dict[Rolled, Path]:
        modules = changed(self.modules, self.unknowns, errors)
        return {rolled: rolled.path(modules, self._sliding.get(rolled)) for rolled in self._rolled}
