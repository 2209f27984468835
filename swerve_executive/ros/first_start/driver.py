"""Sends twists to the running node, as a planner would, for `calibration-drive`."""

from __future__ import annotations

import time
from collections.abc import Sequence

from geometry_msgs import msg as geometry
from std_msgs.msg import String

from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Phase
from swerve_executive.model.values import Twist
from swerve_executive.ros.common.process import LATCHED, RELIABLE
from swerve_executive.ros.first_start.link import PATIENCE, Link

_HALTED = (Phase.WAITING, Phase.FAULT, Phase.EMERGENCY_STOP, Phase.DISABLED)


class Driver:
    def __init__(self, link: Link, config: Config) -> None:
        """Raises `InputError` if no node is there."""
        self._link, self._stamped, self._phase = link, config.node.use_stamped_vel, ""
        kind = geometry.TwistStamped if self._stamped else geometry.Twist
        self._publisher = publisher = link.node.create_publisher(kind, "cmd_vel", RELIABLE)
        self._phases = link.node.create_subscription(
            String, f"{link.executive}/phase", self._receive, LATCHED
        ).topic_name
        if not link.spin(PATIENCE, lambda: self._phase and publisher.get_subscription_count()):
            raise InputError(
                f"no node listens to {publisher.topic_name} and publishes {self._phases}; start it, or give --node"
            )
        link.spin(PATIENCE, lambda: self._phase != Phase.WAITING)

    def drive(self, twists: Sequence[Twist], rate: float) -> str:
        """Send them, `rate` a second. Returns why it ended early, or ""."""
        self._link.stop = lambda: self._send(Twist())
        self._link.spin(0.1)
        began = time.monotonic()
        while (number := int((time.monotonic() - began) * rate)) < len(twists):
            if self._phase in _HALTED:  # going on later would start the rest of the drive from the wrong place
                return f"the drive ended early, as the node's phase is {self._phase}; its diagnostics say why"
            self._send(twists[number])
            self._link.spin(began + (number + 1) / rate - time.monotonic())
        return ""

    def _receive(self, message: String) -> None:
        self._phase = message.data

    def _send(self, twist: Twist) -> None:
        message = geometry.Twist(linear=geometry.Vector3(x=twist.vx, y=twist.vy), angular=geometry.Vector3(z=twist.wz))
        self._publisher.publish(geometry.TwistStamped(twist=message) if self._stamped else message)
