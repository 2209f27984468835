"""Advances the pose and its covariance by one odometry step.

Each wheel's error is modelled as a random walk in distance, and an IMU's yaw error as a random walk in time.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

from swerve_executive.model.attitude import upward
from swerve_executive.model.kinematics.rigid import chord
from swerve_executive.model.odometry.state import OdometerState

UPRIGHT = 0.1  # the cosine of the tilt beyond which the base has fallen over, and yaw means little


def move(state: OdometerState, linear: complex, turn: float, attitude: Sequence[float] | None) -> complex:
    """Follow an arc (m, rad) in the base's own plane. Returns the step seen from above, in the odometry frame.

    `attitude` gives the roll and pitch at its end. Without it the base stays on the plane that it is on.
    """
    x, y, yaw, z, roll, pitch = state.pose
    step = linear * chord(turn)
    if attitude or roll or pitch:
        up_x, up_y, up_z = upward(roll, pitch)
        z += step.real * up_x + step.imag * up_y
        step = complex(step.real * math.cos(pitch) - step.imag * math.sin(roll) * up_x, step.imag * math.cos(roll))
        tilt = attitude or _tilt_after(complex(up_x, up_y), up_z, turn)
        mid_roll, mid_pitch = (roll + tilt[0]) / 2, (pitch + tilt[1]) / 2
        upright = math.cos(mid_roll) * math.cos(mid_pitch)
        if upright > UPRIGHT:
            turn = (turn + (tilt[1] - pitch) * math.sin(mid_roll)) / upright
        roll, pitch = tilt[0], tilt[1]
    step *= cmath.rect(1.0, yaw)
    state.pose = (x + step.real, y + step.imag, yaw + turn, z, roll, pitch)
    return step


def _tilt_after(up: complex, up_z: float, turn: float) -> tuple[float, float]:
    """The roll and pitch after a turn about the base's own z."""
    up *= cmath.rect(1.0, -turn)
    return math.atan2(up.imag, up_z), math.atan2(-up.real, math.hypot(up.imag, up_z))


def spread(state: OdometerState, step: complex, centre: complex, variance: float, turn_variance: float) -> None:
    """P ← F·P·Fᵀ + Q, for a step (m, odometry frame).

    The point `centre` of the base moved with an error of `variance` (m²) along each axis, and the base turned about
    that point with an error of `turn_variance` (rad²).
    """
    xx, xy, xa, _, yy, ya, _, _, aa = state.covariance
    fx, fy = -step.imag, step.real  # how an old error of yaw moves this step
    lever = 0.5 * step - centre * cmath.rect(1.0, state.pose[2])
    qx, qy = -lever.imag, lever.real  # how the new one does
    xx += fx * (2.0 * xa + fx * aa) + qx * qx * turn_variance + variance
    yy += fy * (2.0 * ya + fy * aa) + qy * qy * turn_variance + variance
    xy += fx * ya + fy * (xa + fx * aa) + qx * qy * turn_variance
    xa += fx * aa + qx * turn_variance
    ya += fy * aa + qy * turn_variance
    state.covariance = (xx, xy, xa, xy, yy, ya, xa, ya, aa + turn_variance)
