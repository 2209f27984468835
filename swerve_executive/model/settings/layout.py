"""Checks that a set of modules makes a robot that can be driven without scrub."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

from swerve_executive.model.errors import InputError
from swerve_executive.model.settings.robot import Module

MAX_MODULES = 64
_SAME_PLACE = 1e-3  # m
_PARALLEL = 2e-3  # rad: admits 3.14 written for pi


def check_names(names: Sequence[str]) -> None:
    if not 2 <= len(names) <= MAX_MODULES:
        raise InputError(f"modules lists {len(names)}; a robot needs from 2 to {MAX_MODULES}")
    for name in names:
        if not name.strip() or "." in name:
            raise InputError(f"modules has the name {name!r}; use one that is not empty and has no dot")
        if names.count(name) > 1:
            raise InputError(f"modules lists {name} twice; give each module its own name")


def check_layout(modules: Sequence[Module]) -> None:
    for module in modules:
        _check_module(module)
    for first, second in itertools.combinations(modules, 2):
        _check_pair(first, second)
    fixed, driven = [m for m in modules if not m.steers], [m for m in modules if m.driven]
    if fixed:
        _check_axle(fixed)
    elif len({module.steering_joint for module in modules}) < 2:
        raise InputError(
            f"every module has the steering_joint {modules[0].steering_joint}; a robot needs two, or a fixed wheel"
        )
    if len(driven) < (2 if len(fixed) == len(modules) else 1):
        free = next(module for module in modules if not module.driven)
        raise InputError(f"module.{free.name}.wheel_joint is missing, and too few wheels are driven; give the joint")


def _check_module(module: Module) -> None:
    where, steering = f"module.{module.name}", module.steering
    if module.driven and module.wheel_joint == module.steering_joint:
        raise InputError(f"{where}.wheel_joint is its steering_joint too; name two joints")
    if steering.min_angle >= steering.max_angle:
        raise InputError(
            f"{where}: steering.min_angle ({steering.min_angle:g}) is not below "
            f"steering.max_angle ({steering.max_angle:g}); swap or widen them"
        )


def _check_pair(first: Module, second: Module) -> None:
    both = f"module.{first.name} and module.{second.name}"
    for one, other in ((first, second), (second, first)):
        if one.driven and one.wheel_joint in (other.wheel_joint, other.steering_joint):
            raise InputError(f"{both} both use the joint {one.wheel_joint}; give each wheel_joint its own")
    if first.steers and first.steering_joint == second.steering_joint:
        for key in ("x", "y", "steering_zero", "steering_sign", "steering"):
            if getattr(first, key) != getattr(second, key):
                raise InputError(f"{both} share the steering_joint {first.steering_joint}; give them the same {key}")
        if first.wheel_offset == second.wheel_offset:
            raise InputError(f"{both} are twin wheels in one place; give each its own wheel_offset")
    elif math.hypot(first.x - second.x, first.y - second.y) < _SAME_PLACE:
        raise InputError(f"{both} are in the same place; check x and y, or let twin wheels share a steering_joint")


def _check_axle(modules: Sequence[Module]) -> None:
    """Fixed wheels that do not share one axle would always drag."""
    for module in modules:
        if abs(math.sin(module.steering_zero)) > _PARALLEL:
            raise InputError(
                f"module.{module.name}.steering_zero is {module.steering_zero:g}, but a fixed wheel must roll "
                "along x; set it to 0, or give the module a steering_joint"
            )
        if abs(module.x - modules[0].x) > _SAME_PLACE:
            raise InputError(
                f"module.{module.name} and module.{modules[0].name} are fixed wheels on two axles, which cannot "
                "turn without scrub; give them the same x, or a steering_joint each"
            )
