"""Stores the transforms of one tf topic, and interpolates the chain between two frames to a stamp."""

from __future__ import annotations

import bisect
import math
from collections import deque
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from tf2_msgs.msg import TFMessage

from swerve_executive.model.attitude import roll_pitch_yaw
from swerve_executive.ros.common.process import seconds_of

Matrix = NDArray[Any]
MEMORY = 2.0  # s for which a transform that is not static stays known
STATIC = math.inf  # the stamp of a static transform
_DEEPEST = 100  # frames in a chain: any longer is a loop
_FURTHEST = 1e7  # m; a transform that reaches further, or is not finite, is dropped


def matrix(x: float, y: float, z: float, roll: float, pitch: float, yaw: float) -> Matrix:
    """The homogeneous transform of a pose."""
    (cr, cp, cy), (sr, sp, sy) = np.cos([roll, pitch, yaw]), np.sin([roll, pitch, yaw])
    return np.array(
        [
            [cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr, x],
            [sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr, y],
            [-sp, cp * sr, cp * cr, z],
            [0.0, 0.0, 0.0, 1.0],
        ]
    )


class Sample(NamedTuple):
    """A frame's pose in its parent at one time."""

    stamp: float
    position: tuple[float, float, float]
    quaternion: tuple[float, ...]


def interpolate(samples: Sequence[Sample], stamp: float) -> Matrix:
    """The transform at a stamp. Outside the samples' times it is the nearest sample."""
    index = bisect.bisect_left(samples, stamp, key=lambda sample: sample.stamp)
    before, after = samples[max(index - 1, 0)], samples[min(index, len(samples) - 1)]
    share = 0.0 if before is after else (stamp - before.stamp) / (after.stamp - before.stamp)
    sign = math.copysign(1.0, sum(a * b for a, b in zip(before.quaternion, after.quaternion)))
    x, y, z = (a + share * (b - a) for a, b in zip(before.position, after.position))
    angles = roll_pitch_yaw([a + share * (sign * b - a) for a, b in zip(before.quaternion, after.quaternion)])
    return matrix(x, y, z, *(angles or (0.0, 0.0, 0.0)))


class Chain(NamedTuple):
    """The links from a frame up to its common ancestor with a target, and those from the target up to it."""

    from_frame: list[deque[Sample]]
    from_target: list[deque[Sample]]

    @property
    def newest(self) -> float:
        """The latest time at which every link is known; `STATIC` if all of them are static."""
        return min((link[-1].stamp for link in (*self.from_frame, *self.from_target)), default=STATIC)

    @property
    def hangs_from_target(self) -> bool:
        """Whether the frame descends from the target, or from a frame that is bolted to it."""
        return all(link[-1].stamp == STATIC for link in self.from_target)

    def at(self, stamp: float) -> Matrix:
        """The transform from the frame into the target."""
        frame, target = np.eye(4), np.eye(4)
        for link in self.from_frame:
            frame = interpolate(link, stamp) @ frame
        for link in self.from_target:
            target = interpolate(link, stamp) @ target
        return np.asarray(np.linalg.inv(target) @ frame)


class _Link(NamedTuple):
    parent: str
    heard: float
    samples: deque[Sample]


class TransformTree:
    """The frames of one topic and of its static twin."""

    def __init__(self) -> None:
        self._links: dict[str, _Link] = {}  # by the child's name

    def add(self, heard: float, message: TFMessage) -> None:
        """Store a message's transforms. `heard` is the time now, or `STATIC`.

        Localisers date their transforms ahead. Such a one counts from when it was heard, so that it takes effect at
        once, and so that a jump is not spread into steps that each look harmless.
        """
        for each in message.transforms:
            shift, turn = each.transform.translation, each.transform.rotation
            stamp = heard if heard == STATIC else min(seconds_of(each.header.stamp, heard), heard)
            sample = Sample(stamp, (shift.x, shift.y, shift.z), (turn.x, turn.y, turn.z, turn.w))
            if math.hypot(*sample.position) < _FURTHEST and 0.5 < math.hypot(*sample.quaternion) < 2.0:
                self._store(each.child_frame_id.lstrip("/"), each.header.frame_id.lstrip("/"), heard, sample)

    def chain(self, frame: str, target: str, now: float) -> Chain | None:
        """The links between two frames, or None if those that were heard lately do not tie them."""
        above_target = self._ancestors(target, now)
        for ancestor, links in self._ancestors(frame, now).items():
            if ancestor in above_target:
                return Chain(links, above_target[ancestor])
        return None

    def _store(self, child: str, parent: str, heard: float, sample: Sample) -> None:
        old = self._links.get(child)
        continues = old is not None and old.parent == parent and abs(sample.stamp - old.samples[-1].stamp) < MEMORY
        samples: deque[Sample] = old.samples if old is not None and continues else deque(maxlen=500)
        if samples and sample.stamp == samples[-1].stamp:
            samples.pop()
        if not samples or sample.stamp > samples[-1].stamp:
            samples.append(sample)
        self._links[child] = _Link(parent, heard, samples)

    def _ancestors(self, frame: str, now: float) -> dict[str, list[deque[Sample]]]:
        """The frame and each of its ancestors, nearest first, with the links that lead up to that one."""
        found: dict[str, list[deque[Sample]]] = {frame: []}
        for _ in range(_DEEPEST):
            link = self._links.get(frame)
            if link is None or link.parent in found or (link.heard != STATIC and abs(now - link.heard) > MEMORY):
                break
            found[link.parent], frame = [*found[frame], link.samples], link.parent
        return found
