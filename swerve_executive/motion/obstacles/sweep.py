"""Sweeps the footprint along a series of poses, and finds where it first comes within a margin of each point."""

from __future__ import annotations

import math
from cmath import rect
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from swerve_executive.model.footprint import Footprint, Points
from swerve_executive.motion.geometry import Geometry
from swerve_executive.motion.limits.path_bounds import Floats
from swerve_executive.motion.profiles import at_least, at_most
from swerve_executive.motion.vector import Vector, length

MAX_TURN = 0.1
"""The largest turn between two poses, rad. A point 1 m from the centre of rotation then strays 1.3 mm from its arc."""
_KEPT = 0.998  # the share of its distance that a point inside the margin must keep; the rest allows for rounding


class Way(NamedTuple):
    """Poses in the present base frame. The first is the robot's own."""

    positions: list[complex]
    yaws: list[float]
    distances: list[float]
    """How far the robot has driven at each pose."""


def way_along(robot: Geometry, arcs: Iterable[Vector]) -> Way:
    """The poses along arcs that are driven one after another. Each arc is a twist multiplied by its duration."""
    positions, yaws, distances = [0j], [0.0], [0.0]
    for arc in arcs:
        if (distance := length(arc)) > 1e-9:
            turn = arc[1] / robot.radius
            count = int(at_most(abs(turn), 2 * math.tau) / MAX_TURN) + 1
            half = turn / count / 2
            chord = (arc[0] + arc[1] * robot.base_arm) / count * (math.sin(half) / half if half else 1.0)
            for _ in range(count):
                positions.append(positions[-1] + chord * rect(1.0, yaws[-1] + half))
                yaws.append(yaws[-1] + 2 * half)
                distances.append(distances[-1] + distance / count)
    return Way(positions, yaws, distances)


def extent(way: Way) -> tuple[complex, complex, float]:
    """The centre and the half size of a box round the way's positions, and the most by which it turns, up to 2 rad."""
    left = right = back = front = turn = 0.0  # the first pose is the origin
    for position in way.positions:
        back, front = at_most(position.real, back), at_least(position.real, front)
        right, left = at_most(position.imag, right), at_least(position.imag, left)
    for yaw in way.yaws:
        turn = at_least(abs(yaw), turn)
    low, high = back + right * 1j, front + left * 1j
    return 0.5 * (low + high), 0.5 * (high - low), at_most(turn, 2.0)


def contacts(footprint: Footprint, way: Way, points: Points, margin: float) -> tuple[Floats, Points]:
    """The points that the way brings within the margin, and the distance along it at which it does, nearest first.

    A point that is inside the margin already counts only where it would get nearer still. Seen from the robot, each
    point moves along a straight line from one pose to the next. That line is cut with the footprint's edges, moved out
    by the margin, and with a circle round each corner.
    """
    tracks = (points - np.array(way.positions)[:, None]) * np.exp(-1j * np.array(way.yaws))[:, None]
    half_steps = (tracks[1:] - tracks[:-1]) / 2
    middles, box = tracks[:-1] + half_steps - footprint.centre, footprint.half_size + complex(margin, margin)
    pieces, indices = np.nonzero(
        (abs(middles.real) - abs(half_steps.real) <= box.real) & (abs(middles.imag) - abs(half_steps.imag) <= box.imag)
    )
    if not len(pieces):
        return np.empty(0), points[:0]
    points = points[indices]
    margins = np.minimum(margin, _KEPT * footprint.distances(points))[:, None]
    start = (tracks[pieces, indices][:, None] - footprint.corners) * footprint.to_edge
    step = 2 * half_steps[pieces, indices][:, None] * footprint.to_edge
    with np.errstate(all="ignore"):
        to_edge = -(start.imag + margins) / step.imag
        along = start.real + to_edge * step.real
        meets_edge = (step.imag > 0.0) & (to_edge >= 0.0) & (along >= 0.0) & (along <= footprint.edge_lengths)
        ratio = start / step
        to_corner = -ratio.real - np.sqrt((margins / abs(step)) ** 2 - ratio.imag**2)
        shares = np.minimum(np.where(meets_edge, to_edge, np.inf), np.where(to_corner >= 0.0, to_corner, np.inf)).min(1)
    met = shares <= 1.0
    distances = np.interp(pieces[met] + shares[met], np.arange(len(way.distances)), way.distances)
    order = distances.argsort(kind="stable")
    return distances[order], points[met][order]
