"""The parameters of odometry."""

from __future__ import annotations

from dataclasses import dataclass

from swerve_executive.model.parameter import parameter


@dataclass(frozen=True)
class OdometrySettings:
    """`odometry.*`."""

    source: str = parameter(
        str,
        "auto",
        "Which wheel readings to use. `auto` takes the pose from positions and the twist from velocities, "
        "and lets each stand in for the other.",
        choices=("auto", "position", "velocity"),
    )
    wheel_positions_wrap: bool = parameter(
        bool, False, "Whether wheel positions are meant to wrap once a turn. If not, a wrap is reported."
    )
    slip_ratio: float = parameter(
        float,
        0.05,
        "The residual of a healthy wheel, as a share of the distance driven.",
        low=1e-3,
        high=1.0,
        live=True,
    )
    slip_distance: float = parameter(
        float,
        0.01,
        "A wheel is left out once its residual is this far beyond `slip_ratio`. Keep it above one encoder count.",
        "m",
        low=1e-3,
        live=True,
    )
    wheel_noise: float = parameter(
        float,
        0.005,
        "The standard deviation of a wheel's error after one metre. It sets the covariance's least growth.",
        "m/√m",
        low=0.0,
        high=1.0,
        live=True,
    )
    twist_smoothing: float = parameter(
        float,
        0.05,
        "The time constant of the twist's filter, where the twist comes from positions.",
        "s",
        low=0.0,
        high=1.0,
        live=True,
    )
    gyro_noise: float = parameter(
        float,
        0.002,
        "The standard deviation of the IMU's yaw error after one second of driving.",
        "rad/√s",
        low=0.0,
        high=1.0,
        live=True,
    )
    gyro_deadband: float = parameter(
        float,
        0.02,
        "While the wheels stand still, a slower turn of the IMU is taken for its bias, and ignored.",
        "rad/s",
        low=0.0,
        high=1.0,
        live=True,
    )
    imu_timeout: float = parameter(
        float, 0.2, "The IMU counts as lost after this much silence.", "s", low=1e-3, high=10.0, live=True
    )
