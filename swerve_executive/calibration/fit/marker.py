"""Where the marker sits on the robot. The marker is whatever the true poses track, such as a lidar or a set of balls.

Its pose is never known exactly, so it is fitted too. Otherwise an offset of a few centimetres would be explained by
steering zeros of ten degrees: both move the point about which the robot seems to turn.
"""

from __future__ import annotations

import cmath
import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from swerve_executive.calibration.drive import Array, Drive, Series
from swerve_executive.calibration.fit.unknowns import ZERO_SIGMA
from swerve_executive.calibration.fit.wheel_odometry import Vectors
from swerve_executive.model.settings.robot import Module
from swerve_executive.model.values import Pose

_TRIP = 10.0  # m of straight driving, over which a wrong direction of travel is weighed against veering


def base_poses(position: Vectors, yaw: Array, marker: Pose) -> tuple[Vectors, Array]:
    """Convert positions and yaws of the marker into those of the base."""
    yaw = yaw - marker.yaw
    return position - complex(marker.x, marker.y) * np.exp(1j * yaw), yaw


def facing_forward(drive: Drive, marker_yaw: float) -> Drive:
    """Return the drive with the marker's known yaw (rad) on the base taken out of its true poses."""
    if not len(drive.poses):
        return drive
    return dataclasses.replace(drive, poses=Series(drive.poses.t, drive.poses.values - [0.0, 0.0, marker_yaw]))


def may_assume_forward(marker_yaw: float, given: Sequence[Module], corrected: Sequence[Module]) -> bool:
    """Decide whether to take the marker as facing forward, so that its apparent yaw goes into the steering zeros.

    If every wheel steers, a marker that is turned on the robot looks just like the same error in every zero. The zeros
    get the blame only if they are shown to be wrong anyway, and if the robot gains even where that blame is mistaken.
    So the yaw must be plausible as the mean of the zeros' errors, and it must move the end of a straight trip by less
    than half as much as the veering that `corrected` removes.
    """
    positions = np.array([complex(module.x, module.y) for module in given])
    arms = positions - positions.mean()
    errors = [
        cmath.rect(new.wheel.radius / old.wheel.radius, new.steering_zero - old.steering_zero)
        for old, new in zip(given, corrected)
    ]
    curvature = abs(np.vdot(arms, errors)) / np.sum(np.abs(arms) ** 2) / math.sqrt(2)  # RMS over all directions
    plausible = abs(marker_yaw) < 2.5 * ZERO_SIGMA / math.sqrt(len(given))
    return bool(plausible and abs(marker_yaw) * _TRIP < 0.5 * curvature * _TRIP**2 / 2)
