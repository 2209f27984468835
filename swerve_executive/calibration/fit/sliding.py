"""How a body moves on hard tyres that fight each other.

A soft tyre pulls in proportion to its slip, so the body takes the wheels' mean motion, as the odometry does. A hard one
slides, and pulls as much however fast it does (Coulomb friction). Then the body follows the wheels that agree, and
where their pulls balance, its inertia decides. The loads are taken to be equal.
"""

from __future__ import annotations

import numpy as np
from scipy import linalg

from swerve_executive.calibration.drive import Array
from swerve_executive.calibration.fit.rolled import BLOCK, Vectors
from swerve_executive.model.loads import GRAVITY

LAWS = {"cone": np.ones((2, 2)), "pyramid": np.eye(2)}
"""Which of a slip's x and y share one limit. A real floor's do; a simulator's limits each axis of the world alone."""
FRICTION = 0.8  # it only weighs the inertia
GYRATION = 0.6  # the body's inertia, over what it would be with all its mass at the wheels
CREEP = 1e-4  # the slip, as a share of the speed, at which a tyre pulls with most of its grip
_DAMPING = 0.7  # of each change of the pulls; whole steps can go round in circles
_LEAST_STEP = 5e-4  # m in a block, below which nothing slides
_SETTLED, _BALANCED, _MOST_ROUNDS = 1e-5, 0.05, 100  # shares of the speed and of the grip


class Sliding:
    """What sliding adds to one drive's odometry, by a primal-dual Newton method that starts from its last answer."""

    def __init__(self, law: str, yaw: Array, steps: Array, creep: float) -> None:
        """For each block: the true yaw, and the metres that the fastest wheel rolled."""
        self._shared, self._creep, self._moving = LAWS[law], creep, steps > _LEAST_STEP
        self._facing, self._steps = np.exp(1j * yaw), steps[self._moving]
        self._added, self._pulls = np.zeros((3, len(self._steps))), np.zeros((2, 1, 1))

    def __call__(self, points: Vectors, slips: Vectors, linear: Vectors, turn: Array) -> tuple[Vectors, Array]:
        """The true motion, from the mean one and the slip that this leaves at each wheel's point."""
        moving, facing, centre = self._moving, self._facing, points.mean(axis=0)
        if not moving.any():
            return linear, turn
        reach = np.sqrt(np.mean(np.abs(points - centre) ** 2))
        travel = (linear + 1j * turn * centre) * facing
        speeding = np.gradient([travel.real, travel.imag, turn * reach], axis=1)[:, moving]
        self._settle(
            _parts((1j * (points - centre) / reach * facing)[:, moving]), _parts((slips * facing)[:, moving]), speeding
        )
        x, y, rim = added = np.zeros((3, len(turn)))
        added[:, moving] = self._added
        return linear + (x + 1j * y) / facing - 1j * rim / reach * centre, turn + rim / reach

    def _settle(self, levers: Array, slips: Array, speeding: Array) -> None:
        """Balance the pulls with the inertia. Arrays are by the world's axis, by wheel and by block."""
        rows = np.zeros((2, 3, *levers.shape[1:]))
        rows[0, 0], rows[1, 1], rows[:, 2] = 1.0, 1.0, levers
        inertia = np.array([[1.0], [1.0], [GYRATION]]) * levers.shape[1] / (FRICTION * GRAVITY * BLOCK**2)
        for _ in range(_MOST_ROUNDS):
            slip = slips - self._added[:2, None] - levers * self._added[2]
            size = np.sqrt(np.tensordot(self._shared, slip**2, 1) + (self._creep * self._steps) ** 2)
            way = slip / size
            stiffness = np.eye(2)[..., None, None] - self._shared[..., None, None] * self._pulls[:, None] * way
            slopes = np.einsum("abwn,bjwn->ajwn", stiffness / size[:, None], rows)
            left = np.einsum("aiwn,awn->in", rows, way) - inertia * (speeding + np.diff(self._added, prepend=0.0))
            change = _in_turn(np.einsum("aiwn,ajwn->ijn", rows, slopes), inertia, left)
            pulls = way - np.einsum("ajwn,jn->awn", slopes, change)
            within = pulls / np.sqrt(np.maximum(np.tensordot(self._shared, pulls**2, 1), 1.0))
            self._pulls = self._pulls + _DAMPING * (within - self._pulls)
            self._added = self._added + change
            if np.max(np.abs(change) / self._steps) < _SETTLED and np.max(np.abs(pulls - way)) < _BALANCED:
                return


def _in_turn(stiffness: Array, inertia: Array, forces: Array) -> Array:
    """Solve stiffness · x + inertia · (x − the x of the block before) = forces, for every block."""
    bands = np.zeros((6, forces.shape[1], 3))
    for row, column in np.ndindex(3, 3):
        bands[2 + row - column, :, column] = stiffness[row, column]
    bands[2] += inertia.T
    bands[5] -= inertia.T
    found = linalg.solve_banded((3, 2), bands.reshape(6, -1), forces.T.ravel(), check_finite=False)
    return np.asarray(found.reshape(-1, 3).T)


def _parts(vectors: Vectors) -> Array:
    return np.array([vectors.real, vectors.imag])
