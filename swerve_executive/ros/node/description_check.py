"""Compares the parameters with the URDF on `robot_description`, and blocks motion if they differ dangerously."""

from __future__ import annotations

import time

from std_msgs.msg import String

from swerve_executive.files.urdf import compare, parse_urdf
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.ros.common.process import LATCHED, Process

_PATIENCE = 5.0  # s from the start, in which a publisher that we can see must deliver


class DescriptionCheck:
    """Each description that comes replaces the verdict on the one before."""

    def __init__(self, process: Process, config: Config) -> None:
        self._process, self._config = process, config
        self.summary = "not compared"
        self.warning = self.mismatch = ""
        self._topic = ""
        self._deadline = time.monotonic() + _PATIENCE
        if config.node.check_robot_description:
            self._topic = process.node.create_subscription(
                String, "robot_description", self._receive, LATCHED
            ).topic_name

    def why_motion_is_blocked(self) -> str:
        """Why the robot may not move; "" if it may."""
        if self._topic and time.monotonic() < self._deadline and self._process.node.count_publishers(self._topic):
            return "waiting for robot_description, to compare it with the parameters"
        return self.mismatch

    def _receive(self, message: String) -> None:
        self._deadline = 0.0
        try:
            found = compare(self._config, parse_urdf(message.data))
        except InputError as error:
            self.summary, self.warning = "not compared", str(error)
            return
        self.summary = "differs" if found else "agrees"
        self.warning = "; ".join(str(each) for each in found if not each.forbids_motion)
        self.mismatch = "; ".join(str(each) for each in found if each.forbids_motion)
        if self.mismatch:
            self.mismatch = f"not moving, because the parameters disagree with robot_description: {self.mismatch}"
