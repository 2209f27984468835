"""Converts the points of a path into poses of the base, which is how the check for obstacles takes them."""

from __future__ import annotations

from cmath import rect

import numpy as np

from swerve_executive.motion.limits.path_bounds import Floats
from swerve_executive.motion.obstacles.sweep import Way
from swerve_executive.motion.path.space import PathSpace, lengths


def way_through(space: PathSpace, points: Floats, distances: Floats | None = None) -> Way:
    """The way of a robot that stands at the first point. By default, its distances are measured between the points."""
    if distances is None:
        distances = np.append(0.0, lengths(np.diff(points, axis=0)).cumsum())
    x, y, z = (points - points[0]).T
    positions, yaws = (x + 1j * y) * rect(1.0, -points[0, 2] / space.radius), z / space.radius
    if space.origin:
        positions += space.origin * (1.0 - np.exp(1j * yaws))
    return Way(positions.tolist(), yaws.tolist(), distances.tolist())
