"""The odometer's whole state as plain data, so that a restored copy continues bit for bit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from swerve_executive.model.suspension_ground import NO_STANCE, Stance

Readings = Sequence[float]
WheelMemory = tuple[float | None, float, float, float, float, float]
"""A wheel's last position (rad) and velocity (m/s); its credit, the metres taken from the velocity since the position
last changed; its pace, the last step over its time (m/s); and two sums of metres that fade over a second: the
position's lead over the velocity, and the distance rolled."""


@dataclass(slots=True)
class OdometerState:
    """Each part of the odometer writes its own group of fields."""

    ticks: int = 0
    notices: tuple[tuple[str, str, int], ...] = ()
    """Each one's text, the module that it leaves out or "", and the tick at which it was last true."""
    twist: tuple[float, float, float] = (0.0, 0.0, 0.0)
    twist_window: float = 0.0  # s of steps that `twist` averages

    # stamps
    stamp: float | None = None
    stamp_tick: int = 0  # when the stamp last changed
    sample_tick: int = 0  # when a sample was last used
    sample_now: float = 0.0
    sample: tuple[Readings, Readings | None, Readings | None] = ((), None, None)

    # encoders
    steering: Readings = ()
    wheels: tuple[WheelMemory, ...] = ()
    positions: Readings | None = None
    positions_work: bool = False  # a position has changed
    velocities_work: bool = False  # a velocity has differed from zero

    # slip
    left_out: tuple[int, ...] = ()  # rows, as in `kinematics.rolling`
    unexplained: Readings = ()  # m: each row's residual, summed since the wheels last agreed
    allowance: float = 0.0  # m of that sum which healthy wheels may have gathered
    travel: tuple[float, float] = (0.0, 0.0)  # m that the base has moved meanwhile
    excess_variance: float = 0.0  # m² a step that the residuals show beyond `wheel_noise`
    noise_steps: int = 0  # the steps that this averages

    # debt
    owed: tuple[float, ...] = ()

    # imu
    imu_stamp: float | None = None
    imu_tick: int = 0
    imu_rate: float = 0.0  # rad/s
    imu_attitude: tuple[float, float, float] | None = None
    imu_fresh: bool = False  # a sample has come since the last step
    imu_joined: bool = False  # `imu_lead` spans no gap
    imu_lead: float = 0.0  # rad by which the IMU, at its last stamp, is ahead of the pose
    imu_mismatch: float = 0.0  # rad by which it has lately turned more than the wheels
    imu_turned: float = 0.0  # rad that it has lately turned, either way
    settling: float = 0.0  # s until wheels that stand still count as at rest

    # drift
    stretch: tuple[float, float, float, float, float] = (0.0, 0.0, 0.0, 0.0, 0.0)
    """Sums over the stretch being driven: the gyro's lead (rad), the turn (rad), its variance, metres and seconds."""
    strikes: int = 0
    bias: float = 0.0  # rad/s that the gyro reads at rest
    bias_time: float = 0.0  # s that this averages
    advice: str = ""

    # suspension
    stance: Stance = NO_STANCE

    # pose
    pose: tuple[float, float, float, float, float, float] = (0.0,) * 6  # in the order of `Pose`
    covariance: tuple[float, ...] = (0.0,) * 9

    def notify(self, text: str, module: str = "") -> None:
        """Say that something is wrong in this tick; `module` is the one whose reading is left out for it."""
        notice = (text, module, self.ticks)
        if any(old[0] == text for old in self.notices):
            self.notices = tuple(notice if old[0] == text else old for old in self.notices)
        else:
            self.notices = (*self.notices, notice)
