"""The `swerve_executive` executable."""

from __future__ import annotations

import importlib.util
import sys


def main() -> int:
    if importlib.util.find_spec("rclpy") is None:
        print("the node needs ROS 2, and rclpy is not found; source your distribution's setup.bash", file=sys.stderr)
        return 2
    from swerve_executive.ros.common.process import run
    from swerve_executive.ros.node.executive_node import ExecutiveNode

    return run("swerve_executive", ExecutiveNode)
