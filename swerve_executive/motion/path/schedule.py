"""The bounds along the next piece of a curve, and the speeds from which the robot can slow in time for them."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.bounds import Caps, Node, bounds
from swerve_executive.motion.path.curve import Curve
from swerve_executive.motion.path.demands import steering_turns
from swerve_executive.motion.path.vehicle import Floats, Vehicle, lengths


@dataclass
class Schedule:
    nodes: list[Node] = field(default_factory=list)
    squares: list[float] = field(default_factory=list)
    """The square of the speed allowed at each node. The last is zero, as nothing is known beyond it."""

    def extend(self, vehicle: Vehicle, curve: Curve, start: float, end: float, step: float, caps: Caps) -> None:
        """Add one piece, from the last node, or from `start` if there is none, toward `end`."""
        earlier = [node.along for node in self.nodes[-2:]] or [start]
        along, directions, paces = _sample(vehicle, curve, earlier, end, step)
        distance = np.append(0.0, np.cumsum(np.diff(along) * (paces[1:] + paces[:-1]) / 2))
        distance += self.nodes[-2].distance if self.nodes else 0.0
        piece = bounds(vehicle, along, distance, directions, caps)
        self.nodes[-1:] = piece[1:] if self.nodes else piece
        self.squares = sweep(self.nodes[::-1], falling=True)[::-1]

    def index(self, along: float) -> int:
        """Of the node that begins the step on which `along` lies."""
        return min(max(bisect_right(self.nodes, (along, math.inf)) - 1, 0), len(self.nodes) - 2)

    def distance(self, along: float) -> float:
        index = self.index(along)
        here, there = self.nodes[index : index + 2]
        return here.distance + (along - here.along) * (there.distance - here.distance) / (there.along - here.along)

    def forget(self, along: float) -> None:
        """Drop what is behind."""
        index = max(self.index(along) - 1, 0)
        del self.nodes[:index], self.squares[:index]

    def seconds(self) -> float:
        """About how long all of it takes, from rest to rest."""
        nodes = self.nodes
        speeds = np.sqrt(np.minimum(sweep(nodes, falling=False), self.squares))
        rolling = 2 * np.diff([node.distance for node in nodes]) / (speeds[1:] + speeds[:-1] + 1e-9)
        return float(rolling.sum()) + (nodes[0].rise / nodes[0].jerk + nodes[-1].fall / nodes[-1].jerk) / 2


def sweep(nodes: Sequence[Node], falling: bool) -> list[float]:
    """The squares of the speeds reached from rest at the first node. After each slow place the jerk binds too."""
    squares, square, change = [0.0], 0.0, math.inf
    for last, node in zip(nodes, nodes[1:]):
        span, speed = abs(node.distance - last.distance), math.sqrt(square)
        limits = last.at(speed)
        jerk = tuning.JERK_RESERVE * limits[2]
        seconds = min(span / (speed + 1e-9), (6 * span / jerk) ** (1 / 3))
        most = min(limits[falling], node.at(speed)[falling])
        wanted = square + 2 * span * min(change + jerk * seconds / 2, most)
        if wanted <= node.top**2:
            square, change = wanted, min(change + jerk * seconds, most)
        else:
            square, change = node.top**2, max((node.top**2 - square) / (2 * span), 0.0)
        squares.append(square)
    return squares


def _sample(vehicle: Vehicle, curve: Curve, earlier: list[float], end: float, step: float) -> tuple[Floats, ...]:
    """Points from the `earlier` ones on, with the unit motion and the curve's metres for each of the line's."""
    start = earlier[-1]
    stop = end if end - start < 1.2 * tuning.STEPS * step else start + tuning.STEPS * step
    along = np.linspace(start, stop, max(math.ceil((stop - start) / step), 12) + 1)
    near = (abs(curve.along - (start + stop) / 2) < curve.widths + (stop - start) / 2) & (lengths(curve.bends) > 1e-6)
    knots, widths = curve.along[near], curve.widths[near]
    for _ in range(4 if len(knots) else 0):
        spans = np.diff(along)
        touches = abs((along[:-1] + spans / 2)[:, None] - knots) < widths + spans[:, None] / 2
        parts = np.ceil(spans * tuning.STEPS_A_WIDTH * (touches / widths).max(1) - 0.2).clip(1, 4)
        if parts.max() == 1:
            break
        along = _split(along, parts)
    for rounds_left in (3, 2, 1, 0):
        points = np.append(earlier[:-1], along)
        places, tangents = curve.at(points)
        directions = vehicle.directions(places, tangents)
        turns = abs(steering_turns(vehicle, directions)).max(1)[len(earlier) - 1 :]
        parts = np.ceil(turns / tuning.FINEST_TURN).clip(1, 4)
        if parts.max() == 1 or not rounds_left:
            break
        along = _split(along, parts)
    return points, directions, np.maximum(lengths(tangents), 1e-3)


def _split(along: Floats, parts: Floats) -> Floats:
    """Each step in that many parts, as far as one piece goes."""
    counts = np.append(0.0, parts.cumsum())
    total = counts[-1] if counts[-1] < tuning.PIECE + 4 else tuning.PIECE
    return np.asarray(np.interp(np.arange(total + 1), counts, along))
