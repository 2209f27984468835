"""Any plant under a scenario's conditions: faults, an IMU and a slope."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence

from swerve_executive.files.conditions import Conditions
from swerve_executive.model.config import Config
from swerve_executive.model.values import ImuSample, JointSample, Pose
from swerve_executive.simulation.plant import Plant


class Rig:
    """Stands between the executive and a plant, and alters what passes as `conditions` say."""

    def __init__(self, config: Config, plant: Plant) -> None:
        self.plant, self.conditions = plant, Conditions()
        self._joints = [module.steering_joint for module in config.modules]
        self._last = plant.sample(0.0)
        self._miscounted = [0.0] * len(config.modules)  # rad that each wheel's encoder has gained
        self._shortfall = self._height = 0.0  # m of x that slopes have turned into z

    @property
    def steering(self) -> Sequence[float]:
        """The steering positions last read."""
        return self._last.steering_positions if self._last else [0.0] * len(self._joints)

    @property
    def pose(self) -> Pose:
        """The truth. The plant's floor is level, so a slope only tilts its motion: it adds no load."""
        level, slope = self.plant.pose, self.conditions.slope
        if not (slope or self._shortfall):
            return level
        cos, sin = math.cos(level.yaw), math.sin(level.yaw)
        return Pose(
            x=level.x - self._shortfall,
            y=level.y,
            z=self._height,
            roll=math.atan2(-math.sin(slope) * sin, math.cos(slope)),
            pitch=-math.asin(math.sin(slope) * cos),
            yaw=level.yaw + math.remainder(math.atan2(sin, math.cos(slope) * cos) - level.yaw, math.tau),
        )

    def sample(self, now: float) -> JointSample | None:
        before, sample = self._last, self.plant.sample(now)
        if sample is None:
            return None
        self._last, conditions = sample, self.conditions
        if conditions.wheel_scale or conditions.wheel_shift or any(self._miscounted):
            sample = self._misread(before or sample, sample)
        return sample if conditions.joint_states else None

    def imu(self, now: float) -> ImuSample | None:
        if not self.conditions.imu:
            return None
        tilt, turn = -self.conditions.slope / 2, self.plant.pose.yaw / 2  # about y, then about the base's own z
        x, y = math.sin(tilt) * math.sin(turn), math.sin(tilt) * math.cos(turn)
        z, w = math.cos(tilt) * math.sin(turn), math.cos(tilt) * math.cos(turn)
        return ImuSample(now, self.plant.twist.wz, (x, y, z, w))

    def step(self, steering: Sequence[float], wheels: Sequence[float]) -> None:
        conditions, x = self.conditions, self.plant.pose.x
        if not conditions.power:
            steering, wheels = self.steering, [0.0] * len(wheels)
        elif conditions.jammed:
            stuck = {self._joints[i] for i in conditions.jammed}  # twin wheels jam together
            steering = [old if j in stuck else new for j, old, new in zip(self._joints, self.steering, steering)]
        self.plant.step(steering, wheels)
        run = self.plant.pose.x - x
        self._shortfall += run * (1 - math.cos(conditions.slope))
        self._height += run * math.sin(conditions.slope)

    def _misread(self, before: JointSample, sample: JointSample) -> JointSample:
        scales = [self.conditions.wheel_scale.get(i, 1.0) for i in range(len(self._joints))]
        positions, velocities = sample.wheel_positions, sample.wheel_velocities
        if positions is not None:
            for i, (old, new) in enumerate(zip(before.wheel_positions or positions, positions)):
                self._miscounted[i] += (new - old) * (scales[i] - 1)
            shifts = self.conditions.wheel_shift
            positions = tuple(p + self._miscounted[i] + shifts.get(i, 0.0) for i, p in enumerate(positions))
        if velocities is not None:
            velocities = tuple(velocity * scale for velocity, scale in zip(velocities, scales))
        return dataclasses.replace(sample, wheel_positions=positions, wheel_velocities=velocities)
