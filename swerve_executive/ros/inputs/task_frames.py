"""Tells the executive where the frames of its tasks lie, for as long as those tasks run.

A task in a frame such as `map` follows that frame. A frame that hangs from the robot in the tf tree may be a marker
that a camera sees, which stands still, or a camera on a mast, which rides along. A goal that followed the second would
run away, and tf does not say which is which. So such a frame is followed only while it has moved much less over the
floor than it has relative to the robot. Until then it counts as being where it was when the task came.
"""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from swerve_executive.executive.executive import Executive
from swerve_executive.model.tasks import BASE_FRAME, ODOMETRY_FRAME
from swerve_executive.model.values import Pose
from swerve_executive.ros.common.frames import Frames
from swerve_executive.ros.inputs.frame_locator import FrameLocator, Location
from swerve_executive.ros.inputs.transform_tree import STATIC, Matrix, matrix

_LINGER = 5.0  # s for which a frame is still followed after its task, so that a repeated goal finds it averaged
_STANDING_RATIO = 2.0  # a frame stands still if it has moved this many times further relative to the robot


class Placement(NamedTuple):
    """How to give a message's poses to the executive: transformed by `matrix`, in the executive's frame `frame`."""

    frame: str
    matrix: Matrix


AS_ODOMETRY = Placement(ODOMETRY_FRAME, np.eye(4))


@dataclass
class _FollowedFrame:
    tilt: Matrix
    """From the tf frame into the level frame that the executive follows."""
    anchor: Location
    """Where the frame was when its task came."""
    needed_at: float
    stamp: float = -math.inf
    """Of its newest transform."""
    origin: Pose | None = None
    """What the executive was last told."""
    is_current: bool = True
    """Whether that is the newest transform, and not a place that is being kept."""


class TaskFrames:
    def __init__(self, executive: Executive, frames: Frames, locator: FrameLocator) -> None:
        self._executive, self._frames, self._locator = executive, frames, locator
        self._followed: dict[str, _FollowedFrame] = {}  # by the executive's names

    @property
    def follows_any(self) -> bool:
        return bool(self._followed)

    def place(self, frame: str, stamp: float, now: float) -> Placement | None:
        """Return the placement of a message with this frame and stamp, or None while /tf does not give one."""
        frames, settings, frame = self._frames, self._executive.config.node, frame.lstrip("/")
        if not frame or (frames.bare(frame) == settings.odom_frame_id and settings.enable_odom_tf):
            return AS_ODOMETRY
        if frames.bare(frame) == settings.base_frame_id:
            return Placement(ODOMETRY_FRAME, self._locator.base_at(stamp))
        frame = frames.odom if frames.bare(frame) == settings.odom_frame_id else frame
        if (location := self._locator.locate(frame, stamp)) is None:
            return None
        if location.is_bolted:
            return Placement(ODOMETRY_FRAME, location.in_odometry)
        name = f"/{frame}" if frame in (ODOMETRY_FRAME, BASE_FRAME) else frame
        if name not in self._followed or self.why_stale(name, now):
            self._follow(name, now, is_in_use=False)
        if self.why_stale(name, now):
            return None
        followed = self._followed[name]
        if location.in_base is None or followed.origin is None:
            return Placement(name, followed.tilt)
        if followed.is_current and followed.anchor.stamp < followed.stamp:  # it has been seen to stand still
            return Placement(name, followed.tilt)
        return Placement(name, np.linalg.inv(_matrix_of(followed.origin)) @ location.in_odometry)

    def update(self, in_use: Collection[str], later: Collection[str], now: float) -> None:
        """Call it before each tick, with the frames of the running or waiting tasks, and those of later steps."""
        for name in sorted({*in_use, *later, *self._followed} - {ODOMETRY_FRAME, BASE_FRAME}):
            self._follow(name, now, name in in_use)
            if (followed := self._followed.get(name)) is None:
                continue
            if name in in_use or name in later:
                followed.needed_at = now
            if name not in in_use and (abs(now - followed.needed_at) > _LINGER or self.why_stale(name, now)):
                del self._followed[name]
                self._executive.forget_frame(name)

    def why_stale(self, name: str, now: float) -> str:
        """Return why the executive's frame of this name cannot be driven in; "" if it can."""
        if name in (ODOMETRY_FRAME, BASE_FRAME):
            return ""
        if (followed := self._followed.get(name)) is None:
            return f"/tf does not tie {name.lstrip('/')} to {self._frames.base}"
        if not self._is_recent(followed.stamp, now):
            timeout = self._executive.config.node.transform_timeout
            return f"the transform to {name.lstrip('/')} is older than {timeout:g} s (transform_timeout)"
        return ""

    def is_known(self, frame: str, now: float) -> bool:
        """Return whether /tf has a recent transform to a frame, which need not be followed."""
        location = self._locator.locate(frame)
        return location is not None and self._is_recent(location.stamp, now)

    def robot_in(self, name: str) -> Pose:
        """Return the robot's pose in the executive's frame of this name."""
        robot, followed = self._locator.robot or Pose(), self._followed.get(name)
        if followed is None or followed.origin is None:
            return robot
        return _level_pose(np.linalg.inv(_matrix_of(followed.origin)) @ _matrix_of(robot))

    def _is_recent(self, stamp: float, now: float) -> bool:
        return stamp == STATIC or abs(now - stamp) <= self._executive.config.node.transform_timeout

    def _follow(self, name: str, now: float, is_in_use: bool) -> None:
        if (location := self._locator.locate(name.lstrip("/"))) is None:
            return
        if (followed := self._followed.get(name)) is None:
            tilt = np.linalg.inv(_matrix_of(_level_pose(location.in_odometry))) @ location.in_odometry
            followed = self._followed[name] = _FollowedFrame(tilt, location, now)
        if not is_in_use:
            followed.anchor = location
        followed.stamp = location.stamp
        followed.is_current = location.stamp == followed.anchor.stamp or _stands_still(followed.anchor, location)
        origin = _level_pose(location.in_odometry @ np.linalg.inv(followed.tilt))
        if followed.is_current and origin != followed.origin:
            followed.origin = origin
            self._executive.set_frame(name, origin, now)


def _stands_still(then: Location, now: Location) -> bool:
    """In the difference of two transforms, a radian counts about as much as a metre."""
    if then.in_base is None or now.in_base is None:
        return True
    over_floor, beside_robot = now.in_odometry - then.in_odometry, now.in_base - then.in_base
    return bool(np.linalg.norm(beside_robot) > _STANDING_RATIO * np.linalg.norm(over_floor))


def _level_pose(transform: Matrix) -> Pose:
    return Pose(float(transform[0, 3]), float(transform[1, 3]), math.atan2(transform[1, 0], transform[0, 0]))


def _matrix_of(pose: Pose) -> Matrix:
    return matrix(pose.x, pose.y, 0.0, 0.0, 0.0, pose.yaw)
