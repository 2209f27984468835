"""Reads the poses of a goal or a path from its message, checks them, and transforms them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from rclpy.serialization import deserialize_message

from swerve_executive.model.errors import InputError
from swerve_executive.model.tasks import MAX_COORDINATE, MAX_POSES
from swerve_executive.model.values import Pose
from swerve_executive.ros.common.process import seconds_of
from swerve_executive.ros.inputs.transform_tree import Matrix

_UPRIGHT = 0.1  # a forward axis with less of its length in the floor's plane gives no yaw
_POSE_BYTES = 400  # more than a pose takes in a message, with a long frame's name


@dataclass(frozen=True)
class GoalPoses:
    frame: str
    stamp: float
    """0 for none."""
    rows: Matrix
    """For each pose: x, y, z, and the quaternion's x, y, z, w."""
    is_path: bool

    @staticmethod
    def of_goal(message: PoseStamped) -> GoalPoses:
        return GoalPoses(message.header.frame_id, seconds_of(message.header.stamp, 0.0), _rows([message]), False)

    @staticmethod
    def of_serialised_path(data: bytes) -> GoalPoses:
        """This is slow, and safe to run beside the ticks. Raises `InputError`."""
        if len(data) > MAX_POSES * _POSE_BYTES:
            raise InputError(f"the path takes {len(data) / 1e6:.0f} MB; give at most {MAX_POSES:,} poses")
        return GoalPoses.of_path(deserialize_message(data, Path))

    @staticmethod
    def of_path(message: Path) -> GoalPoses:
        """Take the poses out of the message, which is left empty. Raises `InputError`."""
        frames = {each.header.frame_id.lstrip("/") for each in (message, *message.poses)} - {""}
        path = GoalPoses(min(frames, default=""), seconds_of(message.header.stamp, 0.0), _rows(message.poses), True)
        while message.poses:  # freeing them all at once would hold the interpreter
            message.poses.pop()
        if len(frames) > 1:
            raise InputError(f"the path has the frames {', '.join(sorted(frames)[:3])}; give all its poses in one")
        if not 0 < len(path.rows) <= MAX_POSES:
            size = f"has {len(path.rows):,} poses" if len(path.rows) else "is empty"
            raise InputError(f"the path {size}; give from 1 to {MAX_POSES:,} poses")
        return path

    def poses(self, into: Matrix, yaw: float) -> list[Pose]:
        """Transformed, with a yaw that never wraps and starts within half a turn of `yaw`. Raises `InputError`."""
        x, y, z, w = self.rows[:, 3:].T
        with np.errstate(all="ignore"):
            size = x * x + y * y + z * z + w * w
            forward = into[:3, :3] @ np.array([size - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)])
            points = into[:2, :3] @ self.rows[:, :3].T + into[:2, 3:]
            flaws = (
                (np.isfinite(self.rows).all(axis=1), "is not finite"),
                ((size > 0.5) & (size < 2.0), "has an orientation that is no rotation; give a unit quaternion"),
                (abs(points).max(axis=0) <= MAX_COORDINATE, f"is over {MAX_COORDINATE:g} m from the origin"),
                (np.hypot(forward[0], forward[1]) > _UPRIGHT, "points up or down; turn its x axis along the floor"),
            )
        for good, flaw in flaws:
            if not good.all():
                raise InputError(f"{f'pose {good.argmin()} of the path' if self.is_path else 'the goal'} {flaw}")
        yaws = np.unwrap([yaw, *np.arctan2(forward[1], forward[0])])[1:]
        return list(map(Pose, *points.tolist(), yaws.tolist()))


def _rows(poses: list[PoseStamped]) -> Matrix:
    parts = ((each.pose.position, each.pose.orientation) for each in poses)
    return np.array([(p.x, p.y, p.z, q.x, q.y, q.z, q.w) for p, q in parts], dtype=float).reshape(-1, 7)
