"""A task's poses as one measured line, on which the task's progress is a single number.

*Progress* is the arc length from the path's first pose, in the coordinates of `space.py`, so it grows during a turn on
the spot too. Everything that a task says about a place on its path is looked up by its progress.
"""

from __future__ import annotations

import math
from bisect import bisect_right

import numpy as np

from swerve_executive.model.tasks import FollowPath
from swerve_executive.motion.limits.path_bounds import UNLIMITED, Floats
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.cleaning import cleaned
from swerve_executive.motion.path.space import PathSpace, Triple, lengths, triple


class ReferencePath:
    """It is worked out from the task alone and never changes, so a snapshot need not hold it."""

    def __init__(self, space: PathSpace, task: FollowPath, gear: int | None = 0) -> None:
        """A `gear` of 1 or -1 makes the robot face along the path, forward or backward, whatever the poses' yaw.

        None says that the poses come from a motion that the robot can make, so that they are taken exactly as they are.
        """
        self.task, self.gear, self._turn = task, gear or int(task.face_travel), math.tau * space.radius
        poses = np.array([(pose.x, pose.y, pose.yaw) for pose in task.poses])
        yaws = np.unwrap(poses[:, 2])
        positions = poses[:, 0] + 1j * poses[:, 1] + space.origin * np.exp(1j * yaws)
        self.end: Triple = (positions[-1].real.item(), positions[-1].imag.item(), yaws[-1].item() * space.radius)
        """The last pose's point, with its yaw."""
        if self.gear:
            positions[:-1], yaws = poses[:-1, 0] + 1j * poses[:-1, 1], 0 * yaws
        self.faces_travel = gear is not None and bool(self.gear or space.has_axle)
        """Whether the robot's yaw follows the direction of travel."""
        self.is_exact = gear is None
        """Whether every pose is kept. Leaving some out would make the edges uneven, and so the steering."""
        points: Floats = np.array([positions.real, positions.imag, yaws * space.radius]).T
        as_given = points, np.arange(len(points))
        self.points, rows = as_given if gear is None else cleaned(points, task.path_tolerance, not self.faces_travel)
        edges = np.diff(self.points, axis=0)
        self.progress: Floats = np.append(0.0, lengths(edges).cumsum())
        """The progress at each point."""
        self.length = float(self.progress[-1])
        self._progress: list[float] = self.progress.tolist()  # each tick looks these up, and NumPy is slow at that
        self._distance: list[float] = np.append(0.0, lengths(edges[:, :2]).cumsum()).tolist()
        self._pose_progress: list[float] = np.interp(np.arange(len(poses)), rows, self.progress).tolist()
        self._zones = np.array(self._pose_progress), np.minimum(task.speeds or (), UNLIMITED)

    def points_at(self, progress: Floats) -> Floats:
        return np.array([np.interp(progress, self.progress, column) for column in self.points.T]).T

    def point_at(self, progress: float) -> Triple:
        return triple(self.points_at(np.array([progress]))[0])

    def next_point(self, progress: float) -> int:
        """The index in `points` of the end of the edge on which `progress` lies."""
        return min(int(self.progress.searchsorted(progress, "right")), len(self.points) - 1)

    def pose_index(self, progress: float) -> int:
        """The index of the last of the task's poses that lies at or before `progress`."""
        return bisect_right(self._pose_progress, progress + 1e-9, 1) - 1

    def distance_left(self, progress: float) -> float:
        """The metres over the floor from `progress` to the end."""
        distances, index = self._distance, bisect_right(self._progress, progress)
        if not 0 < index < len(distances):
            return 0.0 if index else distances[-1]
        start, end = self._progress[index - 1], self._progress[index]
        beyond = (distances[index] - distances[index - 1]) * (end - progress) / (end - start)
        return distances[-1] - distances[index] + beyond

    def projections(self, point: Triple, first: float = 0.0, last: float = math.inf) -> tuple[Floats, Floats]:
        """For each edge between two progresses: its distance from a point, and the progress where it is nearest."""
        rows = slice(max(self.next_point(first) - 1, 0), self.next_point(last) + 1)
        points, progress = self.points[rows], self.progress[rows]
        if len(points) == 1:
            points, progress = points[[0, 0]], progress[[0, 0]]
        edges, offsets = np.diff(points, axis=0), point - points[:-1]
        turns = np.round((offsets[:, 2] - edges[:, 2] / 2) / self._turn) * self._turn
        offsets[:, 2] = 0.0 if self.gear else offsets[:, 2] - turns
        shares = ((offsets * edges).sum(1) / ((edges * edges).sum(1) + 1e-30)).clip(0.0, 1.0)
        return lengths(offsets - shares[:, None] * edges), progress[:-1] + shares * np.diff(progress)

    def max_speeds(self, progress: Floats, lag: float, braking: float) -> Floats:
        """What the poses' speeds allow at each sample, up to its neighbours. The task must give speeds.

        A pose's speed holds at that pose, and along an edge the higher of its two poses' speeds holds.

        Wheels that have a `lag` (s) are faster than their command by that lag times the `braking` (m/s²), and shed that
        excess only gradually. So a pose's speed is commanded that much sooner, and until those wheels have passed it.
        """
        places, speeds = self._zones
        after = lag * speeds
        before = after * np.maximum(np.log(lag * braking / (tuning.ZONE_EXCESS * speeds) + 1e-9) - 1.0, 0.0)
        around = np.concatenate([progress[:1], progress, progress[-1:]])[:, None]
        near = (places - before <= around[-1]) & (places + after >= around[0])
        holds = ((places - before)[near] <= around[2:]) & ((places + after)[near] >= around[:-2])
        ahead = places.searchsorted(progress)
        on_edge = np.maximum(speeds.take(ahead - 1, mode="clip"), speeds.take(ahead, mode="clip"))
        return np.asarray(np.minimum(on_edge, np.where(holds, speeds[near], np.inf).min(1, initial=np.inf)))
