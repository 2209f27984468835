"""The ROS connection of the interactive commands that move a real robot, such as `first-start`.

`Link` creates the node and runs its callbacks while the command waits. It also catches Ctrl-C and the other signals
that end or suspend a program, so that the robot is always sent a stop first.
"""

from __future__ import annotations

import signal
import time
from collections.abc import Callable

import rclpy
from rclpy.exceptions import InvalidNamespaceException
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions

from swerve_executive.model.errors import InputError

PATIENCE = 20.0  # s for ROS to find the other nodes
_ENDINGS = (signal.SIGINT, signal.SIGTERM, signal.SIGQUIT, signal.SIGHUP, signal.SIGTSTP)


class Link:
    def __init__(self, name: str, node: str) -> None:
        """`node` is the executive's full name. Topics are looked for in its namespace."""
        namespace, _, self.executive = node.rpartition("/")
        rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
        try:
            self.node = rclpy.create_node(name, namespace=namespace, start_parameter_services=False)
        except InvalidNamespaceException:
            rclpy.shutdown()
            raise InputError(f"--node is {node}; give a node's name, such as /robot1/swerve_executive") from None
        self.stop: Callable[[], None] = lambda: None
        """Sends the commands that stop the robot."""
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.node)
        self._spinning = self._ending = False
        self._handlers = {number: signal.signal(number, self._end) for number in _ENDINGS}

    def spin(self, seconds: float, until: Callable[[], object] = lambda: False) -> bool:
        """Run callbacks for so long. Returns whether `until` came true first."""
        end = time.monotonic() + seconds
        while not until():
            self._spinning = True
            self._executor.spin_once(timeout_sec=min(max(end - time.monotonic(), 0.0), 0.05))
            self._spinning = False
            if self._ending:
                raise KeyboardInterrupt
            if time.monotonic() >= end:
                return bool(until())
        return True

    def close(self) -> None:
        self._spinning = True  # so that a second Ctrl-C cannot cut the stop short
        for _ in range(5):
            self.stop()
            time.sleep(0.05)
        self._executor.shutdown()
        self.node.destroy_node()
        rclpy.try_shutdown()
        for number, handler in self._handlers.items():
            signal.signal(number, handler)

    def _end(self, *_: object) -> None:
        """An exception inside rclpy may be lost, so there it waits until the executor returns."""
        first, self._ending = not self._ending, True
        if first and not self._spinning:
            raise KeyboardInterrupt
