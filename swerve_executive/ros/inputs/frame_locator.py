"""Finds where a tf frame lies in the odometry frame, from `/tf` and from the odometry's own recent poses."""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

from swerve_executive.model.attitude import quaternion
from swerve_executive.model.config import Config
from swerve_executive.model.values import Pose
from swerve_executive.ros.common.frames import Frames
from swerve_executive.ros.inputs.transform_tree import MEMORY, STATIC, Chain, Matrix, Sample, interpolate
from swerve_executive.ros.inputs.transforms import Transforms


class Location(NamedTuple):
    """A frame's place at one time."""

    stamp: float
    in_odometry: Matrix
    in_base: Matrix | None = None
    """None unless the frame hangs from the robot in the tf tree, as a camera does, or a marker that it sees."""
    is_bolted: bool = False
    """Whether only static transforms lie between the frame and the base."""


class FrameLocator:
    def __init__(self, transforms: Transforms, frames: Frames, config: Config) -> None:
        self._transforms, self._frames, self._owns_odometry_frame = transforms, frames, config.node.enable_odom_tf
        self._odometry: deque[Sample] = deque(maxlen=round(MEMORY * config.rate))
        self.robot: Pose | None = None
        """The odometry's newest pose."""

    def note_odometry(self, stamp: float, pose: Pose) -> None:
        while self._odometry and stamp <= self._odometry[-1].stamp:
            self._odometry.pop()
        self._odometry.append(Sample(stamp, (pose.x, pose.y, pose.z), quaternion(pose.roll, pose.pitch, pose.yaw)))
        self.robot = pose

    def forget_odometry(self) -> None:
        """Forget the recent poses, because the odometry has been moved."""
        self._odometry.clear()
        self.robot = None

    def base_at(self, stamp: float) -> Matrix:
        """Where the odometry had the base at this time. `robot` must not be None."""
        return interpolate(self._odometry, stamp)

    def locate(self, frame: str, stamp: float = STATIC) -> Location | None:
        """Return the frame's place at the stamp, or at the latest time before it at which all its links are known."""
        if not self._odometry:
            return None
        to_base = self._chain(frame, self._frames.base)
        is_carried = to_base is not None and to_base.hangs_from_target
        if self._owns_odometry_frame and not is_carried:
            if (direct := self._chain(frame, self._frames.odom)) is None:
                return None
            stamp = min(stamp, direct.newest)
            return Location(stamp, direct.at(stamp))
        if to_base is None:
            return None
        # Where a filter publishes the transform to the base, tf's odometry frame is not ours, so go by the base.
        stamp = min(stamp, to_base.newest, self._odometry[-1].stamp)
        in_base = to_base.at(stamp)
        return Location(stamp, self.base_at(stamp) @ in_base, in_base if is_carried else None, to_base.newest == STATIC)

    def _chain(self, frame: str, target: str) -> Chain | None:
        """A mission file serves every robot of a fleet, so a name may lack this robot's prefix."""
        names = dict.fromkeys([frame, self._frames.prefix + self._frames.bare(frame)])
        return next(filter(None, (self._transforms.chain(name, target) for name in names)), None)
