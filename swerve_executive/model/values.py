"""Small immutable values. Units are SI; x is forward, y left, and counter-clockwise positive."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from swerve_executive.model.plain import Plain


@dataclass(frozen=True, slots=True)
class Twist(Plain):
    """The body's velocity: m/s, m/s and rad/s."""

    vx: float = 0.0
    vy: float = 0.0
    wz: float = 0.0


@dataclass(frozen=True, slots=True)
class Pose(Plain):
    """Where the base is in the odometry frame. `z`, `roll` and `pitch` need an IMU's attitude.

    `yaw` counts whole turns: it does not wrap.
    """

    x: float = 0.0
    y: float = 0.0
    yaw: float = 0.0
    z: float = 0.0
    roll: float = 0.0
    pitch: float = 0.0


@dataclass(frozen=True, slots=True)
class ModuleState(Plain):
    """A module's signed speed (m/s) along its heading (rad), both in the base frame."""

    speed: float = 0.0
    angle: float = 0.0


@dataclass(frozen=True, slots=True)
class ModulePosition(Plain):
    """The signed distance that a module has rolled (m), and its heading in the base frame (rad)."""

    distance: float = 0.0
    angle: float = 0.0


@dataclass(frozen=True, slots=True)
class Displacement(Plain):
    """A twist times the time that it was held: an arc, in m, m and rad."""

    dx: float = 0.0
    dy: float = 0.0
    dyaw: float = 0.0


@dataclass(frozen=True, slots=True)
class Acceleration(Plain):
    """The body's acceleration over the ground, along the base's axes: m/s², m/s² and rad/s²."""

    ax: float = 0.0
    ay: float = 0.0
    alpha: float = 0.0


@dataclass(frozen=True, slots=True)
class ModuleAcceleration(Plain):
    """A module's acceleration over the ground: its size (m/s²) and its direction in the base frame (rad)."""

    acceleration: float = 0.0
    angle: float = 0.0


@dataclass(frozen=True, slots=True)
class JointSample(Plain):
    """Measured joints (rad, rad, rad/s), one entry per module in the order of `modules`.

    A stamp of zero means now, and a sample that is old or repeated is ignored. So are a free wheel's entries, which may
    be NaN. With neither wheel array, the executive has no odometry and does not monitor the wheels.
    """

    stamp: float
    steering_positions: Sequence[float]
    wheel_positions: Sequence[float] | None = None
    wheel_velocities: Sequence[float] | None = None
    suspension_positions: Sequence[float] | None = None
    """For each of `suspensions`, the position of its `joint` (rad or m). Without them, the last ones stand."""

    def to_dict(self) -> dict[str, Any]:
        """A robot with no suspension has no key for it."""
        data = Plain.to_dict(self)
        if self.suspension_positions is None:
            del data["suspension_positions"]
        return data


@dataclass(frozen=True, slots=True)
class ImuSample(Plain):
    """A gyro's rate about the base's z (rad/s), and the base's attitude as (x, y, z, w)."""

    stamp: float
    yaw_rate: float | None = None
    orientation: Sequence[float] | None = None


@dataclass(frozen=True, slots=True)
class Odometry(Plain):
    """What the measured joints, and the IMU if there is one, say of the motion."""

    pose: Pose = Pose()
    twist: Twist = Twist()
    covariance: tuple[float, ...] = (0.0,) * 9
    """Of (x, y, yaw), row by row."""
    excluded: tuple[str, ...] = ()
    """The modules whose readings are left out, or were within the last second."""
    warning: str = ""
    """What is wrong with the inputs, in plain words; "" when nothing is."""
