"""Gazebo Harmonic as a plant: headless, in lock-step, and with no ROS."""

from swerve_executive.simulation.gazebo.plant import GazeboPlant
from swerve_executive.simulation.gazebo.world import Ramp

__all__ = ["GazeboPlant", "Ramp"]
