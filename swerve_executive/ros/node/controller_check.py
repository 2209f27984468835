"""Reads the parameters of the running ros2_control controllers, and has `controller_settings.py` judge them.

The node sends no joint command while a controller would misread it, ignore it, or keep it for ever.
"""

from __future__ import annotations

import math
import time
from typing import Any

from rcl_interfaces.msg import Parameter as ParameterMessage
from rcl_interfaces.srv import GetParameters, ListParameters
from rclpy.node import Node
from rclpy.parameter import Parameter

from swerve_executive.files.ros2_control import Side, all_sides
from swerve_executive.model.config import Config
from swerve_executive.ros.node import controller_settings
from swerve_executive.ros.outputs.joint_commands import channels

_POLL_PERIOD = 2.0  # s between two readings, because a controller may be loaded anew
_ANSWER_TIMEOUT = 5.0  # s in which a controller that is visible must answer, before the node goes on without


class ControllerCheck:
    """The check of one controller, which is the node whose name is the namespace of a command topic."""

    def __init__(self, node: Node, name: str, side: Side, config: Config) -> None:
        self.name, self._side, self._config = name, side, config
        self._list_client = node.create_client(ListParameters, f"{name}/list_parameters")
        self._get_client = node.create_client(GetParameters, f"{name}/get_parameters")
        self._settings: dict[str, Any] | None = None
        self._pending: tuple[Any, Any] | None = None  # a client, and its request that has no answer yet
        self._first_seen: float | None = None
        self._last_asked = -math.inf
        self.errors: list[str] = []
        self.warnings: list[str] = []

    @property
    def awaited(self) -> bool:
        """Whether the controller is there, and still has time for its first answer."""
        seen = self._first_seen
        return seen is not None and self._settings is None and time.monotonic() < seen + _ANSWER_TIMEOUT

    @property
    def compared(self) -> bool:
        """Whether the controller has said which joints it has."""
        return bool(self._settings and self._settings.get("joints"))

    def poll(self) -> None:
        """Ask again if it is time. The names come first, since a node that lacks one parameter asked for gives none."""
        now = time.monotonic()
        if not self._get_client.service_is_ready():
            self._first_seen, self._last_asked, self._settings = None, -math.inf, None
            self.errors, self.warnings = [], []
            return
        self._first_seen = self._first_seen or now
        if now > self._last_asked + _POLL_PERIOD and self._list_client.service_is_ready():
            self._last_asked = now
            self._ask(self._list_client, ListParameters.Request()).add_done_callback(self._receive_names)

    def _ask(self, client: Any, request: Any) -> Any:
        if self._pending is not None:
            self._pending[0].remove_pending_request(self._pending[1])
        self._pending = (client, client.call_async(request))
        return self._pending[1]

    def _receive_names(self, answer: Any) -> None:
        names = sorted(controller_settings.names_to_read(self._side).intersection(answer.result().result.names))
        request = self._ask(self._get_client, GetParameters.Request(names=names))
        request.add_done_callback(lambda done: self._receive_values(names, done.result().values))

    def _receive_values(self, names: list[str], values: list[Any]) -> None:
        read = [Parameter.from_parameter_msg(ParameterMessage(name=n, value=v)) for n, v in zip(names, values)]
        self._settings = {each.name: each.value for each in read if each.value is not None}
        facts = (self.name, self._settings, self._side, self._config)
        try:
            self.errors = list(controller_settings.errors(*facts))
            self.warnings = list(controller_settings.warnings(*facts))
        except (TypeError, ValueError):  # the same names with other types: this is some other kind of node
            self._settings, self.errors = {}, []
            self.warnings = [f"{self.name} is not checked, because its parameters are not those of ros2_control"]


class ControllerChecks:
    """The checks of the steering controller and the wheel controller."""

    def __init__(self, node: Node, config: Config, topics: list[str]) -> None:
        """`topics` are the command topics, after remapping."""
        steering, wheels = all_sides(config)
        self._checks = [
            ControllerCheck(node, owner, side, config)
            for channel, topic in zip(channels(config), topics)
            if (side := steering if channel.steers else wheels).output != "per_joint"
            if config.node.check_controllers and (owner := topic.rpartition("/")[0])
        ]

    @property
    def mismatch(self) -> str:
        """Why no command may be sent; "" if they may."""
        found = "; ".join(error for check in self._checks for error in check.errors)
        return found and f"sending nothing, because a controller disagrees with the parameters: {found}"

    @property
    def warnings(self) -> list[str]:
        return [warning for check in self._checks for warning in check.warnings]

    @property
    def awaited(self) -> str:
        """The names of the controllers that are there, and have yet to answer."""
        return ", ".join(check.name for check in self._checks if check.awaited)

    @property
    def summary(self) -> str:
        """The verdict in a few words, for diagnostics."""
        compared = ", ".join(check.name for check in self._checks if check.compared)
        return "differ" if self.mismatch else f"agree: {compared}" if compared else "not compared"

    def poll(self) -> None:
        for check in self._checks:
            check.poll()
