"""Follows one topic of commands: who publishes on it, whether they are sending, and whether they are held.

A held topic is ignored until its senders have paused. That keeps a sender that never stopped from undoing a stop, be
it a cancel, a park, the guard's stop, or the end of an earlier run of the node.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import NamedTuple

from rclpy.node import Node

from swerve_executive.ros.inputs.sender_memory import SenderMemory

_LONGEST_GAP = 1.0  # s between the messages of a stream, however long the pause that releases a hold is
_MATCHING_TIME = 3.0  # s from the discovery of a publisher until its messages are sure to arrive
_NAV2_NODES = {"behavior_server", "collision_monitor", "controller_server", "docking_server", "following_server"}
_NAV2_NODES |= {"velocity_smoother"}


class Sender(NamedTuple):
    """One publisher."""

    identifier: str
    node_name: str
    message_type: str

    @property
    def is_nav2(self) -> bool:
        return self.node_name in _NAV2_NODES


class CommandTopic:
    """Time is counted in ticks, so that a node which hangs does not take that for its senders' silence."""

    def __init__(
        self, node: Node, name: str, memory: SenderMemory, pause: Callable[[], float], is_action: bool
    ) -> None:
        """`name` is the resolved name. `pause` gives the seconds of silence that count as having stopped."""
        self.is_action = is_action
        self.name, self._node, self._memory, self._pause = name, node, memory, pause
        self.senders: list[Sender] = []
        self.silence = math.inf
        """Seconds since the last message."""
        self._held_since = ""  # the event that the senders must pause after
        self._quiet = 0.0  # seconds of that pause so far
        self._matched_by = -math.inf  # on the steady clock; until then, silence may only be slow discovery

    @property
    def streaming(self) -> bool:
        """Whether messages are still coming."""
        return self.silence <= min(self._pause(), _LONGEST_GAP)

    @property
    def sender_names(self) -> str:
        """The nodes that may have sent a message. ROS does not tell which one did, and the others may be idle."""
        return " or ".join(sorted({sender.node_name for sender in self.senders})) or "a node that has gone"

    @property
    def held(self) -> str:
        """Why messages are ignored, and the way out; "" if they are obeyed."""
        return self._held_since and (
            f"ignoring {self.name}, because {self.sender_names} has not paused since {self._held_since}; "
            f"send a zero twist, or nothing for {self._pause():g} s"
        )

    def hold(self, since: str) -> None:
        """Ignore the topic until its senders pause. `since` names the event, such as "~/cancel"."""
        self._held_since, self._quiet = since, 0.0

    def hold_if_active(self, since: str) -> None:
        """Like `hold`, but the silence so far counts toward the pause."""
        if self.silence <= self._pause() and not self._held_since:
            self._held_since, self._quiet = since, self.silence

    def release(self) -> None:
        self._held_since = ""

    def note_message(self) -> None:
        """Call it for every message, before asking `held`."""
        if not self.streaming:
            self.find_senders()
        self.silence, self._quiet, self._matched_by = 0.0, 0.0, -math.inf

    def advance(self, seconds: float) -> None:
        """Call it with the time that each tick covers."""
        self.silence += seconds
        if self._held_since and time.monotonic() > self._matched_by:
            self._quiet += seconds
            if self._quiet > self._pause():
                self.release()

    def find_senders(self) -> None:
        """Ask the ROS graph for the publishers, and hold the topic if one of them has outlived an earlier node."""
        known = {sender.identifier for sender in self.senders}
        if self.is_action:  # its clients show in the graph as the subscribers to its feedback
            endpoints = self._node.get_subscriptions_info_by_topic(f"{self.name}/_action/feedback")
        else:
            endpoints = self._node.get_publishers_info_by_topic(self.name)
        self.senders = [Sender(bytes(each.endpoint_gid).hex(), each.node_name, each.topic_type) for each in endpoints]
        present = [sender.identifier for sender in self.senders]
        if any(self._memory.outlived_a_node(each) for each in present if each not in known):
            self.hold("this node was started again")
            self._matched_by = time.monotonic() + _MATCHING_TIME
        self._memory.remember(present)
