"""The parameters of the joints on which modules hang: rockers, bogies and springs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from swerve_executive.model.errors import InputError, suggest
from swerve_executive.model.parameter import REQUIRED, Parameter, parameter

SUSPENSIONS = Parameter(
    str,
    (),
    "The names of the rockers, bogies and springs, in the order of `JointSample.suspension_positions`.",
    is_list=True,
)


@dataclass(frozen=True, kw_only=True)
class Suspension:
    """`suspension.NAME.*`: one joint. All geometry is that with every such joint at 0, on a level floor."""

    name: str
    joint: str = parameter(str, REQUIRED, "The joint to read. One that mimics another names that other.")
    type: str = parameter(str, "revolute", "A rocker turns, and a spring slides.", choices=("revolute", "prismatic"))
    origin: tuple[float, ...] = parameter(
        float,
        (0.0, 0.0, 0.0),
        "[x, y, height above the floor] of a point on a revolute joint's axis.",
        "m",
        is_list=True,
        length=3,
        low=-100.0,
        high=100.0,
    )
    axis: tuple[float, ...] = parameter(
        float, REQUIRED, "The axis's direction in the base frame.", is_list=True, length=3, low=-100.0, high=100.0
    )
    multiplier: float = parameter(
        float, 1.0, "position = multiplier × the reading of `joint` + offset.", low=-100.0, high=100.0
    )
    offset: float = parameter(float, 0.0, "The joint's position at a reading of 0.", "rad or m", low=-100.0, high=100.0)
    modules: tuple[str, ...] = parameter(
        str, REQUIRED, "Every module that this joint moves: a rocker lists those of its bogie too.", is_list=True
    )


def check_suspension_names(names: Sequence[str]) -> None:
    for name in names:
        if not name.strip() or "." in name:
            raise InputError(f"suspensions has the name {name!r}; use one that is not empty and has no dot")
        if names.count(name) > 1:
            raise InputError(f"suspensions lists {name} twice; give each its own name")


def check_suspensions(suspensions: Sequence[Suspension], module_names: Sequence[str]) -> None:
    """They form a tree, listed from the body outward."""
    for index, suspension in enumerate(suspensions):
        where, moved = f"suspension.{suspension.name}", set(suspension.modules)
        if not suspension.joint:
            raise InputError(f"{where}.joint is empty; give the joint's name")
        if math.hypot(*suspension.axis) < 1e-6:
            raise InputError(f"{where}.axis has no direction; give one, such as [0.0, 1.0, 0.0]")
        if not moved:
            raise InputError(f"{where}.modules is empty; list the modules that this joint moves")
        for name in suspension.modules:
            if name not in module_names:
                raise InputError(f"{where}.modules has {name}, which is no module; {suggest(name, module_names)}")
        for earlier in suspensions[:index]:
            if moved & set(earlier.modules) and not moved <= set(earlier.modules):
                raise InputError(
                    f"{where} shares a module with suspension.{earlier.name}, but does not hang on it; "
                    "list suspensions from the body outward, each with every module that it moves"
                )
