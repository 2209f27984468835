"""What a curve asks of the body and of each joint, at a speed of 1.

With the unit motion n(s), a speed v, an acceleration a and a jerk j along the curve, the robot's motion is n·v,
it changes at n·a + n′·v², and that changes at n·j + 3·n′·v·a + n″·v³. A module's heading θ(s) turns at θ′·v, and
that changes at θ′·a + θ″·v². Arrays have a row for each point of the curve.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.vehicle import Complexes, Floats, Vehicle, half_turns


class Demands(NamedTuple):
    body: Complexes
    """n, in two columns: the base's velocity as x + iy, and its turning rate times the reach."""
    change: Complexes
    """n′."""
    bend: Complexes
    """n″."""
    gains: Floats
    """Each module's speed along its heading."""
    turn: Floats
    """θ′."""
    first: Complexes
    """Every rate that has a limit: `body`, each tread twice, and `turn`. An offset may add to a tread or take away."""
    second: Complexes
    """Their derivatives."""


def demands(vehicle: Vehicle, distance: Floats, directions: Floats) -> Demands:
    spin, modules = directions[:, 2:], vehicle.velocities(directions)
    body = np.hstack([directions[:, :1] + 1j * directions[:, 1:2] + spin * vehicle.base_arm, spin])
    change, bend = _derivatives(np.diff(body, axis=0), distance)
    turns = steering_turns(vehicle, directions)
    turn, turn_change = _derivatives(turns, distance)
    headings = np.cumsum(np.vstack([np.angle(modules[:1]), turns]), 0)
    gains = np.where(vehicle.steers, np.copysign(abs(modules), (modules * np.exp(-1j * headings)).real), modules.real)
    rolled = abs(vehicle.offsets) * (spin / vehicle.reach + turn)
    treads = np.hstack([gains + rolled, gains - rolled])
    tread_change = _derivatives(np.diff(treads, axis=0), distance)[0]
    first, second = np.hstack([body, treads, turn]), np.hstack([change, tread_change, turn_change])
    return Demands(body, change, bend, gains, turn, first, second)


def steering_turns(vehicle: Vehicle, directions: Floats) -> Floats:
    """By how much each module steers from each direction to the next."""
    modules = vehicle.velocities(directions)
    moves = np.minimum(abs(modules[1:]), abs(modules[:-1])) > tuning.STILL / 4
    return np.asarray(half_turns(np.diff(np.angle(modules), axis=0)) * (moves & vehicle.steers))


def _derivatives(steps: NDArray[Any], distance: Floats) -> tuple[NDArray[Any], NDArray[Any]]:
    """The first two, at each point, of something that changes by `steps` between the points."""
    spans = np.diff(distance)[:, None]
    slopes, wide = steps / spans, spans[1:] + spans[:-1]
    first, second = (slopes[1:] * spans[:-1] + slopes[:-1] * spans[1:]) / wide, 2 * np.diff(slopes, axis=0) / wide
    return np.vstack([slopes[:1], first, slopes[-1:]]), np.vstack([second[:1], second, second[-1:]])
