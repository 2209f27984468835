"""Stands in for ament's index in the xacro process, so that `$(find PKG)` works without ROS or a build."""
