"""The parameters that a drive may correct, and how wrong each tends to be on a robot built from a drawing."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass

from swerve_executive.model.settings.robot import Module

ZERO, RADIUS = "steering_zero", "wheel.radius"
WHEELS = "wheels"  # the group of the zeros and the radii
ZERO_SIGMA = math.radians(3.0)
RADIUS_SIGMA = 0.02  # as a share of the radius
POSITION_SIGMA = 0.005  # as a share of the distance between the two modules that are furthest apart


@dataclass(frozen=True)
class Unknown:
    """One parameter, with the modules that share it. Twin wheels share one steering axis."""

    key: str
    modules: tuple[str, ...]
    value: float
    """The value in the given file."""
    prior_sigma: float
    """The standard deviation of that value's error, before any drive is seen."""
    group: str
    """A value changes only if its group as a whole is shown to be wrong."""


def unknowns_of(modules: Sequence[Module]) -> list[Unknown]:
    """Return the robot's steering zeros, radii and positions, in that order.

    The x of a fixed axle is not among them. To move it is the same as to move the marker and every other module.
    """
    span = max(math.hypot(one.x - other.x, one.y - other.y) for one in modules for other in modules)
    found, sigma = [], POSITION_SIGMA * span
    for joint in dict.fromkeys(module.steering_joint for module in modules):
        sharing = [module for module in modules if module.steering_joint == joint]
        first, names = sharing[0], tuple(module.name for module in sharing)
        if joint:
            found.append(Unknown(ZERO, names, first.steering_zero, ZERO_SIGMA, WHEELS))
            found += [Unknown("x", names, first.x, sigma, "x"), Unknown("y", names, first.y, sigma, "y")]
        else:
            found += [Unknown("y", (module.name,), module.y, sigma, "y") for module in sharing if module.driven]
    radii = [(module.name, module.wheel.radius) for module in modules if module.driven]
    found += [Unknown(RADIUS, (name,), radius, RADIUS_SIGMA * radius, WHEELS) for name, radius in radii]
    return sorted(found, key=lambda unknown: (ZERO, RADIUS, "x", "y").index(unknown.key))


def corrected_modules(
    modules: Sequence[Module], unknowns: Sequence[Unknown], corrections: Sequence[float]
) -> list[Module]:
    """Return the modules with each unknown moved by its correction, which is in units of its `prior_sigma`."""
    values = {
        (name, unknown.key): unknown.value + correction * unknown.prior_sigma
        for unknown, correction in zip(unknowns, corrections)
        for name in unknown.modules
    }
    return [
        dataclasses.replace(
            module,
            x=values.get((module.name, "x"), module.x),
            y=values.get((module.name, "y"), module.y),
            steering_zero=values.get((module.name, ZERO), module.steering_zero),
            wheel=dataclasses.replace(module.wheel, radius=values.get((module.name, RADIUS), module.wheel.radius)),
        )
        for module in modules
    ]
