"""Suggests `body.footprint` from a URDF: a box or an octagon round its shapes, with every joint at 0."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import numpy as np

from swerve_executive.files.urdf.description import Array, listed
from swerve_executive.files.urdf.document import Element
from swerve_executive.files.urdf.drive import Drive
from swerve_executive.files.urdf.reading import origin
from swerve_executive.files.urdf.yaml_text import Value
from swerve_executive.model.errors import InputError
from swerve_executive.model.footprint import format_footprint

_SIDES = 8  # the footprint is bounded in this many directions, so a box stays a box and a disc becomes an octagon
_NORMALS = np.exp(1j * np.arange(_SIDES) * math.tau / _SIDES)
_LEAST_CHAMFER = 0.03  # m: a corner that would be cut by less stays square


def footprint_value(drive: Drive, radii: Sequence[float]) -> Value:
    """The footprint, commented out where a link's size is not known. A steered wheel counts at every heading."""
    skeleton, unknown = drive.skeleton, []
    reaches = [_along_normals(np.array([w.x, w.y])) + math.hypot(r, w.offset) for w, r in zip(drive.wheels, radii)]
    for link in skeleton.urdf.robot.all("link"):
        for part in link.all("collision") or link.all("visual"):
            try:
                reaches.append(_reach(part.first("geometry"), skeleton.poses[link.word("name")] @ origin(part)))
            except InputError:
                unknown.append(link.word("name"))
    text = format_footprint(_corners(np.ceil(np.max(reaches, 0) * 100 - 1e-6) / 100))
    if unknown:
        names = listed(dict.fromkeys(unknown), 3)
        return Value(text, f"m; measure it, because this leaves out the meshes of {names}", active=False)
    return Value(text, "m; round the URDF's shapes. Add obstacles.sources to stop for obstacles")


def _along_normals(vector: Array) -> Array:
    return np.asarray(vector[0] * _NORMALS.real + vector[1] * _NORMALS.imag)


def _reach(geometry: Element, pose: Array) -> Array:
    """How far a shape reaches along each normal. Raises `InputError` for a mesh, or a size that cannot be read."""
    x, y, z, centre = map(_along_normals, pose.T)
    for shape in geometry.all("box"):
        return np.asarray(centre + np.array(shape.numbers("size", (0.0,) * 3)) @ abs(np.array([x, y, z])) / 2)
    for shape in geometry.all("cylinder"):
        return np.asarray(
            centre + shape.number("radius", 0.0) * np.hypot(x, y) + shape.number("length", 0.0) * abs(z) / 2
        )
    for shape in geometry.all("sphere"):
        return centre + shape.number("radius", 0.0)
    raise InputError("its size is not known")


def _corners(reaches: Array) -> list[complex]:
    """The corners of the box that the reaches give, each cut by its diagonal reach where that gains enough."""
    corners = []
    for side in range(0, _SIDES, 2):
        first, diagonal, second = reaches[side], reaches[side + 1], reaches[(side + 2) % _SIDES]
        cut = first + second - diagonal * math.sqrt(2)
        shape = [complex(first, second - cut), complex(first - cut, second)]
        corners += [
            corner * _NORMALS[side] for corner in (shape if cut >= _LEAST_CHAMFER else [complex(first, second)])
        ]
    return [corner for corner, _ in itertools.groupby(complex(np.round(corner, 3)) for corner in corners)]
