"""Wraps a plant to impose a scenario's conditions on it, such as jammed modules, an IMU and a slope."""

from __future__ import annotations

import cmath
import dataclasses
import math
from collections.abc import Sequence
from typing import Protocol, runtime_checkable

from swerve_executive.files.conditions import Conditions
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.values import ImuSample, JointSample, Pose
from swerve_executive.simulation.plant import JointPlant, Plant
from swerve_executive.simulation.rigid import REST


@runtime_checkable
class _WithImu(Protocol):
    def imu(self, now: float) -> ImuSample: ...


class Rig:
    """Stands between the executive and a plant, and alters what passes as `conditions` say."""

    def __init__(self, config: Config, plant: Plant) -> None:
        self.plant, self.conditions = plant, Conditions()
        self.origin = Pose()
        """Where the plant started."""
        self._joints = [module.steering_joint for module in config.modules]
        self._last = plant.sample(0.0)
        zeros = [0.0] * len(config.modules)
        start = [min(max(0.0, module.steering.min_angle), module.steering.max_angle) for module in config.modules]
        self._commands: tuple[Sequence[float], Sequence[float]] = (start, zeros)
        self._commands = (self.steering, zeros)
        self._miscounted = [0.0] * len(config.modules)  # rad that each wheel's encoder has gained
        self._shortfall = self._height = 0.0  # m of x that slopes have turned into z

    @property
    def steering(self) -> Sequence[float]:
        """The steering positions last read; for a joint that reports nothing, its command."""
        read = dict(enumerate(self._last.steering_positions if self._last else ()))
        return [read[i] if math.isfinite(read.get(i, math.nan)) else sent for i, sent in enumerate(self._commands[0])]

    @property
    def pose(self) -> Pose:
        """The truth."""
        pose, origin = self._tilted(), self.origin
        if not (origin.x or origin.y or origin.yaw):
            return pose
        place = complex(origin.x, origin.y) + complex(pose.x, pose.y) * cmath.rect(1.0, origin.yaw)
        return dataclasses.replace(pose, x=place.real, y=place.imag, yaw=pose.yaw + origin.yaw)

    def _tilted(self) -> Pose:
        """The plant's floor is level, so a slope only tilts its motion: it adds no load."""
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
        if isinstance(self.plant, _WithImu) and not self.conditions.slope:
            return self.plant.imu(now)
        tilt, turn = -self.conditions.slope / 2, self.plant.pose.yaw / 2  # about y, then about the base's own z
        x, y = math.sin(tilt) * math.sin(turn), math.sin(tilt) * math.cos(turn)
        z, w = math.cos(tilt) * math.sin(turn), math.cos(tilt) * math.cos(turn)
        return ImuSample(now, self.plant.twist.wz, (x, y, z, w))

    def step(self, commands: tuple[Sequence[float], Sequence[float]] | None) -> None:
        """Let a tick pass with these steering and wheel commands, or with the last."""
        conditions, x = self.conditions, self.plant.pose.x
        self._commands = commands or self._commands
        if conditions.pushed != REST or conditions.steered_by_hand:
            self._push()
        else:
            self._drive(*self._commands)
        run = self.plant.pose.x - x
        self._shortfall += run * (1 - math.cos(conditions.slope))
        self._height += run * math.sin(conditions.slope)

    def _push(self) -> None:
        if not isinstance(self.plant, JointPlant):
            raise InputError("pushed and steered_by_hand need a built-in plant; use --plant ideal or lagging")
        held = {self._joints[i]: angle for i, angle in self.conditions.steered_by_hand.items()}
        self.plant.push(self.conditions.pushed, list(map(held.get, self._joints, self.plant.steering)))
        self._commands = (self.plant.steering, [0.0] * len(self._joints))

    def _drive(self, steering: Sequence[float], wheels: Sequence[float]) -> None:
        conditions = self.conditions
        if not conditions.power:
            steering, wheels = self.steering, [0.0] * len(wheels)
        elif conditions.jammed:
            stuck = {self._joints[i] for i in conditions.jammed}  # twin wheels jam together
            steering = [old if j in stuck else new for j, old, new in zip(self._joints, self.steering, steering)]
        self.plant.step(steering, wheels)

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
