"""Where the robot is, from its measured joints."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from swerve_executive.model.config import Config
from swerve_executive.model.values import ImuSample, JointSample, Odometry, Pose, Twist


@dataclass
class OdometerState:
    pose: tuple[float, float, float] = (0.0, 0.0, 0.0)
    twist: tuple[float, float, float] = (0.0, 0.0, 0.0)
    stamp: float | None = None


class Odometer:
    """Integrates measured joints along arcs."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.state = OdometerState()
        rows = [row for m in config.modules for row in ((1.0, 0.0, -m.y), (0.0, 1.0, m.x))]
        self._fit = np.linalg.pinv(np.array(rows)).tolist()

    def set_pose(self, pose: Pose) -> None:
        self.state.pose = (pose.x, pose.y, pose.yaw)

    def update(self, now: float, joints: JointSample | None, imu: ImuSample | None = None) -> Odometry:
        state = self.state
        if joints is not None and joints.wheel_velocities is not None:
            vectors: list[float] = []
            for m, position, rate in zip(self.config.modules, joints.steering_positions, joints.wheel_velocities):
                speed, heading = m.tread_speed(rate, 0.0), m.heading(position)
                vectors += (speed * math.cos(heading), speed * math.sin(heading))
            vx, vy, wz = (sum(a * b for a, b in zip(row, vectors)) for row in self._fit)
            dt = 0.0 if state.stamp is None else min(max(joints.stamp - state.stamp, 0.0), 0.2)
            x, y, yaw = state.pose
            cos, sin = math.cos(yaw + wz * dt / 2), math.sin(yaw + wz * dt / 2)
            state.pose = (x + (vx * cos - vy * sin) * dt, y + (vx * sin + vy * cos) * dt, yaw + wz * dt)
            state.twist, state.stamp = (vx, vy, wz), joints.stamp
        return Odometry(Pose(*state.pose), Twist(*state.twist))
