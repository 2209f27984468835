"""Compute the wheel odometry of a whole drive at once, for any geometry.

The fit tries hundreds of geometries. So the joint readings are summed once into short blocks of time, in a form that
does not depend on any steering zero, radius or position. Planar vectors are complex numbers, x + iy.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from swerve_executive.calibration.drive import Array, Drive
from swerve_executive.model.kinematics.joints import heading_map
from swerve_executive.model.kinematics.rolling import Contacts, RollingFit
from swerve_executive.model.settings.robot import Module

BLOCK = 0.1  # s
Vectors = NDArray[np.complex128]
SlipModel = Callable[[Vectors, Vectors, Vectors, Array], tuple[Vectors, Array]]
"""Corrects the odometry for tyres that slide. See `sliding.Sliding`."""


class WheelTravel:
    """How each wheel rolled and steered in each block of a drive. Arrays have a row for each module."""

    def __init__(self, drive: Drive, modules: Sequence[Module]) -> None:
        t = drive.wheels.t
        self.t = t[0] + BLOCK * np.arange(-2, math.ceil((t[-1] - t[0]) / BLOCK) + 3, dtype=np.float64)
        """The times (s) at which blocks begin and end. Two blocks of standstill are added at each end."""
        angles = drive.steering.at(t).T * np.array([[heading_map(module)[1]] for module in modules])
        steered, turned = np.diff(angles), np.diff(drive.wheels.values.T)
        metres = np.abs(turned) * np.array([[module.wheel.radius] for module in modules])
        impossible_speed = 3 * max(module.wheel.max_speed for module in modules) + 2.0
        jumps = metres.max(axis=0) > impossible_speed * np.maximum(np.diff(t), np.median(np.diff(t)))
        turned[:, jumps] = metres[:, jumps] = 0.0
        steps = metres.max(axis=0)
        self.dropouts = np.column_stack([t[:-1], t[1:]])[jumps | (drive.wheels.gaps() & (steps > 1e-3))]
        """The start and end time of each gap in the readings, and of each jump of an encoder."""
        heading = np.exp(1j * (angles[:, :-1] + steered / 2))
        coupling = np.array([[module.wheel.coupling_ratio * module.steering_sign] for module in modules])
        self._rolled = self._sum_by_block(t, heading * (turned - coupling * steered))
        self._steered = self._sum_by_block(t, heading * steered)
        self._headings = np.exp(1j * np.angle(self._sum_by_block(t, heading * (steps + 1e-6))))
        self.distance = np.interp(self.t, t, np.r_[0.0, np.cumsum(steps)])
        """The distance (m) that the fastest wheel has rolled, at each time in `t`."""

    def odometry(self, modules: Sequence[Module], slip_model: SlipModel | None = None) -> OdometryPath:
        """Return the path that these readings give on a robot with this geometry."""
        directions: Any = []
        contact_points: Any = []
        steps: Any = []
        for module, heading, rolled, steered in zip(modules, self._headings, self._rolled, self._steered):
            zero = np.exp(1j * heading_map(module)[0])
            directions.append(zero * heading)
            contact_points.append(complex(module.x, module.y) + 1j * module.wheel_offset * directions[-1])
            steps.append(zero * (module.tread_speed(1.0, 0.0) * rolled + module.wheel_offset * steered))
        contacts = Contacts(modules)
        fit = RollingFit(contact_points, directions, contacts.weights, contacts.axle)
        return OdometryPath(self.t, fit, steps, slip_model)

    def _sum_by_block(self, t: Array, steps: Vectors) -> Vectors:
        return np.array([np.diff(np.interp(self.t, t, np.r_[0.0, np.cumsum(row)])) for row in steps])


class OdometryPath:
    """The odometry's poses at the times `t`, and its motion (`linear`, `turn`) in each block between them.

    `fit` and `wheel_steps` hold an array, with an entry for each block, wherever the node's odometer has a number.
    """

    def __init__(self, t: Array, fit: Any, wheel_steps: Any, slip_model: SlipModel | None) -> None:
        self.t, self.fit, self._wheel_steps = t, fit, wheel_steps
        self.linear, self.turn = fit.solve(wheel_steps)
        if slip_model:
            self.linear, self.turn = slip_model(np.array(fit.points), self.slips(), self.linear, self.turn)
        self.yaw: Array = np.r_[0.0, np.cumsum(self.turn)]
        self.facing: Vectors = np.exp(1j * (self.yaw[:-1] + self.turn / 2))
        self.position: Vectors = np.r_[0.0, np.cumsum(self.linear * self.facing * np.sinc(self.turn / math.tau))]

    def at(self, t: Array) -> tuple[Vectors, Array]:
        """Return the position and the yaw at any times, by cubic splines."""
        index = [(t - self.t[0]) / BLOCK]
        x, y, yaw = (ndimage.map_coordinates(one, index, mode="nearest", prefilter=False) for one in self._splines)
        return x + 1j * y, yaw

    def distances(self) -> Array:
        """Return the root mean square of the wheels' steps (m) in each block."""
        squares = [np.abs(self.linear + 1j * self.turn * point) ** 2 for point in self.fit.points]
        return np.asarray(np.sqrt(np.mean(squares, axis=0)))

    def slips(self) -> Vectors:
        """Return, for each wheel and block, the part of its step (m) that the body's motion does not explain."""
        return np.array(self.fit.residuals(self._wheel_steps, self.linear, self.turn))

    @functools.cached_property
    def _splines(self) -> list[Array]:
        return [
            ndimage.spline_filter1d(one, mode="nearest") for one in (self.position.real, self.position.imag, self.yaw)
        ]
