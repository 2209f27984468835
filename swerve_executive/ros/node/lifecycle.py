"""Makes the node a lifecycle node when `managed` is set, and keeps its bond with Nav2's lifecycle manager.

The executive is enabled in the active state, and disabled in every other.
"""

from __future__ import annotations

import uuid
from collections.abc import Callable
from typing import Any

from rclpy.lifecycle import TransitionCallbackReturn

from swerve_executive.ros.common.process import RELIABLE, Process, stamp_of

_HEARTBEAT, _TIMEOUT = 0.1, 4.0  # s, as Nav2's own servers have them


class Bond:
    """Our half of the bond that Nav2's lifecycle manager wants from each node that it has activated.

    The heartbeats come from the executor that ticks, so a node that hangs breaks it.
    """

    def __init__(self, process: Process) -> None:
        self._process = process
        self._status: Any = None
        try:
            from bond.msg import Status
        except ImportError:
            process.log.warning("the package bond is missing; install it, or give Nav2's manager a bond_timeout of 0.0")
            return
        self._status = Status(id=process.node.get_name(), heartbeat_period=_HEARTBEAT, heartbeat_timeout=_TIMEOUT)
        self._publisher = process.node.create_publisher(Status, "bond", RELIABLE)
        process.every(_HEARTBEAT, lambda: self._publish() if self._status.active else None)

    def hold(self, active: bool) -> None:
        if self._status is not None and self._status.active != active:
            if active:
                self._status.instance_id = str(uuid.uuid4())
            self._status.active = active
            self._publish()

    def _publish(self) -> None:
        self._status.header.stamp = stamp_of(self._process.now())
        self._publisher.publish(self._status)


class Lifecycle:
    def __init__(self, process: Process, activate: Callable[[bool], None]) -> None:
        self._activate, self.bond = activate, Bond(process)
        node, known = process.node, list(process.node.services)
        node.manage(
            on_activate=lambda _: self._become(True),
            on_deactivate=lambda _: self._become(False),
            on_shutdown=lambda _: self._become(False),
        )
        process.contain(service for service in node.services if service not in known)  # rclpy raises on a bad request

    def _become(self, active: bool) -> Any:
        self._activate(active)
        self.bond.hold(active)
        return TransitionCallbackReturn.SUCCESS
