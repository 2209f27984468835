"""Where the robot is, from its measured joints and its IMU. Start reading at `odometer`."""

from swerve_executive.model.odometry.odometer import Odometer

__all__ = ["Odometer"]
