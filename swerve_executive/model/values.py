"""Small immutable values. Units are SI; x is forward, y left, and counter-clockwise positive."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Twist:
    """The body's velocity: m/s, m/s and rad/s."""

    vx: float = 0.0
    vy: float = 0.0
    wz: float = 0.0


@dataclass(frozen=True, slots=True)
class Pose:
    """Where the base is in the odometry frame. `z`, `roll` and `pitch` need an IMU's attitude."""

    x: float = 0.0
    y: float = 0.0
    yaw: float = 0.0
    z: float = 0.0
    roll: float = 0.0
    pitch: float = 0.0


@dataclass(frozen=True, slots=True)
class ModuleState:
    """A module's signed speed (m/s) along its heading (rad), both in the base frame."""

    speed: float = 0.0
    angle: float = 0.0


@dataclass(frozen=True, slots=True)
class JointSample:
    """Measured joints (rad, rad, rad/s), one entry per module in the order of `modules`."""

    stamp: float
    steering_positions: Sequence[float]
    wheel_positions: Sequence[float] | None = None
    wheel_velocities: Sequence[float] | None = None


@dataclass(frozen=True, slots=True)
class ImuSample:
    """A gyro's rate about the base's z (rad/s), and the base's attitude as (x, y, z, w)."""

    stamp: float
    yaw_rate: float | None = None
    orientation: Sequence[float] | None = None


@dataclass(frozen=True, slots=True)
class Odometry:
    """What the measured joints, and the IMU if there is one, say of the motion."""

    pose: Pose = Pose()
    twist: Twist = Twist()
    covariance: tuple[float, ...] = (0.0,) * 9
    """Of (x, y, yaw), row by row."""
    excluded: tuple[str, ...] = ()
    """The modules whose wheels disagree with the rest, and are left out."""
    warning: str = ""
    """What is wrong with the inputs, in plain words; "" when nothing is."""
