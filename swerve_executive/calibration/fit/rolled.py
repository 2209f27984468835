"""The odometry of a whole drive at once, for any geometry.

The joints are summed once into short blocks, in a form that no zero, radius or position changes.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from swerve_executive.calibration.drive import Array, Drive
from swerve_executive.model.kinematics.joints import heading_map
from swerve_executive.model.kinematics.rolling import Contacts, RollingFit
from swerve_executive.model.robot import Module

BLOCK = 0.1  # s
Vectors = NDArray[np.complex128]
Slide = Callable[[Vectors, Vectors, Vectors, Array], tuple[Vectors, Array]]
"""See `Sliding`."""


class Rolled:
    """What each wheel did in each block of a drive. Arrays have a row for each module."""

    def __init__(self, drive: Drive, modules: Sequence[Module]) -> None:
        t = drive.wheels.t
        self.t = t[0] + BLOCK * np.arange(-2, math.ceil((t[-1] - t[0]) / BLOCK) + 3, dtype=np.float64)
        """The blocks' edges, with a little rest at each end."""
        angles = drive.steering.at(t).T * np.array([[heading_map(module)[1]] for module in modules])
        swings, turns = np.diff(angles), np.diff(drive.wheels.values.T)
        metres = np.abs(turns) * np.array([[module.wheel.radius] for module in modules])
        top_speed = 3 * max(module.wheel.max_speed for module in modules) + 2.0
        jumps = metres.max(axis=0) > top_speed * np.maximum(np.diff(t), np.median(np.diff(t)))
        turns[:, jumps] = metres[:, jumps] = 0.0
        steps = metres.max(axis=0)
        self.lapses = np.column_stack([t[:-1], t[1:]])[jumps | (drive.wheels.gaps() & (steps > 1e-3))]
        """The start and the end of each step of which the joints tell nothing true."""
        ahead = np.exp(1j * (angles[:, :-1] + swings / 2))
        gearing = np.array([[module.wheel.coupling_ratio * module.steering_sign] for module in modules])
        self._rolls, self._swings = self._blocks(t, ahead * (turns - gearing * swings)), self._blocks(t, ahead * swings)
        self._directions = np.exp(1j * np.angle(self._blocks(t, ahead * (steps + 1e-6))))
        self.distance = np.interp(self.t, t, np.r_[0.0, np.cumsum(steps)])
        """The metres that the fastest wheel has rolled, at each edge."""

    def path(self, modules: Sequence[Module], slide: Slide | None = None) -> Path:
        directions: Any = []
        points: Any = []
        vectors: Any = []
        for module, ahead, rolls, swings in zip(modules, self._directions, self._rolls, self._swings):
            zero = np.exp(1j * heading_map(module)[0])
            directions.append(zero * ahead)
            points.append(complex(module.x, module.y) + 1j * module.wheel_offset * directions[-1])
            vectors.append(zero * (module.tread_speed(1.0, 0.0) * rolls + module.wheel_offset * swings))
        contacts = Contacts(modules)
        return Path(self.t, RollingFit(points, directions, contacts.weights, contacts.axle), vectors, slide)

    def _blocks(self, t: Array, steps: Vectors) -> Vectors:
        return np.array([np.diff(np.interp(self.t, t, np.r_[0.0, np.cumsum(row)])) for row in steps])


class Path:
    """The odometry at the blocks' edges. `fit` and `vectors` hold an array wherever the odometer has a number."""

    def __init__(self, t: Array, fit: Any, vectors: Any, slide: Slide | None) -> None:
        self.t, self.fit, self._vectors = t, fit, vectors
        self.linear, self.turn = fit.solve(vectors)
        if slide:
            self.linear, self.turn = slide(np.array(fit.points), self.dragged(), self.linear, self.turn)
        self.yaw: Array = np.r_[0.0, np.cumsum(self.turn)]
        self.facing: Vectors = np.exp(1j * (self.yaw[:-1] + self.turn / 2))
        self.place: Vectors = np.r_[0.0, np.cumsum(self.linear * self.facing * np.sinc(self.turn / math.tau))]

    def at(self, t: Array) -> tuple[Vectors, Array]:
        """The place and the yaw at any times, by splines."""
        index = [(t - self.t[0]) / BLOCK]
        place, yaw = (ndimage.map_coordinates(values, index, mode="nearest") for values in (self.place, self.yaw))
        return place, yaw

    def distances(self) -> Array:
        """The root mean square of the wheels' steps in each block, m."""
        squares = [np.abs(self.linear + 1j * self.turn * point) ** 2 for point in self.fit.points]
        return np.asarray(np.sqrt(np.mean(squares, axis=0)))

    def dragged(self) -> Vectors:
        """For each wheel and block, the step that the motion leaves unexplained, m."""
        return np.array(self.fit.residuals(self._vectors, self.linear, self.turn))
