"""Makes a checked path from the poses that a file holds, and measures distances along it."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from swerve_executive.model.tasks import FollowPath, checked_task
from swerve_executive.model.values import Pose

Array = NDArray[np.float64]


class Route(NamedTuple):
    """A path with the stop points and event markers that a planner's file puts on it, in metres from its start."""

    path: FollowPath
    stops: Sequence[float] = ()
    markers: Sequence[tuple[str, float]] = ()


def distances_along(points: ArrayLike) -> Array:
    """Return the metres from the first of these points of x and y to each of them."""
    return np.concatenate([[0.0], np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()])


def path_through(rows: ArrayLike, speeds: ArrayLike | None = None) -> FollowPath:
    """Return the path through rows of x, y and yaw. The yaw goes the short way round from each row to the next."""
    poses = np.array(rows, dtype=float).reshape(-1, 3)
    if np.isfinite(poses).all():
        poses[:, 2] = np.unwrap(poses[:, 2], math.pi + 0.01)  # a half turn written as 3.142 keeps its direction
    limits = None if speeds is None or np.isinf(speeds).all() else np.asarray(speeds).tolist()
    return cast(FollowPath, checked_task(FollowPath([Pose(*row) for row in poses.tolist()], speeds=limits)))


def path_along(points: Sequence[tuple[float, float]], speeds: ArrayLike | None = None) -> FollowPath:
    """Return the path through points of x and y, which is driven facing the way of travel."""
    distinct = [point for point, _ in itertools.groupby(points)]
    yaws = [math.atan2(b[1] - a[1], b[0] - a[0]) for a, b in itertools.pairwise([(0.0, 0.0), *distinct])]
    yaws[0] = yaws[:2][-1]
    rows = [(*point, yaw) for yaw, (_, repeats) in zip(yaws, itertools.groupby(points)) for point in repeats]
    return dataclasses.replace(path_through(rows, speeds), face_travel=True)


def quaternion_yaw(x: Any, y: Any, z: Any, w: Any) -> Any:
    """Return the yaw of a quaternion, or the yaws of arrays of its parts."""
    return np.arctan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)
