"""What can be drawn of a tick's inputs, which may be junk of any kind. NaN stands for unknown."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

from swerve_executive.executive.inputs import checked_command, checked_joints
from swerve_executive.model.commands import Align, Command, Drive, MoveModules, Park
from swerve_executive.model.errors import InputError
from swerve_executive.model.robot import Module
from swerve_executive.model.values import JointSample, Twist

NAN3 = (math.nan,) * 3


def usable_command(command: object, modules: Sequence[Module]) -> tuple[str, Command | None]:
    """A command's kind in words, and the command unless the executive would refuse it."""
    try:
        checked = checked_command(command, modules)
    except InputError:
        return "bad", None
    if isinstance(checked, Drive):
        kind = "field-relative twist" if checked.field_relative else "twist"
        return kind + (" about a centre" if any(checked.centre) else ""), checked
    return {Twist: "twist", Align: "align", MoveModules: "modules"}.get(type(checked), "park"), checked


def usable_joints(sample: object, modules: Sequence[Module]) -> JointSample | None:
    try:
        return None if sample is None else checked_joints(sample, modules)
    except InputError:
        return None


def asked_for(command: Command | None, yaw: float) -> tuple[float, ...]:
    """The twist of the base that a command asks for."""
    if isinstance(command, Twist):
        return command.vx, command.vy, command.wz
    if isinstance(command, Drive):
        linear = complex(command.twist.vx, command.twist.vy) * cmath.rect(1.0, -yaw * command.field_relative)
        linear -= 1j * command.twist.wz * complex(*command.centre)
        return linear.real, linear.imag, command.twist.wz
    return (0.0, 0.0, 0.0) if isinstance(command, Park | Align) else NAN3


def wheel_velocities(sample: JointSample, before: JointSample | None, commanded: Sequence[float]) -> Sequence[float]:
    """As measured, or else from the positions. An encoder may wrap, so the turn nearest to the command is taken."""
    if sample.wheel_velocities:
        return sample.wheel_velocities
    if not (sample.wheel_positions and before and before.wheel_positions and sample.stamp - before.stamp > 1e-6):
        return (math.nan,) * len(commanded)
    elapsed, turns = sample.stamp - before.stamp, zip(sample.wheel_positions, before.wheel_positions, commanded)
    return [v + math.remainder(new - old - v * elapsed, math.tau) / elapsed for new, old, v in turns]
