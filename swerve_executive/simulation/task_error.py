"""Measures how far the simulated robot really stopped from a task's goal, and strayed from its path."""

from __future__ import annotations

import math

import numpy as np

from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.values import Pose

_NEAR = 16  # segments to either side of the last nearest one, which are searched first


class TaskError:
    """Compares the plant's poses with the straight lines from the start through the task's poses."""

    def __init__(self, task: GoTo | FollowPath, start: Pose) -> None:
        poses = [start, task.pose] if isinstance(task, GoTo) else [start, *(task.poses or [start])]
        points = np.array([complex(pose.x, pose.y) for pose in poses])
        self.stray = 0.0
        """The widest gap so far between the base's origin and those lines, m."""
        self._goal, self._starts, self._spans, self._nearest = poses[-1], points[:-1], np.diff(points), 0
        self._squares = np.maximum(abs(self._spans) ** 2, 1e-18)
        self._set_out = False

    def add(self, pose: Pose, stopping: bool = False) -> None:
        """A robot that was moving first stops, and sets out from there."""
        point = complex(pose.x, pose.y)
        self._set_out |= not stopping
        if not self._set_out:
            self._spans[0] += self._starts[0] - point
            self._starts[0], self._squares[0] = point, max(abs(self._spans[0]) ** 2, 1e-18)
        elif self._gap(point, max(0, self._nearest - _NEAR), self._nearest + _NEAR) > self.stray:
            self.stray = max(self.stray, self._gap(point, 0, len(self._spans)))

    def figures(self, pose: Pose) -> dict[str, float]:
        """With the robot at `pose`."""
        return {
            "stray": self.stray,
            "goal_error": math.hypot(pose.x - self._goal.x, pose.y - self._goal.y),
            "goal_yaw_error": abs(math.remainder(pose.yaw - self._goal.yaw, math.tau)),
        }

    def _gap(self, point: complex, first: int, end: int) -> float:
        offsets, spans = point - self._starts[first:end], self._spans[first:end]
        shares = np.clip((offsets * spans.conjugate()).real / self._squares[first:end], 0.0, 1.0)
        gaps = abs(offsets - shares * spans)
        self._nearest = first + int(gaps.argmin())
        return float(gaps.min())
