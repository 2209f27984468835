"""Writes into the recording who sent each command, so that its report can say who stopped the robot."""

from __future__ import annotations

import math

from swerve_executive.executive.executive import Executive
from swerve_executive.ros.common.process import Process

_REFRESH = 1.0  # s between two look-ups of a topic's publishers


class SenderNotes:
    """ROS does not tell which node sent a message, so a sender is a topic with all of its publishers, or a service."""

    def __init__(self, process: Process, executive: Executive) -> None:
        self._process, self._executive = process, executive
        self._last = ("", -math.inf)  # the last topic, and when it was noted

    def note(self, topic: str, event: str = "") -> None:
        """Call it before a command. `topic` is a name such as cmd_vel or ~/cancel, or "" for the node itself."""
        now, node = self._process.now(), self._process.node
        repeated = topic == self._last[0] and abs(now - self._last[1]) < _REFRESH
        if (repeated and not event) or not self._executive.config.node.record_folder:
            return
        self._last, sender = (topic, now), "the node"
        if topic:
            name = node.resolve_topic_name(topic)
            publishers = sorted({each.node_name for each in node.get_publishers_info_by_topic(topic)})
            sender = f"{name} ({' or '.join(publishers)})" if publishers else name
        self._executive.note(sender, event)
