"""The robot's outline on the floor: how it is read from Nav2's notation, and distances to it.

A point is a complex number, x + iy, in metres in the base frame.
"""

from __future__ import annotations

import json
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from swerve_executive.model.errors import InputError

Points = NDArray[np.complex128]

MAX_CORNERS = 64
_MAX_COORDINATE = 100.0  # m
_MAX_TEXT = 10_000  # characters
_CORNER = r"\[([^][,]+),([^][,]+)\]"
_EXAMPLE = '"[[0.5, 0.3], [-0.5, 0.3], [-0.5, -0.3], [0.5, -0.3]]"'


class Footprint:
    """A polygon that does not cross itself. It may be concave."""

    def __init__(self, corners: Sequence[complex]) -> None:
        """The corners go counter-clockwise, as `parse_footprint` returns them."""
        self.corners: Points = np.array(corners, complex)
        edges = np.roll(self.corners, -1) - self.corners
        self.edge_lengths = abs(edges)
        self.to_edge: Points = edges.conj() / self.edge_lengths
        """For each edge, the rotation that lays it along the x axis, with the inside above it."""
        self.radius = float(abs(self.corners).max())
        """The distance from the base's origin to the furthest corner."""
        low = complex(self.corners.real.min(), self.corners.imag.min())
        high = complex(self.corners.real.max(), self.corners.imag.max())
        self.centre, self.half_size = (low + high) / 2, (high - low) / 2
        """The bounding box."""

    def distances(self, points: Points) -> NDArray[np.float64]:
        """The distance from each point to the outline."""
        offsets = (points[:, None] - self.corners) * self.to_edge
        return np.asarray(abs(offsets - np.minimum(np.maximum(offsets.real, 0.0), self.edge_lengths)).min(1))

    def pushed_out(self, points: Points, gap: float) -> Points:
        """For each point inside, the place that lies `gap` outside the nearest edge."""
        offsets = (points[:, None] - self.corners) * self.to_edge
        along = np.minimum(np.maximum(offsets.real, 0.0), self.edge_lengths)
        edges = abs(offsets - along).argmin(1)
        return np.asarray(self.corners[edges] + (along[np.arange(len(points)), edges] - 1j * gap) / self.to_edge[edges])

    def contains(self, points: Points) -> NDArray[np.bool_]:
        """Whether each point is inside: the outline then winds once round it."""
        offsets = self.corners - points[:, None]
        return np.asarray(np.angle(np.roll(offsets, -1, 1) * offsets.conj()).sum(1) > np.pi / 2)


def parse_footprint(text: str, name: str = "body.footprint") -> tuple[complex, ...]:
    """The corners, counter-clockwise, of a footprint that is written as Nav2 writes it. Raises `InputError`."""
    if "".join(text.split()) in ("", "[]"):
        return ()
    if len(text) > _MAX_TEXT:
        raise InputError(f"{name} is too long; give at most {MAX_CORNERS} corners")
    try:
        given = [complex(float(x), float(y)) for x, y in re.findall(_CORNER, text)]
    except ValueError:
        given = []
    if not given or not re.fullmatch(r"\[#(,#)*,?\]", "".join(re.sub(_CORNER, "#", text).split())):
        raise InputError(f"{name} is {text!r:.60}; write a list of [x, y] corners, such as {_EXAMPLE}")
    corners = [corner for corner, following in zip(given, given[1:] + given[:1]) if corner != following]
    if not 3 <= len(corners) <= MAX_CORNERS:
        raise InputError(f"{name} has {len(corners)} different corners; give from 3 to {MAX_CORNERS}")
    if not all(abs(corner) <= _MAX_COORDINATE for corner in corners):
        raise InputError(f"{name} has a corner that is not within {_MAX_COORDINATE:g} m of the base; give metres")
    edges = list(zip(corners, corners[1:] + corners[:1]))
    for index, first in enumerate(edges):
        for second in edges[index + 2 : len(edges) - (index == 0)]:
            if _meet(first, second):
                where = " and ".join(f"from {_shown(start)} to {_shown(end)}" for start, end in (first, second))
                raise InputError(f"{name} crosses itself, in the edges {where}; list the corners in their order")
    area = sum(_cross(start, end) for start, end in edges) / 2
    if abs(area) < 1e-6:
        raise InputError(f"{name} has no area, because its corners lie on one line")
    return tuple(corners if area > 0.0 else corners[::-1])


def format_footprint(corners: Sequence[complex]) -> str:
    """The text that `parse_footprint` reads, to the millimetre."""
    return json.dumps([[round(corner.real, 3) + 0.0, round(corner.imag, 3) + 0.0] for corner in corners])


def _cross(a: complex, b: complex) -> float:
    return (a.conjugate() * b).imag


def _meet(first: tuple[complex, complex], second: tuple[complex, complex]) -> bool:
    """Whether two edges have a point in common."""
    (a, b), (c, d) = first, second
    sides = _cross(b - a, c - a), _cross(b - a, d - a), _cross(d - c, a - c), _cross(d - c, b - c)
    if max(map(abs, sides)) < 1e-12:  # they lie on one line
        along = [((end - a) / (b - a)).real for end in second]
        return min(along) <= 1.0 and max(along) >= 0.0
    return sides[0] * sides[1] <= 0.0 and sides[2] * sides[3] <= 0.0


def _shown(corner: complex) -> str:
    return f"[{corner.real:g}, {corner.imag:g}]"
