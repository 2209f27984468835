"""Reads the command in a scenario's step: a twist, an alignment, parking, module states, a task, a mission or none."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from swerve_executive.files import fields
from swerve_executive.files.missions import load_mission, mission_path
from swerve_executive.files.tasks import GOAL_OPTIONS, PATH_OPTIONS, read_task
from swerve_executive.model.commands import Align, Command, Drive, Mission, MoveModules, Park
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.values import ModuleState, Twist
from swerve_executive.motion.robot import RobotModel

COMMANDS = {
    "twist": ("load", "centre", "frame"),
    "align": (),
    "park": (),
    "modules": ("profile",),
    "silence": (),
    "go_to": GOAL_OPTIONS,
    "path": PATH_OPTIONS,
    "mission": (),
}
"""Each command, and the options that it takes."""


def read_command(
    step: dict[str, Any], config: Config, standing: Command | Mission | None, folder: Path
) -> Command | Mission | None:
    """The step's command; None for silence. A step that gives none goes on with the `standing` one.

    A task or a mission is not sent again, for it stands by itself.
    """
    given = [key for key in COMMANDS if key in step]
    if len(given) > 1:
        raise InputError(f"{given[0]} and {given[1]} are two commands; give each a step of its own")
    for option in step:
        owners = [command for command, options in COMMANDS.items() if option in options]
        if owners and not step.keys() & owners:
            command = " or ".join(owners)
            raise InputError(f"{option} belongs to a {command} command; add one to this step, or remove {option}")
    if "go_to" in step or "path" in step:
        return read_task(step, config, folder)
    if "mission" in step:
        return load_mission(mission_path(fields.text("mission", step["mission"]), folder), config)
    if "twist" in step:
        return _drive(step, config)
    if "align" in step:
        return Align(Twist(**_any_numbers("align", step["align"], fields.TWIST_KEYS)))
    if "modules" in step:
        return _modules(step, config)
    if given and not fields.flag(given[0], step[given[0]]):
        raise InputError(f"{given[0]} is false; give the command that takes its place, such as twist")
    return (
        Park() if "park" in step else None if given or isinstance(standing, GoTo | FollowPath | Mission) else standing
    )


def load_of(config: Config, twist: Twist) -> tuple[float, str]:
    """The share of the tightest speed limit that a twist takes, and that limit's name."""
    robot = RobotModel(config)
    return robot.tightest_speed_limit(robot.vector(twist))


def _any_numbers(name: str, value: object, keys: Sequence[str]) -> dict[str, float]:
    """A command's numbers may be .nan or .inf, so that a scenario can show how the executive refuses them."""
    return {
        key: item if isinstance(item, float) and not math.isfinite(item) else fields.number(f"{name}.{key}", item)
        for key, item in fields.named(name, value, keys).items()
    }


def _drive(step: dict[str, Any], config: Config) -> Twist | Drive:
    twist = Twist(**_any_numbers("twist", step["twist"], fields.TWIST_KEYS))
    x, y = _centre(step.get("centre", [0, 0]), config)
    field_relative = fields.word("frame", step.get("frame", "base"), ("base", "odom")) == "odom"
    if "load" in step:
        load, _ = load_of(config, Twist(twist.vx + twist.wz * y, twist.vy - twist.wz * x, twist.wz))
        scale = fields.number("load", step["load"], low=0.0) / load if load else 0.0
        twist = Twist(twist.vx * scale, twist.vy * scale, twist.wz * scale)
    return Drive(twist, (x, y), field_relative) if x or y or field_relative else twist


def _centre(value: object, config: Config) -> tuple[float, float]:
    if isinstance(value, list | dict):
        point = fields.numbers("centre", value, ("x", "y"))
        return point.get("x", 0.0), point.get("y", 0.0)
    module = config.modules[fields.read(fields.ModuleIndex, "centre", value, config.module_names)]
    return module.x, module.y


def _modules(step: dict[str, Any], config: Config) -> MoveModules:
    given = fields.named("modules", step["modules"], config.module_names, required=True)
    states = [ModuleState(**_any_numbers(f"modules.{name}", given[name], ("speed", "angle"))) for name in given]
    linear = fields.word("profile", step.get("profile", "s_curve"), ("linear", "s_curve")) == "linear"
    return MoveModules(tuple(states), "linear" if linear else "s_curve")
