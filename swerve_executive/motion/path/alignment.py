"""The headings with which the robot sets off."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.vehicle import Floats, Triple, Vehicle, half_turns, triple


def align(vehicle: Vehicle, direction: Floats, near: Sequence[float]) -> tuple[tuple[float, ...], Triple]:
    """Headings inside the end stops, each flipped as in `near`; and the unit motion that they serve exactly.

    That is `direction`, but for what a module at its end stop, or at the centre of rotation, takes from it.
    """
    headings = np.array(near)
    held = ~vehicle.steers | (abs(vehicle.velocities(direction)) < tuning.STILL / 4)
    headings[vehicle.steers] = np.clip(headings, vehicle.low, vehicle.high)[vehicle.steers]
    pins = [int(i) for i in np.flatnonzero(held & vehicle.steers)[:1]]
    for _ in range(3):
        served = _serving(vehicle, direction, headings, pins)
        velocities = vehicle.velocities(served)
        headings = headings + half_turns(np.angle(velocities) - headings) * (abs(velocities) > 1e-9) * vehicle.steers
        past = np.maximum(vehicle.low - headings, headings - vehicle.high) * vehicle.steers
        headings = np.where(vehicle.steers, np.clip(headings, vehicle.low, vehicle.high), headings)
        if past.max() < 1e-9:
            break
        pins = [int(past.argmax()), *pins[: int(not vehicle.has_axle)]]
    return tuple(headings.tolist()), triple(served)


def _serving(vehicle: Vehicle, direction: Floats, headings: Floats, pins: list[int]) -> Floats:
    """The nearest unit motion that drags none of the pinned modules."""
    if not pins:
        return direction
    across = np.exp(-1j * headings[pins])
    rows = np.array([across.imag, across.real, (vehicle.arms[pins] * across).imag]).T
    if vehicle.has_axle:
        rows = np.vstack([rows, [0.0, 1.0, 0.0]])
    served = direction - np.linalg.pinv(rows, 1e-9) @ (rows @ direction)
    return np.asarray(served / (math.hypot(*served) + 1e-300))
