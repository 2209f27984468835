"""Attitudes: quaternions as (x, y, z, w), and roll, pitch and yaw about the fixed x, y and z axes (REP 103)."""

from __future__ import annotations

import math
from collections.abc import Sequence

from swerve_executive.model.values import ImuSample

Quaternion = tuple[float, float, float, float]


def quaternion(roll: float, pitch: float, yaw: float) -> Quaternion:
    """The unit quaternion of an attitude in radians."""
    cr, sr = math.cos(roll / 2), math.sin(roll / 2)
    cp, sp = math.cos(pitch / 2), math.sin(pitch / 2)
    cy, sy = math.cos(yaw / 2), math.sin(yaw / 2)
    return (
        sr * cp * cy - cr * sp * sy,
        cr * sp * cy + sr * cp * sy,
        cr * cp * sy - sr * sp * cy,
        cr * cp * cy + sr * sp * sy,
    )


def roll_pitch_yaw(orientation: Sequence[float]) -> tuple[float, float, float] | None:
    """The attitude in radians; None for what is no rotation, such as the zeros of an empty message."""
    if len(orientation) != 4:
        return None
    x, y, z, w = map(float, orientation)
    size = x * x + y * y + z * z + w * w
    if not 0.5 < size < 2.0:
        return None
    return (
        math.atan2(2 * (w * x + y * z), size - 2 * (x * x + y * y)),
        math.asin(min(max(2 * (w * y - z * x) / size, -1.0), 1.0)),
        math.atan2(2 * (w * z + x * y), size - 2 * (y * y + z * z)),
    )


def upward(roll: float, pitch: float) -> tuple[float, float, float]:
    """The unit vector that points up, in a frame with this tilt."""
    return -math.sin(pitch), math.sin(roll) * math.cos(pitch), math.cos(roll) * math.cos(pitch)


def tilt_on(slope: float, yaw: float) -> tuple[float, float]:
    """The roll and pitch on a slope, when turned by `yaw` from facing uphill."""
    return math.atan2(-math.sin(slope) * math.sin(yaw), math.cos(slope)), -math.asin(math.sin(slope) * math.cos(yaw))


def imu_sample(
    stamp: float,
    angular_velocity: Sequence[float] | None,
    orientation: Sequence[float] | None,
    mounting: Sequence[float] = (0.0, 0.0, 0.0),
) -> ImuSample:
    """What an IMU says of the base. `mounting` is the IMU's roll, pitch and yaw in the base frame."""
    roll, pitch, yaw = mounting
    rate = None
    if angular_velocity is not None:
        # A one-axis gyro may fill its other axes with NaN.
        rate = sum(up * w for up, w in zip(upward(roll, pitch), angular_velocity) if abs(up) > 1e-9)
    if orientation is not None:
        x, y, z, w = quaternion(roll, pitch, yaw)
        orientation = product(orientation, (-x, -y, -z, w))
    return ImuSample(stamp, rate, orientation)


def product(first: Sequence[float], second: Sequence[float]) -> Quaternion:
    """The rotation `second`, then `first`."""
    (ax, ay, az, aw), (bx, by, bz, bw) = first, second
    return (
        aw * bx + ax * bw + ay * bz - az * by,
        aw * by - ax * bz + ay * bw + az * bx,
        aw * bz + ax * by - ay * bx + az * bw,
        aw * bw - ax * bx - ay * by - az * bz,
    )
