"""`Kinematics`, which converts between the body's twist and the speeds and headings of steered modules."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from swerve_executive.model.errors import InputError
from swerve_executive.model.kinematics.checks import check_count, check_positive
from swerve_executive.model.kinematics.rigid import RigidFit, unit
from swerve_executive.model.values import (
    Acceleration,
    Displacement,
    ModuleAcceleration,
    ModulePosition,
    ModuleState,
    Twist,
)

STILL = 1e-6  # m/s: a module no faster than this has no direction of its own

Point = tuple[float, float]
Array = NDArray[np.float64]


class Kinematics:
    """Two or more modules at `places`, (x, y) in metres. The module at (x, y) moves at (vx − wz·y, vy + wz·x).

    Where a method takes a `centre`, the twist or acceleration is that of this point of the base.
    """

    def __init__(self, places: Iterable[Point]) -> None:
        points = [complex(x, y) for x, y in places]
        if not all(map(cmath.isfinite, points)):
            raise InputError("places has a value that is not finite; give each module's (x, y) in metres")
        if not any(abs(point - points[0]) > 1e-6 for point in points):
            raise InputError("places has fewer than two different points; give each module's (x, y) in metres")
        self._fit = RigidFit(points)
        self._headings = (0.0,) * len(points)

    @property
    def places(self) -> tuple[Point, ...]:
        """Each module's (x, y), m."""
        return tuple((point.real, point.imag) for point in self._fit.points)

    @property
    def headings(self) -> tuple[float, ...]:
        """The angle (rad) that each module keeps while it is still: the last that `inverse` gave it."""
        return self._headings

    def reset_headings(self, headings: Sequence[float]) -> None:
        """Set the angles (rad) that modules keep while they are still."""
        check_count("headings", headings, len(self._headings))
        self._headings = tuple(map(float, headings))

    def inverse(self, twist: Twist, centre: Point = (0.0, 0.0)) -> tuple[ModuleState, ...]:
        """Each module's speed (m/s) and angle (rad) for a twist of `centre` (m). A still module keeps its heading."""
        states = tuple(  # adding 0j clears a negative zero, so that straight back is always +π
            ModuleState(abs(velocity), cmath.phase(velocity + 0j) if STILL < abs(velocity) < math.inf else held)
            for velocity, held in zip(self._velocities(twist, centre), self._headings)
        )
        self._headings = tuple(state.angle for state in states)
        return states

    def forward(self, states: Sequence[ModuleState]) -> Twist:
        """The twist that explains the modules best, by least squares."""
        linear, turn = self._fit.solve(self._vectors("states", [(s.speed, s.angle) for s in states]))
        return Twist(linear.real, linear.imag, turn)

    def residuals(self, states: Sequence[ModuleState]) -> tuple[float, ...]:
        """The speed (m/s) at which each wheel is dragged, if the body moves as `forward` says."""
        vectors = self._vectors("states", [(s.speed, s.angle) for s in states])
        return tuple(map(abs, self._fit.residuals(vectors, *self._fit.solve(vectors))))

    def displacement(
        self, end: Sequence[ModulePosition], start: Sequence[ModulePosition] | None = None
    ) -> Displacement:
        """The arc that the wheels rolled since `start`, or since distance 0, along their angles at `end`."""
        before = [0.0] * len(end) if start is None else [position.distance for position in start]
        check_count("start", before, len(end))
        linear, turn = self._fit.solve(self._vectors("end", [(p.distance - d, p.angle) for p, d in zip(end, before)]))
        return Displacement(linear.real, linear.imag, turn)

    def scale_twist(self, twist: Twist, max_speed: float, centre: Point = (0.0, 0.0)) -> Twist:
        """The twist, scaled down as a whole until no module is faster than `max_speed` (m/s)."""
        check_positive(max_speed=max_speed)
        fastest = max(map(abs, self._velocities(twist, centre)))
        scale = max_speed / fastest if fastest > max_speed else 1.0
        return Twist(twist.vx * scale, twist.vy * scale, twist.wz * scale)

    def inverse_acceleration(
        self, acceleration: Acceleration, wz: float, centre: Point = (0.0, 0.0)
    ) -> tuple[ModuleAcceleration, ...]:
        """Each module's acceleration, a + alpha × r − wz²·r, on a body that turns at `wz` (rad/s)."""
        linear, slope = complex(acceleration.ax, acceleration.ay), complex(-wz * wz, acceleration.alpha)
        return tuple(ModuleAcceleration(*cmath.polar(linear + slope * arm)) for arm in self._arms(centre))

    def forward_acceleration(self, accelerations: Sequence[ModuleAcceleration]) -> Acceleration:
        """The acceleration of the base's origin that explains the modules' best, by least squares."""
        vectors = self._vectors("accelerations", [(a.acceleration, a.angle) for a in accelerations])
        slope = self._fit.slope(vectors)
        linear = sum(vectors) / len(vectors) - slope * self._fit.centre
        return Acceleration(linear.real, linear.imag, slope.imag)

    def inverse_batch(self, twists: ArrayLike, centre: Point = (0.0, 0.0)) -> tuple[Array, Array]:
        """The speeds (m/s) and angles (rad), each (K, modules), of (K, 3) twists.

        They are what `inverse` would give row after row, but `headings` stays as it is.
        """
        rows = _table("twists", twists, 3)
        velocities = rows[:, :1] + 1j * (rows[:, 1:2] + rows[:, 2:] * np.array(self._arms(centre)))
        speeds = np.abs(velocities)
        angles = np.vstack([self._headings, np.angle(velocities + 0j)])
        moving = (speeds > STILL) & np.isfinite(speeds)
        last_moved = np.maximum.accumulate(moving * np.arange(1, len(rows) + 1)[:, None], axis=0)
        return speeds, np.take_along_axis(angles, last_moved, axis=0)

    def forward_batch(self, speeds: ArrayLike, angles: ArrayLike) -> tuple[Array, Array]:
        """The (K, 3) twists and the (K, modules) residuals (m/s) of (K, modules) speeds (m/s) and angles (rad)."""
        sizes, directions = _table("speeds", speeds, len(self._headings)), _table("angles", angles, len(self._headings))
        if len(sizes) != len(directions):
            raise InputError(f"speeds has {len(sizes)} rows and angles {len(directions)}; give as many of each")
        vectors = sizes * np.exp(1j * directions)
        turn = (vectors @ np.array(self._fit.weights)).imag
        linear = vectors.mean(axis=1) - 1j * turn * self._fit.centre
        residuals = vectors - linear[:, None] - 1j * np.outer(turn, np.array(self._fit.points))
        return np.column_stack([linear.real, linear.imag, turn]), np.abs(residuals)

    def _arms(self, centre: Point) -> list[complex]:
        return [point - complex(*centre) for point in self._fit.points]

    def _velocities(self, twist: Twist, centre: Point) -> list[complex]:
        return [complex(twist.vx, twist.vy) + 1j * twist.wz * arm for arm in self._arms(centre)]

    def _vectors(self, name: str, polar: Sequence[tuple[float, float]]) -> list[complex]:
        check_count(name, polar, len(self._headings))
        return [unit(angle) * float(size) for size, angle in polar]


def _table(name: str, values: ArrayLike, columns: int) -> Array:
    try:
        table = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name} is not a table of numbers; give an array of shape (K, {columns})") from None
    if table.ndim != 2 or table.shape[1] != columns:
        raise InputError(f"{name} has the shape {table.shape}; give an array of shape (K, {columns})")
    return table
