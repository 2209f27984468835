"""How a body moves on hard tyres that fight each other.

A soft tyre's force is proportional to its slip, so the body takes the wheels' mean motion, as the odometry does. A hard
tyre slides, with the same force at any speed (Coulomb friction). Then the body follows the wheels that agree, and where
their forces balance, its inertia decides. All wheels are taken to carry the same load.
"""

from __future__ import annotations

import numpy as np
from scipy import linalg

from swerve_executive.calibration.drive import Array
from swerve_executive.calibration.fit.wheel_odometry import BLOCK, Vectors
from swerve_executive.model.loads import GRAVITY

LAWS = {"cone": np.ones((2, 2)), "pyramid": np.eye(2)}
"""Whether the x and y of a tyre's force share one limit, as on a real floor, or have one each, as in Gazebo."""
FRICTION = 0.8  # the coefficient only sets how much the inertia matters
GYRATION = 0.6  # the body's inertia, over what it would be with all its mass at the wheels
CREEP = 1e-4  # the slip, as a share of the speed, at which a tyre pulls with most of its grip
_DAMPING = 0.7  # the share of each change of the forces that is applied; whole steps can cycle for ever
_MIN_STEP = 5e-4  # m in a block, below which nothing slides
_SETTLED, _BALANCED, _MAX_ITERATIONS = 1e-5, 0.05, 100  # shares of the speed and of the grip


class Sliding:
    """Corrects one drive's odometry for sliding, by a primal-dual Newton method that starts from its last answer."""

    def __init__(self, law: str, yaw: Array, steps: Array, creep: float) -> None:
        """`yaw` is the true yaw in each block, and `steps` is the distance (m) that the fastest wheel rolled in it."""
        self._shared, self._creep, self._moving = LAWS[law], creep, steps > _MIN_STEP
        self._facing, self._steps = np.exp(1j * yaw), steps[self._moving]
        self._correction, self._forces = np.zeros((3, len(self._steps))), np.zeros((2, 1, 1))

    def __call__(self, points: Vectors, slips: Vectors, linear: Vectors, turn: Array) -> tuple[Vectors, Array]:
        """Return the body's true motion, given the wheels' mean motion and the slip that it leaves at each point."""
        moving, facing, centre = self._moving, self._facing, points.mean(axis=0)
        if not moving.any():
            return linear, turn
        lever_arm = np.sqrt(np.mean(np.abs(points - centre) ** 2))
        travel = (linear + 1j * turn * centre) * facing
        acceleration = np.gradient([travel.real, travel.imag, turn * lever_arm], axis=1)[:, moving]
        self._balance(
            _components((1j * (points - centre) / lever_arm * facing)[:, moving]),
            _components((slips * facing)[:, moving]),
            acceleration,
        )
        x, y, rim = correction = np.zeros((3, len(turn)))
        correction[:, moving] = self._correction
        return linear + (x + 1j * y) / facing - 1j * rim / lever_arm * centre, turn + rim / lever_arm

    def _balance(self, levers: Array, slips: Array, acceleration: Array) -> None:
        """Balance the tyres' forces with the inertia. Arrays are indexed by world axis, wheel and block."""
        rows = np.zeros((2, 3, *levers.shape[1:]))
        rows[0, 0], rows[1, 1], rows[:, 2] = 1.0, 1.0, levers
        inertia = np.array([[1.0], [1.0], [GYRATION]]) * levers.shape[1] / (FRICTION * GRAVITY * BLOCK**2)
        for _ in range(_MAX_ITERATIONS):
            slip = slips - self._correction[:2, None] - levers * self._correction[2]
            size = np.sqrt(np.tensordot(self._shared, slip**2, 1) + (self._creep * self._steps) ** 2)
            direction = slip / size
            stiffness = np.eye(2)[..., None, None] - self._shared[..., None, None] * self._forces[:, None] * direction
            slopes = np.einsum("abwn,bjwn->ajwn", stiffness / size[:, None], rows)
            imbalance = np.einsum("aiwn,awn->in", rows, direction) - inertia * (
                acceleration + np.diff(self._correction, prepend=0.0)
            )
            change = _solve_in_sequence(np.einsum("aiwn,ajwn->ijn", rows, slopes), inertia, imbalance)
            forces = direction - np.einsum("ajwn,jn->awn", slopes, change)
            limited = forces / np.sqrt(np.maximum(np.tensordot(self._shared, forces**2, 1), 1.0))
            self._forces = self._forces + _DAMPING * (limited - self._forces)
            self._correction = self._correction + change
            if np.max(np.abs(change) / self._steps) < _SETTLED and np.max(np.abs(forces - direction)) < _BALANCED:
                return


def _solve_in_sequence(stiffness: Array, inertia: Array, forces: Array) -> Array:
    """Solve stiffness · x + inertia · (x − the x of the block before) = forces, for every block."""
    bands = np.zeros((6, forces.shape[1], 3))
    for row, column in np.ndindex(3, 3):
        bands[2 + row - column, :, column] = stiffness[row, column]
    bands[2] += inertia.T
    bands[5] -= inertia.T
    found = linalg.solve_banded((3, 2), bands.reshape(6, -1), forces.T.ravel(), check_finite=False)
    return np.asarray(found.reshape(-1, 3).T)


def _components(vectors: Vectors) -> Array:
    return np.array([vectors.real, vectors.imag])
