"""The values that a drive may correct, and how wrong each tends to be on a robot built from a drawing."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass

from swerve_executive.model.robot import Module

ZERO, RADIUS = "steering_zero", "wheel.radius"
WHEELS = "wheels"  # the group of the zeros and the radii
ZERO_DOUBT = math.radians(3.0)
RADIUS_DOUBT = 0.02  # of the radius
PLACE_DOUBT = 0.005  # of the distance between the two modules that are furthest apart


@dataclass(frozen=True)
class Unknown:
    """One key of the modules that share it: twin wheels have one steering axis, and fixed wheels one axle."""

    key: str
    modules: tuple[str, ...]
    value: float
    doubt: float
    """The standard deviation of its error before any drive."""
    group: str
    """Values change only if their group as a whole is shown to be wrong."""


def unknowns_of(modules: Sequence[Module]) -> list[Unknown]:
    span = max(math.hypot(one.x - other.x, one.y - other.y) for one in modules for other in modules)
    found, place = [], PLACE_DOUBT * span
    for joint in dict.fromkeys(module.steering_joint for module in modules):
        sharing = [module for module in modules if module.steering_joint == joint]
        first, names = sharing[0], tuple(module.name for module in sharing)
        if joint:
            found.append(Unknown(ZERO, names, first.steering_zero, ZERO_DOUBT, WHEELS))
            found += [Unknown("x", names, first.x, place, "x"), Unknown("y", names, first.y, place, "y")]
        else:
            found.append(Unknown("x", names, first.x, place, "axle"))
            found += [Unknown("y", (module.name,), module.y, place, "y") for module in sharing if module.driven]
    radii = [(module.name, module.wheel.radius) for module in modules if module.driven]
    found += [Unknown(RADIUS, (name,), radius, RADIUS_DOUBT * radius, WHEELS) for name, radius in radii]
    return sorted(found, key=lambda unknown: (ZERO, RADIUS, "x", "y").index(unknown.key))


def changed(modules: Sequence[Module], unknowns: Sequence[Unknown], errors: Sequence[float]) -> list[Module]:
    """The modules with each unknown moved by its error, which is in units of its doubt."""
    values = {
        (name, unknown.key): unknown.value + error * unknown.doubt
        for unknown, error in zip(unknowns, errors)
        for name in unknown.modules
    }
    return [
        dataclasses.replace(
            module,
            x=values[module.name, "x"],
            y=values.get((module.name, "y"), module.y),
            steering_zero=values.get((module.name, ZERO), module.steering_zero),
            wheel=dataclasses.replace(module.wheel, radius=values.get((module.name, RADIUS), module.wheel.radius)),
        )
        for module in modules
    ]
