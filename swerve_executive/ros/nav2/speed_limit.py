"""Obeys Nav2's `speed_limit` topic, on which its speed filter announces the zones of the map."""

from __future__ import annotations

from nav2_msgs.msg import SpeedLimit

from swerve_executive.executive.executive import Executive
from swerve_executive.ros.common.process import RELIABLE, Process
from swerve_executive.ros.inputs.commands import CommandInputs


class SpeedLimitInput:
    def __init__(self, process: Process, executive: Executive, commands: CommandInputs) -> None:
        self._executive, self._commands = executive, commands
        self._limit: float | None = None
        self.problem = ""
        """Why the last message cannot be obeyed; "" if it can."""
        process.node.create_subscription(SpeedLimit, "speed_limit", self._receive, RELIABLE)

    def _receive(self, message: SpeedLimit) -> None:
        """As in Nav2, 0 means no limit. A limit that makes no sense holds the robot until the next one."""
        config, value = self._executive.config, message.speed_limit
        top_speed = min(config.body.max_linear_speed, *(module.wheel.max_speed for module in config.modules))
        self.problem, limit = "", None
        if not value >= 0.0:
            self.problem, limit = f"speed_limit is {value:g}, so the robot stands; send a speed, or 0 for none", 0.0
        elif value and not (message.percentage and value >= 100.0):
            limit = top_speed * value / 100.0 if message.percentage else value
        if limit != self._limit:
            self._limit = limit
            self._commands.notes.note("speed_limit", "a speed limit")
            self._executive.limit_speed(limit)
