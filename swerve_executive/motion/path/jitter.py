"""Poses that jitter, as a recorded path's or a grid planner's do, are averaged. Else each would be a corner."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from swerve_executive.model.values import Pose
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.vehicle import Floats, lengths


def window(poses: Sequence[Pose], reach: float, tolerance: float) -> int:
    """How many poses to either side are to be averaged; 0 for a clean path. A radian counts as `reach` metres."""
    first = max(len(poses) - tuning.JITTER_SAMPLE, 0) // 2
    places = _places(poses[first : first + tuning.JITTER_SAMPLE], reach)
    if len(places) < 16 or np.percentile(lengths(np.diff(places, 4, axis=0)), 75) < tuning.JITTER:
        return 0
    apart = len(places) // 4
    spacing = float(np.median(lengths(places[apart:] - places[:-apart]))) / apart
    width = min(tuning.AVERAGING * tolerance, tuning.WIDEST_AVERAGE)
    count = min(round(width / (spacing + 1e-9)), tuning.POSES_A_TICK, len(poses) // 2)
    return count if count > 2 else 0


def averaged(poses: Sequence[Pose], index: int, count: int, reach: float, tolerance: float) -> Pose:
    """It stays near the pose itself, and the path's ends stay where they are."""
    before, after = max(count - index, 0), max(index + count + 1 - len(poses), 0)
    places = _places(poses[max(index - count, 0) : index + count + 1], reach)
    if before or after:
        places = np.pad(places, ((before, after), (0, 0)), "reflect", reflect_type="odd")
    weights = (1 - np.linspace(-1.0, 1.0, 2 * count + 1) ** 2) ** 2
    move = weights @ places / weights.sum() - places[count]
    x, y, z = (move * min(tuning.AVERAGING_SHARE * tolerance / (lengths(move) + 1e-12), 1.0)).tolist()
    pose = poses[index]
    return Pose(pose.x + x, pose.y + y, pose.yaw + (z / reach if reach else 0.0))


def _places(poses: Sequence[Pose], reach: float) -> Floats:
    return np.array([(pose.x, pose.y, pose.yaw * reach) for pose in poses])
