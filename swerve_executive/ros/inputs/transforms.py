"""Looks up transforms between frames, from `/tf` and `/tf_static`.

It subscribes only for a while after each question, because those topics cost much CPU in Python.
"""

from __future__ import annotations

import functools
import math
from collections import deque
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rclpy.qos import DurabilityPolicy, QoSProfile
from tf2_msgs.msg import TFMessage

from swerve_executive.model.attitude import roll_pitch_yaw
from swerve_executive.ros.common.frames import tf_topics
from swerve_executive.ros.common.process import Process, seconds_of

Matrix = NDArray[Any]
MEMORY = 2.0  # s for which a transform that is not static stays known
_LISTENING = 60.0  # s after the last question
_DEEPEST = 100  # frames in a chain: any longer is a loop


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


class TransformTree:
    """The frames of one topic and of its static twin."""

    def __init__(self) -> None:
        self._links: dict[str, deque[tuple[float, Any]]] = {}  # for each child: when it was heard, and its message

    def add(self, heard: float, message: TFMessage) -> None:
        for link in message.transforms:
            history = self._links.setdefault(link.child_frame_id.lstrip("/"), deque(maxlen=500))
            if heard == math.inf:
                history.clear()
            history.append((heard, link))

    def upward(self, frame: str, stamp: float, now: float) -> Iterator[tuple[str, Matrix]]:
        """The frame and each of its ancestors, with the transform into that one, as it was nearest to `stamp`."""
        into: Matrix = np.eye(4)
        for _ in range(_DEEPEST):
            yield frame, into
            known = [
                link for heard, link in self._links.get(frame, ()) if heard == math.inf or abs(now - heard) < MEMORY
            ]
            if not known:
                return
            link = min(reversed(known), key=lambda each: abs(seconds_of(each.header.stamp, stamp) - stamp))
            shift, turn = link.transform.translation, link.transform.rotation
            angles = roll_pitch_yaw((turn.x, turn.y, turn.z, turn.w))
            if angles is None:
                return
            frame, into = link.header.frame_id.lstrip("/"), matrix(shift.x, shift.y, shift.z, *angles) @ into


class Transforms:
    def __init__(self, process: Process, static_only: bool = False) -> None:
        self._process, self._static_only = process, static_only
        self._trees: list[TransformTree] = []
        self._subscriptions: list[Any] = []
        self._asked = 0.0

    def between(self, frame: str, target: str, stamp: float, own: tuple[str, str, Matrix] | None) -> Matrix | None:
        """The transform from a frame into the target; None if no topic has tied them yet.

        `own` is a link that is known without the topics: its child, its parent, and the transform.
        """
        self._asked = now = self._process.now()
        if not self._subscriptions:
            self._listen()
        for tree in self._trees:
            ancestors = dict(tree.upward(target, stamp, now))
            if own is not None and own[1] == target:
                ancestors[own[0]] = np.linalg.inv(own[2])
            for ancestor, into in tree.upward(frame, stamp, now):
                if ancestor in ancestors:
                    found: Matrix = np.linalg.inv(ancestors[ancestor]) @ into
                    return found
        return None

    def poll(self) -> None:
        if self._subscriptions and abs(self._process.now() - self._asked) > _LISTENING:
            for subscription in self._subscriptions:
                self._process.node.destroy_subscription(subscription)
            self._trees, self._subscriptions = [], []

    def _listen(self) -> None:
        node, latched = self._process.node, QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        for topic in tf_topics(node):
            tree = TransformTree()
            self._trees.append(tree)
            add_static, add = functools.partial(tree.add, math.inf), functools.partial(self._receive, tree)
            self._subscriptions.append(node.create_subscription(TFMessage, f"{topic}_static", add_static, latched))
            if not self._static_only:
                self._subscriptions.append(node.create_subscription(TFMessage, topic, add, 100))

    def _receive(self, tree: TransformTree, message: TFMessage) -> None:
        tree.add(self._process.now(), message)
