"""Closes the loop between an executive and a plant, and measures it."""

from __future__ import annotations

import cmath
import dataclasses
import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Protocol

from swerve_executive.files.world import World
from swerve_executive.model.commands import Command, Drive, Mission, MoveModules
from swerve_executive.model.config import Config
from swerve_executive.model.output import Output, Task
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.values import ImuSample, JointSample, Pose, Twist
from swerve_executive.simulation.audit import Audit
from swerve_executive.simulation.job_log import JobLog
from swerve_executive.simulation.lidar import Lidars
from swerve_executive.simulation.localiser import Localiser
from swerve_executive.simulation.metrics import Metrics
from swerve_executive.simulation.plant import UNSENT, Plant
from swerve_executive.simulation.rig import Rig
from swerve_executive.simulation.rigid import REST
from swerve_executive.simulation.tick import Tick

LONGEST_STOP = 600.0  # s; only a controller that never stops gets this far
COASTING = 0.25  # s at rest in which a lagging plant catches up
_LONGEST_COAST, _STILL = 5.0, 1e-3  # s for which one that lags more is waited for, until it is slower than this m/s


class Controller(Protocol):
    """What the runner needs of an `Executive`."""

    @property
    def config(self) -> Config: ...
    def command(self, command: Command | Mission, now: float, /) -> None: ...
    def tick(self, now: float, joints: JointSample | None, imu: ImuSample | None = None, /) -> Output: ...


class Runner:
    """One run, on a simulated clock that starts at 0. Each observer is called with each tick."""

    def __init__(self, executive: Controller, plant: Plant, observers: Iterable[Callable[[Tick], None]] = ()) -> None:
        self.executive, self.config = executive, executive.config
        self.rig = Rig(self.config, plant)
        self.lidars = Lidars(self.config, World())
        self._audit = Audit(self.config, self.rig.steering)
        self.metrics, self.limits = Metrics(self.config), self._audit.limits
        self.ticks = 0
        self.localiser = Localiser()
        self.jobs = JobLog(self.localiser, self.config.rate)
        self.task_status = Task.NONE
        """How the task stood before the stop that ends the run, which is a new command."""
        self.is_paused = False
        self._calls: list[tuple[str, tuple[Any, ...]]] = []
        self.observers = list(observers)
        self._standing: Command | Mission = REST
        self._expiry = 0.0
        self._tracked = True
        self._advice: tuple[str, ...] = ()

    @property
    def t(self) -> float:
        """The seconds run so far."""
        return self.ticks / self.config.rate

    @property
    def now(self) -> float:
        """The executive's clock."""
        return self.t + self.rig.conditions.clock_shift

    def call(self, method: str, *arguments: Any) -> None:
        """Call another of the executive's methods, such as `reset`, so that the next tick's observers learn of it."""
        getattr(self.executive, method)(*arguments)
        self._calls.append((method, arguments))
        self.is_paused = {"pause": True, "resume": False}.get(method, self.is_paused)
        self._follow_limits()

    def enter(self, world: World) -> None:
        """Put the robot at the start of a world, whose walls its lidars see from now on."""
        self.lidars = Lidars(self.config, world)
        if world.start != Pose():
            self.rig.origin = world.start
            self.call("set_pose", world.start)

    def _follow_limits(self, steps: int = 1) -> None:
        """The audit judges by the limits that are in force. A mission may change them, and lower ones may wait.

        A late tick takes several `steps`, and the limits may have changed in any of them.
        """
        config = getattr(self.executive, "limits_in_force", self.executive.config)
        if config is not self.config:
            self.config = config
            self._audit.reconfigure(config, steps - 1)

    def tick(self, command: Command | Mission | None = None) -> Tick:
        """Send a command, or none, and run one tick."""
        t, now, rig = self.t, self.now, self.rig
        joints, pose, level_pose = rig.sample(now), rig.pose, rig.plant.pose
        for scan in self.lidars.arrivals(self.ticks, now, pose, rig.conditions):
            self.call("see", *scan)
        self.localiser.place(rig.conditions.frames, t)
        if command is not None:
            self.executive.command(command, now)
            self._standing, self._expiry = command, t + self.config.command_timeout
            self.jobs.command(command, self.ticks, pose)
            if isinstance(command, GoTo | FollowPath | Mission):
                self._expiry = math.inf
        output = self.executive.tick(now, joints, rig.imu(now))
        self._follow_limits(len(steps := getattr(self.executive, "steps", [output])))
        for step in steps:
            sent, scrub = self._audit.add(step, rig.steering, rig.plant.twist)
        rig.step(None if output.phase in UNSENT else (output.steering_positions, output.wheel_velocities))
        self.jobs.add(self.ticks, output, getattr(self.executive, "mission_orders", None), rig.pose)
        if self._tracked:
            self.task_status = output.task
        asked = in_base_frame(self._standing, rig.pose.yaw) if t <= self._expiry else REST
        tick = Tick(t, command, asked, joints, output, sent, scrub, pose, rig.plant.twist, tuple(self._calls))
        self._calls.clear()
        self._advice = output.advice
        self.metrics.add(tick, level_pose, self._tracked)
        self.ticks += 1
        for observe in self.observers:
            observe(tick)
        for name, origin in self.localiser.measurements(t, pose, output.odometry.pose):
            self.call("set_frame", name, origin, now)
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
        self.rig.conditions = dataclasses.replace(self.rig.conditions, pushed=REST)
        deadline, moved, coasts = self.t + LONGEST_STOP, self.t, False
        while self.t < min(moved + (_LONGEST_COAST if coasts else COASTING), deadline):
            yield (tick := self.tick(REST))
            coasts = self.metrics.size(tick.twist) > _STILL
            if any(tick.output.wheel_velocities) and tick.output.phase not in UNSENT:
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
            "advice": list(self._advice),
            "final_pose": {"x": pose.x, "y": pose.y, "yaw": pose.yaw} | ({"z": pose.z} if pose.z else {}),
            "odometry_error": metrics.odometry_error,
            "path_error": metrics.path_error,
            **self._job_figures(),
            **self.rig.plant.figures(),
        }

    def _job_figures(self) -> dict[str, Any]:
        jobs, status = self.jobs, {"task": self.task_status.value}
        if jobs.ran_a_mission:
            return status | {"mission_steps": jobs.mission_steps(), "events": jobs.events}
        return status | jobs.figures(self.ticks, self.rig.pose) if jobs.task else {}


def in_base_frame(command: Command | Mission, yaw: float) -> Twist | None:
    """The twist of the base that a command asks for: zero for a bad one, and None for one that is no twist."""
    if isinstance(command, MoveModules | GoTo | FollowPath | Mission):
        return None
    if isinstance(command, Drive):
        wz = command.twist.wz
        linear = complex(command.twist.vx, command.twist.vy) * cmath.rect(1.0, -yaw if command.field_relative else 0.0)
        linear -= 1j * wz * complex(*command.centre)
        command = Twist(linear.real, linear.imag, wz)
    return command if isinstance(command, Twist) and math.isfinite(command.vx + command.vy + command.wz) else REST
