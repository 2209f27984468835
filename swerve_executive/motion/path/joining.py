"""Where on a path the robot goes on: it never drives a part twice, and never skips one.

The nearest point is not always the right one, because a lap or an out-and-back path passes the same place twice. So a
part of a new path counts as driven only if it has the shape of what the robot has just driven on the earlier path.
"""

from __future__ import annotations

import math

import numpy as np

from swerve_executive.motion.limits.path_bounds import Floats
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.reference import ReferencePath
from swerve_executive.motion.path.space import Triple, lengths

_SHAPE_SAMPLES = 32
_MOST_PASSES = 64  # of one place, that are compared
_PROGRESS_WEIGHT = 0.05  # against the distance from the path, so that it decides only between two passes


def relocated(path: ReferencePath, progress: float, robot: Triple) -> float | None:
    """The robot's progress now, after it was last seen at `progress`. None if it is no longer on the path.

    It may have been driven on by other means, but not much further along the path than it has moved over the floor.
    The same holds for going back, so a robot that has only turned on the spot loses no progress.
    """
    moved = math.dist(path.point_at(progress)[:2], robot[:2])
    furthest = progress + 2 * moved + tuning.JOIN_DISTANCE
    gaps, candidates = path.projections(robot, 0.0 if moved > tuning.JOIN_DISTANCE else progress - 1.0, furthest)
    on_path = (gaps <= tuning.JOIN_DISTANCE) & (candidates <= furthest)
    costs = np.where(on_path, gaps + _PROGRESS_WEIGHT * abs(candidates - progress), np.inf)
    if not on_path.any():
        return None
    nearest = float(candidates[costs.argmin()])
    return max(nearest, progress - 2 * moved) if moved <= tuning.JOIN_DISTANCE else nearest


def carried_over(old: ReferencePath, progress: float, new: ReferencePath) -> float | None:
    """The progress on a new path that stands for `progress` on the old one. None if the paths have nothing in common.

    The new path may be the old one whole, shifted, trimmed or extended, or have only the way ahead in common with it.
    """
    x, y, z = old.point_at(progress)
    gaps, candidates = new.projections((x, y, z))
    padded = np.concatenate([[np.inf], gaps, [np.inf]])
    beside = (candidates > new.progress[: len(gaps)] + 1e-9) & (candidates < new.progress[-len(gaps) :] - 1e-9)
    nearest = (gaps <= padded[:-2]) & (gaps < padded[2:])
    passes = candidates[(beside | nearest) & (gaps <= tuning.LARGEST_SHIFT)].tolist()
    left = old.length - progress
    passes = sorted(passes, key=lambda candidate: abs(new.length - candidate - left))[:_MOST_PASSES]
    behind = [at for at in passes if _same_shape(old, progress, new, at, -at)]
    if behind:  # near a cusp both passes have much the same way behind them, and only the way ahead tells them apart
        ahead = min(left, tuning.JOIN_DISTANCE)
        return float(next((at for at in behind if _same_shape(old, progress, new, at, ahead)), behind[0]))
    for candidate in passes:
        if left > tuning.LARGEST_SHIFT and _same_shape(old, progress, new, candidate, left):
            return float(candidate)
    return None


def is_another_lap(old: ReferencePath, at_old: float, new: ReferencePath, at_new: float) -> bool:
    """Whether a lap that `carried_over` finds all but driven is only like the way that the robot has come.

    The robot stands at the start of such a lap as much as at its end. So the lap counts as driven only if the robot has
    kept within its tolerance.
    """
    gap = math.dist(new.point_at(0.0)[:2], new.point_at(new.length)[:2])
    if max(gap, new.length - at_new) >= min(tuning.JOIN_DISTANCE, new.length / 4):
        return False
    return _mismatch(old, at_old, new, at_new, -at_new) > new.task.path_tolerance


def ends_behind(old: ReferencePath, progress: float, new: ReferencePath, robot: Triple) -> bool:
    """Whether a new path is a part of the old one that the robot has left behind, and that starts somewhere else."""
    if math.dist(new.point_at(0.0)[:2], robot[:2]) <= tuning.LARGEST_SHIFT:
        return False
    gaps, candidates = old.projections(new.point_at(new.length), 0.0, progress)
    nearest = [index for index in gaps.argsort()[:_MOST_PASSES].tolist() if gaps[index] <= tuning.JOIN_DISTANCE]
    passes = [at for at in candidates[nearest].tolist() if at <= progress]
    return new.length > 0.0 and any(_same_shape(old, at, new, new.length, -new.length) for at in passes)


def first_progress(path: ReferencePath, robot: Triple, moving: bool) -> float:
    """Where to enter a path that is new to the robot: at its first pose, unless the robot has already passed that.

    It has where the path leads from its first pose steadily toward the robot, passes it, and goes on. Waypoints that
    are far apart are each meant to be visited, so a robot at rest skips none of those.
    """
    gaps, candidates = path.projections(robot)
    leaves = np.flatnonzero(gaps > np.minimum.accumulate(gaps) + path.task.path_tolerance)
    nearest = int(gaps[: leaves[0] if len(leaves) else None].argmin())
    progress = float(candidates[nearest])
    if gaps[nearest] > tuning.JOIN_DISTANCE or path.length - progress < min(progress, tuning.JOIN_DISTANCE):
        return 0.0
    dense = np.diff(path.progress[: nearest + 2]).max(initial=0.0) <= 2 * tuning.JOIN_DISTANCE
    return progress if moving or dense or progress <= tuning.JOIN_DISTANCE else 0.0


def same_tail(old: ReferencePath, new: ReferencePath, points: Floats) -> bool:
    """Whether `points`, which are the new path's after some rigid move, are the last part of the old path."""
    tolerance = tuning.THINNING * new.task.path_tolerance
    offsets = points - old.points_at(new.progress + (old.length - new.length))
    offsets[:, 2] -= offsets[-1, 2]
    return new.length <= old.length + tolerance and bool(lengths(offsets).max() <= tolerance)


def _same_shape(old: ReferencePath, at_old: float, new: ReferencePath, at_new: float, span: float) -> bool:
    """Whether two paths run alike for a signed `span` of metres from these two places."""
    allowed = min(tuning.JOIN_DISTANCE, abs(span) / 4) + new.task.path_tolerance / 2
    return _mismatch(old, at_old, new, at_new, span) <= allowed


def _mismatch(old: ReferencePath, at_old: float, new: ReferencePath, at_new: float, span: float) -> float:
    """The widest gap (m) between two paths over a signed `span` from these two places, which are laid on each other."""
    steps = np.linspace(0.0, span, _SHAPE_SAMPLES)
    offsets = (old.points_at(at_old + steps) - new.points_at(at_new + steps))[:, : 2 if old.gear or new.gear else 3]
    return float(lengths(offsets - offsets[0]).max())
