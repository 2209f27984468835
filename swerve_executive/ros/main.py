"""The entry points of the ROS executables. Each says in one line what to install if a library is missing."""

from __future__ import annotations

import importlib
import importlib.util
import sys

_ADVICE = {
    "rclpy": "the node needs ROS 2, and rclpy is not found; source your distribution's setup.bash",
    "serial": "the serial board needs pyserial; run `sudo apt install python3-serial`, or `pip install pyserial`",
}


def main() -> int:
    """Run the `swerve_executive` executable, and return its exit status."""
    if _report_missing("rclpy"):
        return 2
    from swerve_executive.ros.common.process import run
    from swerve_executive.ros.node.executive_node import ExecutiveNode

    return run("swerve_executive", ExecutiveNode)


def guard() -> int:
    """Run the `guard` executable."""
    return _run("guard", "rclpy")


def fake_robot() -> int:
    """Run the `fake_robot` executable."""
    return _run("fake_robot", "rclpy")


def serial_board() -> int:
    """Run the `serial_board` executable."""
    return _run("board", "rclpy", "serial")


def _run(package: str, *libraries: str) -> int:
    """Run the `main` of one of this folder's packages, if the libraries that it needs are installed."""
    if _report_missing(*libraries):
        return 2
    return int(importlib.import_module(f"{__package__}.{package}.main").main())


def _report_missing(*libraries: str) -> bool:
    """Print how to install the first library that is missing, and return whether there was one."""
    for library in libraries:
        if importlib.util.find_spec(library) is None:
            print(_ADVICE[library], file=sys.stderr)
            return True
    return False
