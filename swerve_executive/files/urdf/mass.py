"""Sums the links' `<inertial>` into the robot's mass, and finds the casters and skids that bear it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from swerve_executive.files.text import blaming
from swerve_executive.files.urdf.description import Array
from swerve_executive.files.urdf.document import parse_xml
from swerve_executive.files.urdf.drive import Drive
from swerve_executive.files.urdf.reading import origin
from swerve_executive.files.urdf.skeleton import Skeleton
from swerve_executive.model.errors import InputError

_TENSOR = (("ixx", "ixy", "ixz"), ("ixy", "iyy", "iyz"), ("ixz", "iyz", "izz"))
_TOUCHING = 0.01  # m from the floor


@dataclass(frozen=True)
class Mass:
    """The whole robot's mass properties in the base frame, with every joint at 0."""

    mass: float
    centre: Array
    yaw_inertia: float
    """About the vertical through the centre."""


def total_mass(skeleton: Skeleton) -> Mass | None:
    """Return None if no link has a mass. Raises `InputError`, naming the link."""
    masses, places, own = [], [], 0.0
    for link in parse_xml(skeleton.urdf.text).all("link[inertial]"):
        inertial = link.first("inertial")
        with blaming(f"link {link.word('name')}"):
            (mass,) = inertial.first("mass").numbers("value", (0.0,), 1e9)
            if mass < 0:
                raise InputError(f"its mass is {mass:g}; give kilograms")
            pose = skeleton.poses[link.word("name")] @ origin(inertial)
            tensor = [[inertial.first("inertia").numbers(key, (0.0,), 1e12)[0] for key in row] for row in _TENSOR]
        masses.append(mass)
        places.append(pose[:3, 3])
        own += pose[2, :3] @ np.array(tensor) @ pose[2, :3]
    if not sum(masses):
        return None
    centre = np.average(places, axis=0, weights=masses)
    return Mass(sum(masses), centre, own + sum(m * math.dist(p[:2], centre[:2]) ** 2 for m, p in zip(masses, places)))


def other_supports(skeleton: Skeleton, drive: Drive, floor: float) -> list[tuple[float, float]]:
    """Casters, the tyres that a linked module stands for, and balls that are fixed to the robot and touch the floor."""
    points = [(wheel.x, wheel.y) for wheel in drive.casters]
    points += [(part.x, part.y) for wheel in drive.wheels for part in wheel.members if abs(part.y - wheel.y) > 1e-3]
    wheels = (*drive.casters, *(part for wheel in drive.wheels for part in wheel.parts))
    taken = {link for wheel in wheels for link in skeleton.body(wheel.joint)}
    for link, shapes in skeleton.urdf.links.items():
        for shape in shapes if link not in taken else ():
            x, y, z, _ = (skeleton.poses[link] @ shape.origin)[:, 3]
            if (shape.role, shape.kind) == ("collision", "sphere") and abs(z - (shape.radius or 0) - floor) < _TOUCHING:
                points.append((x, y))
    return list(dict.fromkeys(points))
