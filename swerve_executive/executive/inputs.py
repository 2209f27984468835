"""Checks the commands and samples that a program passes in, so that no NaN or wrong shape reaches the controller."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from swerve_executive.model.commands import (
    ALSO_BEHAVIOURS,
    Align,
    CheckedMission,
    Command,
    Drive,
    MoveModules,
    Park,
    name_clash,
)
from swerve_executive.model.errors import InputError
from swerve_executive.model.settings.robot import Module
from swerve_executive.model.tasks import FollowPath, GoTo, checked_task
from swerve_executive.model.values import ImuSample, JointSample, ModuleState, Twist

LARGEST = 1e12
"""No joint value or time is larger; sums of such would lose every digit that matters."""


def number(value: Any) -> float:
    """The value as a float; NaN if it is no number."""
    if type(value) is float:
        return value
    try:
        return math.nan if isinstance(value, str | bytes) else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def checked_command(command: object, modules: Sequence[Module]) -> Command:
    """A copy made of finite floats. Raises `InputError`."""
    if isinstance(command, Twist):
        return checked_twist(command)
    if isinstance(command, Drive):
        centre = _floats(command.centre, 2)
        if centre is None:
            raise InputError("the command's centre is not two finite numbers")
        return Drive(checked_twist(command.twist), (centre[0], centre[1]), bool(command.field_relative))
    if isinstance(command, Align):
        return Align(checked_twist(command.twist))
    if isinstance(command, Park):
        return command
    if isinstance(command, MoveModules):
        return _module_command(command, modules)
    if isinstance(command, GoTo | FollowPath):
        return checked_task(command)
    if isinstance(command, CheckedMission):
        if command.refusal:
            raise InputError(command.refusal)
        return command
    if (name := type(command).__name__) in ALSO_BEHAVIOURS:  # by name, which is all that a recording keeps of it
        raise InputError(f"this {name} is not the command; {name_clash(name)}")
    kinds = "Twist, Drive, Align, Park, MoveModules, GoTo, FollowPath or Mission"
    raise InputError(f"the command is a {type(command).__name__}; send a {kinds}")


def check_type(value: object, kind: type, role: str, source: str = "") -> None:
    if not isinstance(value, kind):
        raise InputError(f"{role} is a {type(value).__name__}; give a {kind.__name__}{source and f', from {source}'}")


def checked_joints(sample: object, modules: Sequence[Module], suspensions: int = 0) -> JointSample:
    """The sample as tuples of finite floats, without a wheel array that is bad. Raises `InputError`."""
    if type(sample) is JointSample and _is_clean(sample, len(modules)):
        return sample
    if not isinstance(sample, JointSample):
        raise InputError(f"the joint state is a {type(sample).__name__}, not a JointSample")
    count, stamp = len(modules), number(sample.stamp)
    if not abs(stamp) < LARGEST:
        raise InputError(f"the joint state's stamp is {stamp}")
    steering = _floats(sample.steering_positions, count)
    if steering is None:
        raise InputError(_flaw("steering_positions", sample.steering_positions, modules))
    positions, velocities = _floats(sample.wheel_positions, count), _floats(sample.wheel_velocities, count)
    if positions is None and velocities is None:
        for name in ("wheel_velocities", "wheel_positions"):
            if getattr(sample, name) is not None:
                raise InputError(_flaw(name, getattr(sample, name), modules))
    hung = _floats(sample.suspension_positions, suspensions) if suspensions else None
    return JointSample(stamp, steering, positions, velocities, hung)


def _is_clean(sample: JointSample, count: int) -> bool:
    """Whether a sample needs no copy, because its stamp and its three arrays already have the right types and sizes."""
    stamp, steering = sample.stamp, sample.steering_positions
    positions, velocities = sample.wheel_positions, sample.wheel_velocities
    if type(steering) is not tuple or type(positions) is not tuple or type(velocities) is not tuple:
        return False
    if not len(steering) == len(positions) == len(velocities) == count or sample.suspension_positions is not None:
        return False
    try:
        values = steering + positions + velocities
        return type(sum(values)) is type(stamp) is float and abs(stamp) + math.hypot(*values) < LARGEST
    except (TypeError, ValueError, OverflowError):
        return False


def checked_imu(sample: object) -> ImuSample | None:
    """A copy without what is bad in it."""
    if not isinstance(sample, ImuSample) or not abs(stamp := number(sample.stamp)) < LARGEST:
        return None
    rate, attitude = number(sample.yaw_rate), _floats(sample.orientation, 4)
    if attitude and not math.hypot(*attitude) > 1e-6:
        attitude = None
    if abs(rate) < LARGEST:
        return ImuSample(stamp, rate, attitude)
    return ImuSample(stamp, None, attitude) if attitude else None


def _floats(values: Any, count: int) -> tuple[float, ...] | None:
    try:
        floats = tuple(map(float, values))
    except (TypeError, ValueError, OverflowError):
        return None
    return floats if len(floats) == count and math.hypot(*floats) < LARGEST else None


def _flaw(name: str, values: Any, modules: Sequence[Module]) -> str:
    try:
        numbers = [number(value) for value in values]
    except TypeError:
        return f"{name} is not a list of numbers"
    if len(numbers) != len(modules):
        return f"{name} has {len(numbers)} entries for {len(modules)} modules"
    module, value = max(zip(modules, numbers), key=lambda pair: math.inf if math.isnan(pair[1]) else abs(pair[1]))
    return f"{name} is {value:g} for {module.name}"


def checked_twist(twist: object) -> Twist:
    if not isinstance(twist, Twist):
        raise InputError(f"the command's twist is a {type(twist).__name__}, not a Twist")
    if (
        type(twist.vx) is type(twist.vy) is type(twist.wz) is float
        and math.hypot(twist.vx, twist.vy, twist.wz) < LARGEST
    ):
        return twist
    values = number(twist.vx), number(twist.vy), number(twist.wz)
    for name, value in zip(("vx", "vy", "wz"), values):
        if not math.isfinite(value):
            raise InputError(f"the command's {name} is {value}, which is not finite")
    excess = max(1.0, max(map(abs, values)) / LARGEST)
    return Twist(values[0] / excess, values[1] / excess, values[2] / excess)


def _module_command(command: MoveModules, modules: Sequence[Module]) -> MoveModules:
    if not isinstance(command.profile, str) or command.profile not in ("linear", "s_curve"):
        raise InputError("the module command's profile is neither linear nor s_curve")
    try:
        states = tuple(ModuleState(number(state.speed), number(state.angle)) for state in command.states)
    except (TypeError, AttributeError):
        raise InputError("the module command's states are not a list of ModuleState") from None
    if len(states) != len(modules):
        raise InputError(f"the module command has {len(states)} states for {len(modules)} modules")
    angles: dict[str, float] = {}
    for module, state in zip(modules, states):
        if not abs(state.speed) + abs(state.angle) < LARGEST:
            raise InputError(f"the module command for {module.name} is not finite")
        if module.steers and angles.setdefault(module.steering_joint, state.angle) != state.angle:
            raise InputError(f"the module command gives {module.name} another angle than its twin")
    return MoveModules(states, command.profile)
