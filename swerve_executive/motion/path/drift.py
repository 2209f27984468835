"""Corrects the end of a path for a robot with a fixed axle, so that it does not stop beside its goal.

A smoothed path can ask the axle to move slightly sideways, which its wheels cannot do. Over the last stretch before a
stop, this file adds up the sideways motion that is still to come. The robot aims beside the path by that offset.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swerve_executive.motion.limits.path_bounds import Complexes, Floats
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.curve import Curve
from swerve_executive.motion.path.polyline import Vertex

_STEPS = 96


class Drift(NamedTuple):
    start: float
    """The arc length of the first offset."""
    spacing: float
    offsets: tuple[complex, ...]
    """Where to aim, relative to the curve, from `start` to the stop."""

    def at(self, arc_length: float) -> complex:
        position = min(max((arc_length - self.start) / self.spacing, 0.0), len(self.offsets) - 1.000001)
        here, there = self.offsets[int(position) : int(position) + 2]
        return here + (there - here) * (position % 1.0)


def drift_to(curve: Curve, onward: Sequence[Vertex], radius: float) -> Drift:
    """The drift toward a stop. `radius` is that of the `PathSpace`.

    `onward` are the vertices from that stop on. If they end too soon to steer across, their slide is made up for here.
    """
    end, rest = onward[0].arc_length, np.array(onward)
    edges = np.diff(rest[:, 0] + 1j * rest[:, 1])
    later = _slides(edges, (rest[1:, 2] + rest[:-1, 2]) / (2 * radius)).sum() * (abs(edges).sum() < tuning.AXLE_SPAN)
    start = max(end - tuning.DRIFT_SPAN, curve.start_arc_length)
    arc_lengths, spacing = np.linspace(start, end, _STEPS + 1, retstep=True)
    points, tangents = curve.at(arc_lengths)
    yaws = ((points[1:, 2] + points[:-1, 2]) / 2 - np.diff(tangents[:, 2]) * spacing / 12) / radius
    slides = _slides(np.diff(points[:, 0] + 1j * points[:, 1]), yaws)
    fading_in = np.clip(2 - 2 * (end - arc_lengths) / tuning.DRIFT_SPAN, 0.0, 1.0)
    offsets = np.append(later, slides[::-1]).cumsum()[::-1] * fading_in
    return Drift(float(start), float(spacing), tuple(offsets.tolist()))


def _slides(steps: Complexes, yaws: Floats) -> Complexes:
    """The part of each step over the floor that lies across a robot with that yaw."""
    across = 1j * np.exp(1j * yaws)
    return np.asarray(across * (steps / across).real)
