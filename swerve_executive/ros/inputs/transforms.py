"""Looks up transforms between frames, from `/tf` and `/tf_static`.

It subscribes only for a while after each question, because those topics cost much CPU in Python.
"""

from __future__ import annotations

import functools
from typing import Any

from rclpy.qos import DurabilityPolicy, QoSProfile
from tf2_msgs.msg import TFMessage

from swerve_executive.ros.common.frames import tf_topics
from swerve_executive.ros.common.process import Process
from swerve_executive.ros.inputs.transform_tree import STATIC, Chain, Matrix, TransformTree

_LISTENING = 60.0  # s after the last question


class Transforms:
    def __init__(self, process: Process, static_only: bool = False) -> None:
        self._process, self._static_only = process, static_only
        self._trees: list[TransformTree] = []
        self._subscriptions: list[Any] = []
        self._asked = 0.0

    def chain(self, frame: str, target: str) -> Chain | None:
        """The links from a frame to the target; None if no topic has tied them yet."""
        self._asked = now = self._process.now()
        if not self._subscriptions:
            self._listen()
        return next(filter(None, (tree.chain(frame, target, now) for tree in self._trees)), None)

    def between(self, frame: str, target: str, stamp: float) -> Matrix | None:
        """The transform from a frame into the target, interpolated to the stamp."""
        chain = self.chain(frame, target)
        return None if chain is None else chain.at(stamp)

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
            add_static, add = functools.partial(tree.add, STATIC), functools.partial(self._receive, tree)
            self._subscriptions.append(node.create_subscription(TFMessage, f"{topic}_static", add_static, latched))
            if not self._static_only:
                self._subscriptions.append(node.create_subscription(TFMessage, topic, add, 100))

    def _receive(self, tree: TransformTree, message: TFMessage) -> None:
        tree.add(self._process.now(), message)
