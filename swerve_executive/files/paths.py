"""The path through the poses that a file holds."""

from __future__ import annotations

import math
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from swerve_executive.model.tasks import FollowPath, checked_task
from swerve_executive.model.values import Pose


def path_through(rows: ArrayLike, wrapped: bool = True) -> FollowPath:
    """A checked path from rows of x, y and yaw. Where yaw is `wrapped`, each step of it goes the short way round."""
    poses = np.array(rows, dtype=float).reshape(-1, 3)
    if wrapped and np.isfinite(poses).all():
        poses[:, 2] = np.unwrap(poses[:, 2], math.pi + 0.01)  # a half turn written as 3.142 keeps its direction
    return cast(FollowPath, checked_task(FollowPath([Pose(*row) for row in poses.tolist()])))
