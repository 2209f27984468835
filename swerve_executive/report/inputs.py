"""Follows a run's commands and joint states for the report. Inputs may be invalid, and NaN means unknown."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

from swerve_executive.executive.inputs import checked_command, checked_joints, number
from swerve_executive.model.commands import Align, CheckedMission, Drive, Mission, MoveModules, Park
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Output, Task
from swerve_executive.model.settings.robot import Module
from swerve_executive.model.tasks import FollowPath, GoTo, checked_task
from swerve_executive.model.values import JointSample, Twist

NAN3 = (math.nan,) * 3
_KINDS = {Twist: "twist", Align: "align", Park: "park", MoveModules: "modules", GoTo: "pose", FollowPath: "path"}


class StandingCommand:
    """The command that stands, unless the executive would refuse it or it has timed out."""

    def __init__(self) -> None:
        self.kind = "none yet"
        self.command: object = None
        self.time = math.nan
        """When the last command came."""
        self.origin = ""
        """The last command and its sender in words, such as "a cancel from /cancel"; "" if the sender is unknown."""
        self.is_stop = False
        """Whether the last command was a zero twist. The silence after one is not a lost command."""
        self._sender = self._event = ""

    @property
    def lasts(self) -> bool:
        return isinstance(self.command, Park | Align | GoTo | FollowPath | Mission | CheckedMission)

    def update(self, command: object, t: float, config: Config) -> None:
        if command is not None:
            (self.kind, self.command), self.time = _usable_command(command, config.modules), t
            self.is_stop = (self.command.twist if isinstance(self.command, Drive) else self.command) == Twist()
            what = self._event or ("a zero twist" if self.is_stop else "")
            self.origin = f"{what} from {self._sender}".strip() if self._sender else ""
        self._event = ""
        if t - self.time > config.command_timeout and not self.lasts:
            self.kind, self.command = "timed out", None

    @property
    def has_event(self) -> bool:
        """Whether a note has announced the calls of this tick."""
        return bool(self._event)

    def note(self, sender: str, event: str) -> None:
        """The next commands come from `sender`. An `event`, such as "a cancel", is the cause of this tick's command."""
        self._sender, self._event = sender, event

    def cancel(self) -> None:
        """A cancel ends a task, and leaves any other command standing."""
        if isinstance(self.command, GoTo | FollowPath) or self.kind == "mission":
            self.drop()
            self.kind, self.origin = "cancelled", f"a cancel from {self._sender}" if self._event else ""

    def interrupt(self) -> None:
        """An interruption ends any command."""
        self.drop()
        self.kind, self.origin = "cancelled", f"{self._event} from {self._sender}" if self._event else ""

    def drop(self) -> None:
        self.kind, self.command, self.time, self.origin, self.is_stop = "none", None, math.nan, "", False

    def asked(self, output: Output) -> tuple[float, ...]:
        """Return the commanded twist. A task commands none, so its planned twist stands in."""
        if output.task is Task.RUNNING:
            return output.goal.vx, output.goal.vy, output.goal.wz
        return asked_for(self.command, output.odometry.pose.yaw)


class LatestJointState:
    """The last joint state that the executive could use."""

    def __init__(self, modules: Sequence[Module]) -> None:
        self.steering = self.wheels = (math.nan,) * len(modules)
        self.time = self.latency = math.nan
        """When it came, and how old it was then."""
        self._sample: JointSample | None = None

    def update(self, joints: object, now: float, t: float, output: Output, config: Config) -> None:
        try:
            sample = None if joints is None else checked_joints(joints, config.modules)
        except InputError:
            return
        if not sample or now - sample.stamp > config.joint_state_timeout:
            return
        if not self._sample or sample.stamp != self._sample.stamp:
            self.steering = tuple(sample.steering_positions)
            self.wheels = tuple(wheel_velocities(sample, self._sample, output.wheel_velocities))
            self._sample, self.time, self.latency = sample, t, max(0.0, now - sample.stamp)


def _usable_command(command: object, modules: Sequence[Module]) -> tuple[str, object]:
    """Return a command's kind in words, and the command unless the executive would refuse it."""
    if isinstance(command, Mission | CheckedMission):
        return "mission", command
    try:
        checked = checked_task(command) if isinstance(command, GoTo | FollowPath) else checked_command(command, modules)
    except InputError:
        return "bad", None
    if isinstance(checked, Drive):
        kind = "field-relative twist" if checked.field_relative else "twist"
        return kind + (" about a centre" if any(checked.centre) else ""), checked
    return next(word for kind, word in _KINDS.items() if isinstance(checked, kind)), checked


def asked_for(command: object, yaw: float) -> tuple[float, ...]:
    """Return the twist of the base that a command asks for."""
    if isinstance(command, Twist):
        return command.vx, command.vy, command.wz
    if isinstance(command, Drive):
        linear = complex(command.twist.vx, command.twist.vy) * cmath.rect(1.0, -yaw * command.field_relative)
        linear -= 1j * command.twist.wz * complex(*command.centre)
        return linear.real, linear.imag, command.twist.wz
    return (0.0, 0.0, 0.0) if isinstance(command, Park | Align) else NAN3


def wheel_velocities(sample: JointSample, before: JointSample | None, commanded: Sequence[float]) -> Sequence[float]:
    """Return the measured velocities, or derive them. An encoder may wrap, so the command picks the turn."""
    if sample.wheel_velocities:
        return sample.wheel_velocities
    if not (sample.wheel_positions and before and before.wheel_positions and sample.stamp - before.stamp > 1e-6):
        return (math.nan,) * len(commanded)
    elapsed, turns = sample.stamp - before.stamp, zip(sample.wheel_positions, before.wheel_positions, commanded)
    return [v + math.remainder(new - old - v * elapsed, math.tau) / elapsed for new, old, v in turns]


def signal_value(value: object) -> bool | float:
    return value if isinstance(value, bool) else number(value)
