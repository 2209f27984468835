"""Makes a grid planner's path fit to drive. Such a path zigzags by a cell, and only its last pose has a yaw."""

from __future__ import annotations

import math
from dataclasses import fields, replace

import numpy as np

from swerve_executive.model.config import Config
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.values import Pose
from swerve_executive.motion.limits.path_bounds import Floats

_LARGEST_STEP = 0.15  # m: poses that lie further apart are waypoints, whose corners are meant
_SMOOTHING_PASSES = 60  # these average over about five poses to either side
_ARRIVAL = 0.3  # m: a shorter path has too few cells to show a direction


def is_grid_path(rows: Floats) -> bool:
    """Whether no pose before the last has a rotation. Each row holds x, y, z, and the quaternion's x, y, z, w."""
    return bool(np.isfinite(rows).all() and not rows[:-1, 3:6].any())


def smoothed(rows: Floats) -> Floats:
    """Average each pose with its neighbours. None moves by more than their usual spacing, and the ends do not move."""
    original = rows[:, 0] + 1j * rows[:, 1]
    smooth, cell = original.copy(), float(np.median(abs(np.diff(original)))) if len(rows) > 2 else 0.0
    for _ in range(_SMOOTHING_PASSES if 0.0 < cell <= _LARGEST_STEP else 0):
        moves = (smooth[:-2] + 2 * smooth[1:-1] + smooth[2:]) / 4 - original[1:-1]
        smooth[1:-1] = original[1:-1] + moves * cell / np.maximum(abs(moves), cell)
    result = rows.copy()
    result[:, 0], result[:, 1], result[:-1, 6] = smooth.real, smooth.imag, 1.0  # an empty quaternion may be all zeros
    return result


def with_yaws(config: Config, path: FollowPath, robot: Pose) -> GoTo | FollowPath:
    """Choose the yaws that the planner left empty. `robot` is the robot's pose in the path's frame.

    A robot with a fixed wheel faces along the path. Any other turns evenly, on its way, to the last pose's yaw.
    """
    points, goal = np.array([complex(pose.x, pose.y) for pose in path.poses]), path.poses[-1]
    distances = np.append(0.0, abs(np.diff(points)).cumsum())
    distances -= distances[abs(points - complex(robot.x, robot.y)).argmin()]
    if distances[-1] - distances[0] < _ARRIVAL:
        options = {each.name: getattr(path, each.name) for each in fields(GoTo) if hasattr(path, each.name)}
        return replace(GoTo(goal, **options), face_travel=False)
    if path.face_travel or not all(module.steers for module in config.modules):
        return replace(path, face_travel=True)
    shares = np.clip(distances / max(distances[-1], _ARRIVAL), 0.0, 1.0)
    yaws = robot.yaw + math.remainder(goal.yaw - robot.yaw, math.tau) * shares
    return replace(path, poses=[*(Pose(p.x, p.y, yaw) for p, yaw in zip(path.poses[:-1], yaws.tolist())), goal])
