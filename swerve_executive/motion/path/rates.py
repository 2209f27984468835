"""What a curve asks of the body and of each joint. `limits/path_bounds.py` explains the symbols."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from swerve_executive.motion.limits.path_bounds import CurveRates, Floats, Rates
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.space import AHEAD, TURN, PathSpace, half_turns


def curve_rates(space: PathSpace, distance: Floats, directions: Floats) -> CurveRates:
    """The rates at samples that are `distance` metres along the curve, where it has these unit velocities."""
    robot, modules, twists = space.robot, space.module_velocities(directions), space.vectors(directions)
    turns = steering_turns(space, directions)
    steering, steering_slope = _derivatives(turns, distance)
    headings = np.cumsum(np.vstack([np.angle(modules[:1]), turns]), 0)
    speeds = np.where(space.steers, np.copysign(abs(modules), (modules * np.exp(-1j * headings)).real), modules.real)
    offsets = robot.radius * np.array([abs(axis.wheel_offset) for axis in robot.modules])
    round_axis = offsets * (directions[:, 2:] / space.radius + steering)
    treads = np.hstack([speeds + round_axis, speeds - round_axis])
    sensitivity = np.sqrt(np.maximum(1 + abs(space.arms) ** 2 / 2 - speeds**2, 0.0))
    return CurveRates(
        twists=np.array([twists, *_derivatives(twists[1:] - twists[:-1], distance)]),
        axes=space.vectors(np.array([AHEAD, TURN])),
        treads=Rates(treads, slopes(treads[1:] - treads[:-1], distance), np.hstack([sensitivity, sensitivity])),
        steering=Rates(steering, steering_slope),
        module_speeds=speeds,
        tick_rate=robot.rate,
    )


def steering_turns(space: PathSpace, directions: Floats) -> Floats:
    """The angle by which each module steers from each direction to the next."""
    modules = space.module_velocities(directions)
    moves = np.minimum(abs(modules[1:]), abs(modules[:-1])) > tuning.STILL_MODULE / 4
    return np.asarray(half_turns(np.diff(np.angle(modules), axis=0)) * (moves & space.steers))


def slopes(changes: NDArray[Any], distance: Floats) -> NDArray[Any]:
    """The derivative, at each sample, of the columns of a quantity that changes by `changes` between the samples."""
    spans = (distance[1:] - distance[:-1])[:, None]
    means = changes / spans
    inner = (means[1:] * spans[:-1] + means[:-1] * spans[1:]) / (spans[1:] + spans[:-1])
    return np.concatenate([means[:1], inner, means[-1:]])


def _derivatives(changes: NDArray[Any], distance: Floats) -> tuple[NDArray[Any], NDArray[Any]]:
    """The `slopes`, and the second derivative."""
    spans = (distance[1:] - distance[:-1])[:, None]
    means = changes / spans
    second = 2 * (means[1:] - means[:-1]) / (spans[1:] + spans[:-1])
    return slopes(changes, distance), np.concatenate([second[:1], second, second[-1:]])
