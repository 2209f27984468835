"""Closes the loop between an executive and a plant, and measures it."""

from __future__ import annotations

import cmath
import dataclasses
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Protocol

from swerve_executive.model.commands import Command, Drive, MoveModules
from swerve_executive.model.config import Config
from swerve_executive.model.output import Output, Phase
from swerve_executive.model.values import ImuSample, JointSample, Twist
from swerve_executive.simulation.limits import LimitCheck
from swerve_executive.simulation.metrics import Metrics
from swerve_executive.simulation.plant import Plant
from swerve_executive.simulation.rig import Rig
from swerve_executive.simulation.rigid import REST, fit, rates
from swerve_executive.simulation.tick import Tick

LONGEST_STOP = 600.0  # s; only a controller that never stops gets this far
COASTING = 0.25  # s at rest in which a lagging plant catches up


class Controller(Protocol):
    """What the runner needs of an `Executive`."""

    @property
    def config(self) -> Config: ...
    def command(self, command: Command, now: float, /) -> None: ...
    def tick(self, now: float, joints: JointSample | None, imu: ImuSample | None = None, /) -> Output: ...
    def emergency_stop(self) -> None: ...
    def reset(self) -> None: ...


class Runner:
    """One run, on a simulated clock that starts at 0. Each observer is called with each tick."""

    def __init__(self, executive: Controller, plant: Plant, observers: Iterable[Callable[[Tick], None]] = ()) -> None:
        self.executive, self.config = executive, executive.config
        self.rig = Rig(self.config, plant)
        self.metrics, self.limits = Metrics(self.config), LimitCheck(self.config, self.rig.steering)
        self.ticks = 0
        self._observers = tuple(observers)
        self._steering: Sequence[float] = self.rig.steering
        self._standing: Command = REST
        self._expiry = 0.0
        self._tracked = True

    @property
    def t(self) -> float:
        """The seconds run so far."""
        return self.ticks / self.config.rate

    def tick(self, command: Command | None = None) -> Tick:
        """Send a command, or none, and run one tick."""
        t, rig = self.t, self.rig
        now = t + rig.conditions.clock_shift
        if command is not None:
            self.executive.command(command, now)
            self._standing, self._expiry = command, t + self.config.command_timeout
        joints, pose, level_pose = rig.sample(now), rig.pose, rig.plant.pose
        output = self.executive.tick(now, joints, rig.imu(now))
        sent, scrub = self._send(output)
        asked = in_base_frame(self._standing, rig.pose.yaw) if t <= self._expiry else REST
        tick = Tick(t, command, asked, joints, output, sent, scrub, pose, rig.plant.twist)
        self.metrics.add(tick, level_pose, self._tracked)
        self.ticks += 1
        for observe in self._observers:
            observe(tick)
        return tick

    def hold(self, command: Command | None, seconds: float) -> Tick:
        """Repeat a command, or silence, for at least one tick. Returns the last."""
        for _ in range(round(seconds * self.config.rate) - 1):
            self.tick(command)
        return self.tick(command)

    def stop(self) -> None:
        """Ask for zero until the robot stands. Nobody wrote this command, so it is not in the tracking error."""
        for _ in self.stopping():
            pass

    def stopping(self) -> Iterator[Tick]:
        """`stop`, tick by tick."""
        self._tracked = False
        deadline, moved = self.t + LONGEST_STOP, self.t
        while self.t < min(moved + COASTING, deadline):
            yield (tick := self.tick(REST))
            if any(tick.output.wheel_velocities):
                moved = self.t
        self._tracked = True

    def summary(self) -> dict[str, Any]:
        """The run's figures as plain data."""
        metrics, pose = self.metrics, self.rig.pose
        return {
            "duration": self.t,
            "distance": metrics.distance,
            "scrub": metrics.scrub,
            "tracking_error": metrics.tracking_error,
            "limit_violations": self.limits.count,
            "broken_limits": self.limits.broken,
            "faults": [dataclasses.asdict(fault) for fault in metrics.faults],
            "final_pose": {"x": pose.x, "y": pose.y, "yaw": pose.yaw} | ({"z": pose.z} if pose.z else {}),
            "odometry_error": metrics.odometry_error,
            "path_error": metrics.path_error,
            **self.rig.plant.figures(),
        }

    def _send(self, output: Output) -> tuple[Twist, float]:
        """Give the joint commands to the plant and the limit check; returns their twist and scrub."""
        steering = self._steering if output.phase is Phase.WAITING else output.steering_positions
        steering_rates = rates(self._steering, steering, 1 / self.config.rate)
        sent, scrub = fit(self.config.modules, steering, steering_rates, output.wheel_velocities)
        self.limits.add(steering, output.wheel_velocities, sent, output.phase is Phase.EMERGENCY_STOP)
        self.rig.step(steering, output.wheel_velocities)
        self._steering = steering
        return sent, scrub


def in_base_frame(command: Command, yaw: float) -> Twist | None:
    """The twist of the base that a command asks for: zero for a bad one, and None for module commands."""
    if isinstance(command, MoveModules):
        return None
    if isinstance(command, Drive):
        wz = command.twist.wz
        linear = complex(command.twist.vx, command.twist.vy) * cmath.rect(1.0, -yaw if command.field_relative else 0.0)
        linear -= 1j * wz * complex(*command.centre)
        command = Twist(linear.real, linear.imag, wz)
    return command if isinstance(command, Twist) and math.isfinite(command.vx + command.vy + command.wz) else REST
