"""A subscription that takes the type and the quality of service of each of its publishers.

It serves topics such as an emergency stop, on which a single latched or best-effort message must not be missed.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from rclpy.exceptions import InvalidTopicNameException
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from swerve_executive.model.errors import InputError


class AdaptiveSubscription:
    """No single quality of service gets both a latched message and a best-effort one, so it takes each one offered."""

    def __init__(self, node: Node, topic: str, kinds: Sequence[Any], hear: Callable[[Any], None]) -> None:
        """`kinds` are the types of std_msgs that it takes, and `hear` gets their `data`."""
        self._node, self._receive, self._name = node, hear, topic
        self._kinds = {f"std_msgs/msg/{kind.__name__}": kind for kind in kinds}
        self._taken: set[tuple[str, bool, bool]] = set()
        self.problem = ""
        try:
            self.topic: str = node.resolve_topic_name(topic)
        except (InvalidTopicNameException, RuntimeError, ValueError):
            raise InputError(f"{topic!r} cannot be a topic; use letters, digits, underscores and slashes") from None
        if len(kinds) == 1:
            for reliable in (True, False):  # a reliable one holds back all that follows a lost message, for seconds
                self._subscribe(*self._kinds, reliable=reliable, latched=False)

    def poll(self) -> None:
        """Subscribe to whatever publisher is new."""
        self.problem = ""
        for publisher in self._node.get_publishers_info_by_topic(self.topic):
            kind, offered = publisher.topic_type, publisher.qos_profile
            usable = [taken[0] for taken in self._taken] or list(self._kinds)  # a process has one type for a topic
            if kind in usable:
                reliable = offered.reliability == ReliabilityPolicy.RELIABLE
                self._subscribe(kind, reliable=reliable, latched=offered.durability == DurabilityPolicy.TRANSIENT_LOCAL)
            else:
                names = ", ".join(dict.fromkeys(name.replace("/msg", "") for name in usable))
                self.problem = f"{publisher.node_name} publishes {kind} on {self.topic}, which takes {names}"

    def _subscribe(self, kind: str, *, reliable: bool, latched: bool) -> None:
        if (kind, reliable, latched) not in self._taken:
            self._taken.add((kind, reliable, latched))
            quality = QoSProfile(
                depth=10,
                reliability=ReliabilityPolicy.RELIABLE if reliable else ReliabilityPolicy.BEST_EFFORT,
                durability=DurabilityPolicy.TRANSIENT_LOCAL if latched else DurabilityPolicy.VOLATILE,
            )
            self._node.create_subscription(
                self._kinds[kind], self._name, lambda each: self._receive(each.data), quality
            )
