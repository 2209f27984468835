"""Takes the rotation of each odometry step from the IMU, where the IMU has a valid reading."""

from __future__ import annotations

import math

from swerve_executive.model.attitude import roll_pitch_yaw
from swerve_executive.model.config import Config
from swerve_executive.model.odometry.stamps import stamp_or_now
from swerve_executive.model.odometry.state import OdometerState
from swerve_executive.model.values import ImuSample

TOP_RATE = 35.0  # rad/s: 2000°/s, the full scale of common gyros
YAW_JUMP = 0.1  # rad by which one sample's yaw may differ from what its rate foretold
RATE_SMOOTHING = 0.05  # s, for a rate that must be derived from the orientation
STILL = 0.002  # m/s: wheels no faster than this stand still
SETTLING = 0.5  # s of that before they are at rest, as a slow wheel may be between two counts
MISMATCH, MISMATCH_SHARE = 0.1, 0.25  # rad, and share of the turn, by which IMU and wheels may differ over a second

Attitude = tuple[float, float, float]


class Imu:
    """Every step turns as the wheels say, until an IMU sample corrects the turn since the sample before.

    So the two may come at any rates, and when the IMU falls silent there is nothing to switch and nothing to undo.
    """

    def __init__(self, config: Config) -> None:
        self._period, self._settings = 1 / config.rate, config.odometry

    def live(self, state: OdometerState) -> bool:
        return state.imu_stamp is not None and self._age(state) <= self._settings.imu_timeout

    def receive(self, state: OdometerState, now: float, sample: ImuSample) -> None:
        """Count the turn since the last sample."""
        rate = float(sample.yaw_rate) if sample.yaw_rate is not None and abs(sample.yaw_rate) <= TOP_RATE else None
        attitude = None if sample.orientation is None else roll_pitch_yaw(sample.orientation)
        if rate is None and attitude is None:
            state.notify("the IMU gives neither a usable rate nor a usable orientation")
            return
        stamp, timeout, live = stamp_or_now(sample.stamp, now), self._settings.imu_timeout, self.live(state)
        dt = math.inf if state.imu_stamp is None else stamp - state.imu_stamp
        if dt == 0 or (live and -timeout < dt < 0):
            return
        turn = self._turn_since(state, rate, attitude, dt) if live and 0 < dt <= timeout + self._period else None
        if turn is None:
            state.imu_joined = False
        else:
            state.imu_lead += turn
        if rate is None:
            rate = 0.0 if turn is None else (state.imu_rate * RATE_SMOOTHING + turn) / (RATE_SMOOTHING + dt)
        state.imu_stamp, state.imu_tick, state.imu_fresh = stamp, state.ticks, True
        state.imu_rate, state.imu_attitude = rate, attitude

    def turn(self, state: OdometerState, wheels: float, distance: float, dt: float) -> float:
        """The turn (rad) of a step in which the wheels turned the base by `wheels` and drove `distance` (m)."""
        state.settling = SETTLING if distance > STILL * dt else max(state.settling - dt, 0.0)
        turn = wheels
        if state.imu_fresh:
            beyond = state.imu_rate * self._lag(state)
            if state.imu_joined and not self.biased(state):
                turn = state.imu_lead + beyond
            state.imu_lead, state.imu_fresh, state.imu_joined = -beyond, False, True
        else:
            state.imu_lead -= wheels
        state.imu_mismatch = state.imu_mismatch / (1 + dt) + turn - wheels
        state.imu_turned = state.imu_turned / (1 + dt) + abs(turn)
        if abs(state.imu_mismatch) > MISMATCH + MISMATCH_SHARE * state.imu_turned:
            state.notify("the IMU and the wheels disagree on the turn; check the IMU's mounting and the wheels' grip")
        return turn

    def biased(self, state: OdometerState) -> bool:
        """Whether the robot is at rest, and all that the IMU reads is its own bias."""
        return not state.settling and abs(state.imu_rate) < self._settings.gyro_deadband

    def _age(self, state: OdometerState) -> float:
        return (state.ticks - state.imu_tick) * self._period

    def _lag(self, state: OdometerState) -> float:
        """Seconds from the IMU's stamp to the joints'; by the ticks, if the two have different clocks."""
        lag, timeout = (state.stamp or 0.0) - (state.imu_stamp or 0.0), self._settings.imu_timeout
        return lag if abs(lag) <= timeout else min(self._age(state), timeout)

    def _turn_since(
        self, state: OdometerState, rate: float | None, attitude: Attitude | None, dt: float
    ) -> float | None:
        """Radians about the base's own z; None if the two samples do not tell."""
        by_rate = None if rate is None else (rate + state.imu_rate) * dt / 2
        if attitude is None or state.imu_attitude is None:
            return by_rate
        last_roll, last_pitch, last_yaw = state.imu_attitude
        roll, pitch = (attitude[0] + last_roll) / 2, (attitude[1] + last_pitch) / 2
        turn = math.remainder(attitude[2] - last_yaw, math.tau) * math.cos(roll) * math.cos(pitch)
        turn -= (attitude[1] - last_pitch) * math.sin(roll)
        if abs(turn - (by_rate or 0.0)) > YAW_JUMP + (TOP_RATE / 2 * dt if by_rate is None else 0.0):
            state.notify("the IMU's yaw jumped")
            return by_rate
        return turn
