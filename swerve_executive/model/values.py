"""The small immutable values that the package passes around, such as twists, poses and joint samples.

Units are SI. x is forward, y is left, and counter-clockwise is positive.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from swerve_executive.model.plain import Plain
from swerve_executive.model.quick_init import quick_init


@quick_init
@dataclass(frozen=True, slots=True)
class Twist(Plain):
    """The body's velocity: m/s, m/s and rad/s."""

    vx: float = 0.0
    """The forward speed (m/s)."""
    vy: float = 0.0
    """The speed to the left (m/s)."""
    wz: float = 0.0
    """The rate of turn (rad/s), counter-clockwise."""


@quick_init
@dataclass(frozen=True, slots=True)
class Pose(Plain):
    """Where the base is in the odometry frame. `z`, `roll` and `pitch` need an IMU's attitude.

    `yaw` counts whole turns: it does not wrap.
    """

    x: float = 0.0
    """The position along the frame's x axis (m)."""
    y: float = 0.0
    """The position along the frame's y axis (m)."""
    yaw: float = 0.0
    """The heading (rad), counter-clockwise from the frame's x axis."""
    z: float = 0.0
    """The height (m)."""
    roll: float = 0.0
    """The tilt about the base's x axis (rad). It is positive when the left side is higher."""
    pitch: float = 0.0
    """The tilt about the base's y axis (rad). It is positive when the front is lower."""


@dataclass(frozen=True, slots=True)
class ModuleState(Plain):
    """A module's signed speed (m/s) along its heading (rad), both in the base frame."""

    speed: float = 0.0
    """The speed over the ground (m/s). It is negative against the heading."""
    angle: float = 0.0
    """The heading (rad), counter-clockwise from the base's x axis."""


@dataclass(frozen=True, slots=True)
class ModulePosition(Plain):
    """The signed distance that a module has rolled (m), and its heading in the base frame (rad)."""

    distance: float = 0.0
    """The distance rolled (m). Rolling backward subtracts from it."""
    angle: float = 0.0
    """The heading (rad), counter-clockwise from the base's x axis."""


@dataclass(frozen=True, slots=True)
class Displacement(Plain):
    """A twist times the time that it was held: an arc, in m, m and rad."""

    dx: float = 0.0
    """The distance moved forward (m), along the arc."""
    dy: float = 0.0
    """The distance moved to the left (m), along the arc."""
    dyaw: float = 0.0
    """The angle turned (rad), counter-clockwise."""


@dataclass(frozen=True, slots=True)
class Acceleration(Plain):
    """The body's acceleration over the ground, along the base's axes: m/s², m/s² and rad/s²."""

    ax: float = 0.0
    """The forward acceleration (m/s²)."""
    ay: float = 0.0
    """The acceleration to the left (m/s²)."""
    alpha: float = 0.0
    """The angular acceleration (rad/s²), counter-clockwise."""


@dataclass(frozen=True, slots=True)
class ModuleAcceleration(Plain):
    """A module's acceleration over the ground: its size (m/s²) and its direction in the base frame (rad)."""

    acceleration: float = 0.0
    """The size of the acceleration (m/s²)."""
    angle: float = 0.0
    """Its direction (rad), counter-clockwise from the base's x axis."""


@quick_init
@dataclass(frozen=True, slots=True)
class JointSample(Plain):
    """Measured joints (rad, rad, rad/s), one entry per module in the order of `modules`.

    A stamp of zero means now, and a sample that is old or repeated is ignored. So are a free wheel's entries, which may
    be NaN. With neither wheel array, the executive has no odometry and does not monitor the wheels.
    """

    stamp: float
    """When the joints were measured (s), on the clock of `Executive.tick`."""
    steering_positions: Sequence[float]
    """The steering joints' positions (rad)."""
    wheel_positions: Sequence[float] | None = None
    """The wheel joints' positions (rad), or None if the wheels report only velocities."""
    wheel_velocities: Sequence[float] | None = None
    """The wheel joints' velocities (rad/s), or None if the wheels report only positions."""
    suspension_positions: Sequence[float] | None = None
    """For each of `suspensions`, the position of its `joint` (rad or m). Without them, the last ones stand."""

    def to_dict(self) -> dict[str, Any]:
        """A robot with no suspension has no key for it."""
        data = Plain.to_dict(self)
        if self.suspension_positions is None:
            del data["suspension_positions"]
        return data


@quick_init
@dataclass(frozen=True, slots=True)
class ImuSample(Plain):
    """A gyro's rate about the base's z (rad/s), and the base's attitude as (x, y, z, w)."""

    stamp: float
    """When the sample was measured (s), on the clock of `Executive.tick`."""
    yaw_rate: float | None = None
    """The rate of turn about the base's z axis (rad/s), or None if there is no gyro."""
    orientation: Sequence[float] | None = None
    """The base's attitude as a quaternion (x, y, z, w), or None if the IMU gives none."""


@quick_init
@dataclass(frozen=True, slots=True)
class Odometry(Plain):
    """What the measured joints, and the IMU if there is one, say of the motion."""

    pose: Pose = Pose()
    """The estimated pose of the base in the odometry frame (m and rad)."""
    twist: Twist = Twist()
    """The measured velocity in the base frame (m/s and rad/s)."""
    covariance: tuple[float, ...] = (0.0,) * 9
    """The covariance of the pose's x, y and yaw (m and rad), as a 3 × 3 matrix, row by row."""
    excluded: tuple[str, ...] = ()
    """The modules whose readings are left out, or were within the last second."""
    warning: str = ""
    """What is wrong with the inputs, in plain words; "" when nothing is."""
