"""The controller that most swerve robots start with, as a yardstick: it runs wherever an `Executive` does."""

from __future__ import annotations

import math

from swerve_executive.model.commands import Align, Drive
from swerve_executive.model.config import Config
from swerve_executive.model.odometry import Odometer
from swerve_executive.model.output import Output, Phase, State
from swerve_executive.model.settings.robot import Module
from swerve_executive.model.values import ImuSample, JointSample, Twist
from swerve_executive.simulation.runner import in_base_frame

_STILL = 1e-6  # m/s: a slower module keeps its heading


class Plain:
    """Inverse kinematics, the flip, and each joint slewing at its own limit. It handles no fault and no timeout.

    With `cosine`, a wheel's goal is scaled by the cosine of its steering error, as WPILib advises.
    """

    def __init__(self, config: Config, cosine: bool = False) -> None:
        self.config, self._cosine, self._goal, self._rolling = config, cosine, Twist(), True
        self._odometer = Odometer(config)
        self._modules: list[_SlewingModule] = []

    def command(self, command: Twist | Drive | Align, now: float) -> None:
        self._rolling = not isinstance(command, Align)
        self._goal = in_base_frame(command, yaw=0.0) if self._rolling else command.twist

    def tick(self, now: float, joints: JointSample, imu: ImuSample | None = None) -> Output:
        modules, goal = self.config.modules, self._goal
        self._modules = self._modules or [
            _SlewingModule(module, position, 1 / self.config.rate, self._cosine)
            for module, position in zip(modules, joints.steering_positions)
        ]
        vectors = [(goal.vx - goal.wz * module.y, goal.vy + goal.wz * module.x) for module in modules]
        excess = max(1.0, *(math.hypot(*v) / module.wheel.max_speed for v, module in zip(vectors, modules)))
        wheels = tuple(
            module.follow(vx / excess, vy / excess, goal.wz / excess, self._rolling)
            for module, (vx, vy) in zip(self._modules, vectors)
        )
        steering = tuple(module.position for module in self._modules)
        phase = Phase.DRIVE if any(wheels) else Phase.IDLE
        odometry = self._odometer.update(now, joints, imu)
        return Output(steering, wheels, phase, "", odometry, State.ACTIVE, goal, goal, limit="", scrub=math.nan)


class _SlewingModule:
    """One module, which knows nothing of the others."""

    def __init__(self, module: Module, position: float, dt: float, cosine: bool) -> None:
        self._module, self._dt, self._cosine = module, dt, cosine
        self.position = self._target = position
        self._rate = self._speed = 0.0

    def follow(self, vx: float, vy: float, wz: float, rolling: bool) -> float:
        """Move one tick toward this velocity of the steering axis, and give the wheel joint's rad/s."""
        module = self._module
        if module.steers and math.hypot(vx, vy) > _STILL:
            self._target = self._nearest(math.atan2(vy, vx))
        self._steer()
        heading = module.heading(self.position if self._cosine else self._target)
        wanted = vx * math.cos(heading) + vy * math.sin(heading) - module.wheel_offset * wz if rolling else 0.0
        self._speed += _clamp(wanted - self._speed, module.wheel.max_acceleration * self._dt)
        tread = self._speed - module.wheel_offset * module.steering_sign * self._rate
        return module.wheel_sign * tread / module.wheel.radius + module.wheel.coupling_ratio * self._rate

    def _nearest(self, heading: float) -> float:
        """The nearest joint position, within the end stops, that lies along `heading` or against it."""
        module, limits = self._module, self._module.steering
        direct = (heading - module.steering_zero) * module.steering_sign
        target = self.position + math.remainder(direct - self.position, math.pi)
        reachable = (
            t for t in (target, target - math.pi, target + math.pi) if limits.min_angle <= t <= limits.max_angle
        )
        return next(reachable, min(max(target, limits.min_angle), limits.max_angle))

    def _steer(self) -> None:
        """As fast as the joint may go and still stop at its target."""
        limits, error = self._module.steering, self._target - self.position
        change = limits.max_acceleration * self._dt
        top = limits.max_rate
        if math.isfinite(change):
            top = min(top, math.sqrt(2 * limits.max_acceleration * abs(error) + change**2 / 4) - change / 2)
        self._rate += _clamp(_clamp(error / self._dt, top) - self._rate, change)
        self.position += self._rate * self._dt


def _clamp(value: float, bound: float) -> float:
    return min(max(value, -bound), bound)
