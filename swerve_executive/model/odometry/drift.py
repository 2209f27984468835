"""Detects that the wheels and the gyro keep disagreeing on the turn, as on a robot that needs calibrating.

Each stretch of driving is judged alone. A skid or a bump spoils one or two; wrong geometry spoils most of them.
"""

from __future__ import annotations

import math

from swerve_executive.model.odometry.state import OdometerState
from swerve_executive.model.settings.odometry import OdometrySettings

STRETCH = 1.0  # m that the wheels roll
STRIKES, MOST_STRIKES = 3, 6  # bad stretches less good ones: where the advice starts, and the most that are kept
SIGMAS = 2.0  # of the configured noise, within which a stretch is good
TURN_SHARE = 0.05  # of the turn, for a gyro's scale and for stamps that are a little out of step
BIAS_TIME, BIAS_MEMORY = 1.0, 10.0  # s at rest after which the gyro's bias is known, and over which it is averaged
BIAS_WANDER = 0.001  # rad/s by which a bias that is known may be wrong


def rest(state: OdometerState, dt: float) -> None:
    """Learn the gyro's bias from a robot that stands. It serves this judgement only, and never enters the pose."""
    if dt:
        state.bias_time = min(state.bias_time + dt, BIAS_MEMORY)
        state.bias += (state.imu_rate - state.bias) * dt / state.bias_time


def compare(
    state: OdometerState,
    settings: OdometrySettings,
    gyro: float,
    wheels: float,
    variance: float,
    rolled: float,
    dt: float,
) -> None:
    """Add a step of `rolled` metres, with the turn (rad) by each, and the variance that healthy wheels give it."""
    lead, turned, noise, distance, seconds = state.stretch
    lead, turned = lead + gyro - wheels, turned + abs(wheels)
    noise, distance, seconds = noise + variance + settings.gyro_noise**2 * dt, distance + rolled, seconds + dt
    state.stretch = (lead, turned, noise, distance, seconds)
    if distance < STRETCH:
        return
    state.stretch = (0.0, 0.0, 0.0, 0.0, 0.0)
    bias, doubt = (state.bias, BIAS_WANDER) if state.bias_time >= BIAS_TIME else (0.0, settings.gyro_deadband)
    lead = abs(lead - bias * seconds)
    if lead > SIGMAS * math.sqrt(noise) + TURN_SHARE * turned + doubt * seconds:
        state.strikes = min(state.strikes + 1, MOST_STRIKES)
        if state.strikes >= STRIKES and not state.advice:
            state.advice = (
                f"the wheels and the gyro keep disagreeing on the turn, by {math.degrees(lead / distance):.1f}° a "
                "metre; check imu_rpy, then record a drive and run swerve-executive calibrate"
            )
    else:
        state.strikes = max(state.strikes - 1, 0)
        state.advice = state.advice if state.strikes else ""
