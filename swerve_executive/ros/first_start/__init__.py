"""The ROS side of `first-start` and `calibration-drive`, which run in a terminal beside the robot's nodes."""

from swerve_executive.ros.first_start.driver import Driver
from swerve_executive.ros.first_start.joints import Joints
from swerve_executive.ros.first_start.link import Link

__all__ = ["Driver", "Joints", "Link"]
