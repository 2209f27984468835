"""Reads the command in a scenario's step: a twist, an alignment, parking, module states, a job or silence."""

from __future__ import annotations

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from swerve_executive.files import fields
from swerve_executive.files.missions import load_mission, mission_path
from swerve_executive.files.tasks import GOAL_OPTIONS, PATH_OPTIONS, TASK_OPTIONS, TASKS, read_task
from swerve_executive.model.commands import Align, Command, Drive, Mission, MoveModules, Park
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.values import ModuleState, Twist
from swerve_executive.motion.robot import RobotModel

COMMANDS = ("twist", "align", "park", "modules", "silence", *TASKS, "mission")
OPTIONS = {
    **dict.fromkeys(("load", "centre"), ("twist",)),
    "profile": ("modules",),
    **dict.fromkeys(TASK_OPTIONS, TASKS),
    **dict.fromkeys(GOAL_OPTIONS, ("go_to",)),
    **dict.fromkeys(PATH_OPTIONS, ("path",)),
    "frame": ("twist", *TASKS),
}
"""Each option, and the commands that take it."""
AXES = ("vx", "vy", "wz")


def read_command(
    step: dict[str, Any], config: Config, standing: Command | Mission | None, folder: Path
) -> Command | Mission | None:
    """The step's command; None for silence. A step that gives none goes on with the `standing` one.

    A task or a mission is not sent again, for it stands by itself.
    """
    given = [key for key in COMMANDS if key in step]
    if len(given) > 1:
        raise InputError(f"{given[0]} and {given[1]} are two commands; give each a step of its own")
    for option, commands in OPTIONS.items():
        if option in step and not step.keys() & commands:
            command = " or ".join(commands)
            raise InputError(f"{option} belongs to a {command} command; add one to this step, or remove {option}")
    if step.keys() & TASKS:
        return read_task(step, config, folder)
    if "mission" in step:
        return load_mission(mission_path(fields.text("mission", step["mission"]), folder), config)
    if "twist" in step:
        return _drive(step, config)
    if "align" in step:
        return Align(read_twist("align", step["align"]))
    if "modules" in step:
        return _modules(step, config)
    if given and not fields.flag(given[0], step[given[0]]):
        raise InputError(f"{given[0]} is false; give the command that takes its place, such as twist")
    return (
        Park() if "park" in step else None if given or isinstance(standing, GoTo | FollowPath | Mission) else standing
    )


def load_of(config: Config, twist: Twist) -> tuple[float, str]:
    """The share of the tightest speed limit that a twist takes, and that limit's name."""
    if fixed := next((module for module in config.modules if not module.steers), None):
        twist = Twist(twist.vx, -twist.wz * fixed.x or twist.vy, twist.wz)
    body, speed, turn = config.body, math.hypot(twist.vx, twist.vy), abs(twist.wz)
    wheels = max(
        (math.hypot(twist.vx - twist.wz * m.y, twist.vy + twist.wz * m.x) + turn * abs(m.wheel_offset))
        / m.wheel.max_speed
        for m in config.modules
        if m.driven
    )
    chassis = RobotModel(config) if config.loads.limits_tipping or config.loads.limits_grip else None
    return max(
        chassis.forces.speed_usage(chassis.vector(twist)) if chassis and chassis.forces else (0.0, ""),
        (wheels, "wheel.max_speed"),
        (speed / body.max_linear_speed, "body.max_linear_speed"),
        (turn / body.max_angular_speed, "body.max_angular_speed"),
        (math.sqrt(speed * turn / body.max_centripetal_acceleration), "body.max_centripetal_acceleration"),
    )


def module_index(name: str, value: object, config: Config) -> int:
    """A module, by its name or by its place in `modules`, counted from 0."""
    names = [module.name for module in config.modules]
    if type(value) is int and 0 <= value < len(names) and str(value) not in names:
        return value
    return names.index(fields.word(name, value, names))


def by_module(name: str, value: object, config: Config) -> dict[int, tuple[str, Any]]:
    """The place and the value for each module that a group names, or for all from a list."""
    names = [module.name for module in config.modules]
    return {names.index(key): (f"{name}.{key}", item) for key, item in fields.named(name, value, names).items()}


def read_twist(name: str, value: object, number: Callable[[str, object], float] = fields.any_number) -> Twist:
    parts = fields.named(name, value, AXES)
    return Twist(**{axis: number(f"{name}.{axis}", part) for axis, part in parts.items()})


def _drive(step: dict[str, Any], config: Config) -> Twist | Drive:
    twist = read_twist("twist", step["twist"])
    x, y = _centre(step.get("centre", [0, 0]), config)
    field_relative = fields.word("frame", step.get("frame", "base"), ("base", "odom")) == "odom"
    if "load" in step:
        load, _ = load_of(config, Twist(twist.vx + twist.wz * y, twist.vy - twist.wz * x, twist.wz))
        scale = fields.number("load", step["load"], low=0.0) / load if load else 0.0
        twist = Twist(twist.vx * scale, twist.vy * scale, twist.wz * scale)
    return Drive(twist, (x, y), field_relative) if x or y or field_relative else twist


def _centre(value: object, config: Config) -> tuple[float, float]:
    if isinstance(value, list | dict):
        point = fields.named("centre", value, ("x", "y"))
        return fields.number("centre.x", point.get("x", 0)), fields.number("centre.y", point.get("y", 0))
    module = config.modules[module_index("centre", value, config)]
    return module.x, module.y


def _modules(step: dict[str, Any], config: Config) -> MoveModules:
    given = by_module("modules", step["modules"], config)
    states = []
    for index, module in enumerate(config.modules):
        if index not in given:
            raise InputError(f"modules.{module.name} is missing; give every module a speed and an angle")
        place, value = given[index]
        parts = fields.group(place, value, ("speed", "angle"))
        states.append(ModuleState(**{key: fields.any_number(f"{place}.{key}", part) for key, part in parts.items()}))
    linear = fields.word("profile", step.get("profile", "s_curve"), ("linear", "s_curve")) == "linear"
    return MoveModules(tuple(states), "linear" if linear else "s_curve")
