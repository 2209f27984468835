"""Suggests `body.footprint` from a URDF: a box or an octagon round its shapes, with every joint at 0."""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Sequence

import numpy as np

from swerve_executive.files.urdf.description import Array, listed
from swerve_executive.files.urdf.document import Element, parse_xml
from swerve_executive.files.urdf.reading import origin
from swerve_executive.files.urdf.skeleton import Skeleton
from swerve_executive.files.urdf.wheel import Wheel
from swerve_executive.files.urdf.yaml_text import Value
from swerve_executive.model.errors import InputError
from swerve_executive.model.footprint import format_footprint

_SIDES = 8  # the footprint is bounded in this many directions, so a box stays a box and a disc becomes an octagon
_NORMALS = np.exp(1j * np.arange(_SIDES) * math.tau / _SIDES)
_LEAST_CHAMFER = 0.03  # m: a corner that would be cut by less stays square


def footprint_value(skeleton: Skeleton, wheels: Sequence[Wheel], radii: Sequence[float]) -> Value:
    """The footprint, commented out where a link's size is not known. A steered wheel counts at every heading."""
    reaches, unknown = [], []
    for wheel, radius in zip(wheels, radii):
        reaches.append(_along_normals(np.array([wheel.x, wheel.y, 0.0])) + math.hypot(radius, wheel.offset))
    for link in parse_xml(skeleton.urdf.text).all("link"):
        for part in link.all("collision") or link.all("visual"):
            reach = None
            with contextlib.suppress(InputError):
                reach = _reach(part.first("geometry"), skeleton.poses[link.word("name")] @ origin(part))
            if reach is None:
                unknown.append(link.word("name"))
            else:
                reaches.append(reach)
    text = format_footprint(_corners(np.ceil(np.max(reaches, 0) * 100 - 1e-6) / 100))
    if unknown:
        names = "".join(letter if letter.isprintable() else "?" for letter in listed(dict.fromkeys(unknown), 3))
        return Value(text, f"m; measure it, because this leaves out the meshes of {names}", active=False)
    return Value(text, "m; round the URDF's shapes. Add obstacles.sources to stop for obstacles")


def _along_normals(vector: Array) -> Array:
    return np.asarray(vector[0] * _NORMALS.real + vector[1] * _NORMALS.imag)


def _reach(geometry: Element, pose: Array) -> Array | None:
    """How far a shape reaches along each normal; None for a mesh."""
    x, y, z, centre = map(_along_normals, pose.T)
    for shape in geometry.all("box"):
        return np.asarray(centre + np.array(shape.numbers("size", (0.0,) * 3)) @ abs(np.array([x, y, z])) / 2)
    for shape in geometry.all("cylinder"):
        return np.asarray(
            centre + shape.number("radius", 0.0) * np.hypot(x, y) + shape.number("length", 0.0) * abs(z) / 2
        )
    for shape in geometry.all("sphere"):
        return centre + shape.number("radius", 0.0)
    return None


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
