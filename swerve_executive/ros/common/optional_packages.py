"""The launch files' check for ROS packages that `rosdep install` leaves off a robot, such as Gazebo's."""

from __future__ import annotations

import os

from ament_index_python.packages import get_packages_with_prefixes

from swerve_executive.model.errors import InputError


def require_packages(purpose: str, *packages: str) -> None:
    """Raise an `InputError` with the command that installs whichever of these ROS packages are missing."""
    installed = get_packages_with_prefixes()
    if missing := [package for package in packages if package not in installed]:
        distribution = os.environ.get("ROS_DISTRO", "$ROS_DISTRO")
        names = " ".join(f"ros-{distribution}-{package.replace('_', '-')}" for package in missing)
        raise InputError(f"{purpose} needs {' and '.join(missing)}; run `sudo apt install {names}`")
