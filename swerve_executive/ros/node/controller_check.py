"""The comparison of our joints with those of the running ros2_control controllers."""

from __future__ import annotations

import functools
import math
import time
from typing import Any

from rcl_interfaces.msg import ParameterValue
from rcl_interfaces.srv import GetParameters
from rclpy.node import Node
from trajectory_msgs.msg import JointTrajectory

from swerve_executive.files.ros2_control import stop_timeout
from swerve_executive.model.config import Config
from swerve_executive.ros.guard.handover import guard_timeout
from swerve_executive.ros.outputs.joint_commands import Channel, channels

_AGAIN = 2.0  # s between questions: a controller may be loaded anew
_PATIENCE = 5.0  # s in which a controller that we can see must answer, before we go on without


class ControllerCheck:
    """The node that owns a command topic, if there is one. Its parameters say what it makes of our numbers."""

    def __init__(self, node: Node, channel: Channel, name: str) -> None:
        self.name, self._channel = name, channel
        self._client = node.create_client(GetParameters, f"{name}/get_parameters")
        self._by_name = channel.message_type is JointTrajectory
        self._interface_key = "command_interfaces" if self._by_name else "interface_name"
        self._times_out = self._by_name and channel.interface == "velocity"
        # One question each: a node that lacks one of the parameters asked for gives none of them.
        self._keys = ("joints", self._interface_key, *["cmd_timeout"] * self._times_out)
        self._answers: dict[str, list[ParameterValue]] = {}
        self._questions: list[Any] = []
        self._seen: float | None = None
        self._asked = -math.inf

    @property
    def awaited(self) -> bool:
        seen = self._seen
        return seen is not None and len(self._answers) < len(self._keys) and time.monotonic() < seen + _PATIENCE

    @property
    def compared(self) -> bool:
        return bool(self._texts("joints"))

    def poll(self) -> None:
        now = time.monotonic()
        if not self._client.service_is_ready():
            self._seen, self._answers, self._asked = None, {}, -math.inf
        elif now > self._asked + _AGAIN:
            self._seen, self._asked = self._seen or now, now
            for question in self._questions:
                self._client.remove_pending_request(question)
            self._questions = [self._client.call_async(GetParameters.Request(names=[key])) for key in self._keys]
            for key, question in zip(self._keys, self._questions):
                question.add_done_callback(functools.partial(self._receive, key))

    def mismatch(self) -> str:
        ours, interface = list(self._channel.joints), self._channel.interface
        joints, interfaces = self._texts("joints"), self._texts(self._interface_key)
        if joints and (sorted(joints) != sorted(ours) if self._by_name else joints != ours):
            return f"{self.name} has the joints [{', '.join(joints)}]; give it [{', '.join(ours)}]"
        if interfaces and interface not in interfaces:
            way_out = ", or change steering_interface" * self._channel.steers
            cure = f"set its {self._interface_key} to {interface}{way_out}"
            return f"{self.name} commands each joint's {interfaces[0]}; {cure}"
        return ""

    def warning(self, config: Config) -> str:
        """A trajectory controller is chosen for its timeout, which is off unless it is set."""
        for seconds in (value.double_value for value in self._answers.get("cmd_timeout", ())):
            if seconds <= guard_timeout(config):
                effect = "stop dead before the guard can brake" if seconds > 0 else "never stop if their commands cease"
                return f"the joints of {self.name} {effect}; set its cmd_timeout to {stop_timeout(config)}"
        return ""

    def _texts(self, key: str) -> list[str]:
        values = self._answers.get(key, ())
        return [text for value in values for text in (*value.string_array_value, value.string_value) if text]

    def _receive(self, key: str, question: Any) -> None:
        self._answers[key] = [value for value in question.result().values if value.type]


class ControllerChecks:
    def __init__(self, node: Node, config: Config, topics: list[str]) -> None:
        outputs = {True: config.node.steering_output, False: config.node.wheel_output}
        self._controllers = [
            ControllerCheck(node, channel, owner)
            for channel, topic in zip(channels(config), topics)
            if config.node.check_controllers and outputs[channel.steers] != "per_joint"
            if (owner := topic.rpartition("/")[0])
        ]
        self.mismatch = ""
        """Why no command may be sent; "" if they may."""

    @property
    def awaited(self) -> str:
        """The controllers that are there, and have yet to answer."""
        return ", ".join(controller.name for controller in self._controllers if controller.awaited)

    @property
    def summary(self) -> str:
        compared = ", ".join(controller.name for controller in self._controllers if controller.compared)
        return "differ" if self.mismatch else f"agree: {compared}" if compared else "not compared"

    def warnings(self, config: Config) -> list[str]:
        return [controller.warning(config) for controller in self._controllers]

    def poll(self) -> None:
        for controller in self._controllers:
            controller.poll()
        found = "; ".join(filter(None, (controller.mismatch() for controller in self._controllers)))
        self.mismatch = found and f"sending nothing, because a controller disagrees with the parameters: {found}"
