"""Gazebo Harmonic as a plant: headless, in lock-step, and with no ROS."""

from swerve_executive.simulation.gazebo.plant import GazeboPlant

__all__ = ["GazeboPlant"]
