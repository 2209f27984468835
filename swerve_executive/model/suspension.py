"""Where the wheels are, and how they move under the body, on rockers, bogies and springs.

Points are (x, y, z) in the base frame, with z from the floor that the robot stands on with every such joint at 0.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from swerve_executive.model.config import Config

Point = tuple[float, float, float]


class Linkage:
    """The suspension's geometry."""

    def __init__(self, config: Config) -> None:
        self._suspensions = config.suspensions
        self._axes = [_scaled(s.axis, 1 / math.hypot(*s.axis)) for s in config.suspensions]
        self._chains = [
            [index for index, s in enumerate(config.suspensions) if module.name in s.modules][::-1]
            for module in config.modules
        ]

    def positions(self, readings: Sequence[float]) -> tuple[float, ...]:
        return tuple(s.multiplier * reading + s.offset for s, reading in zip(self._suspensions, readings))

    def carry(
        self, module: int, point: Point, positions: Sequence[float], steps: Sequence[float]
    ) -> tuple[Point, Point, Point]:
        """Where a point of a module is, and its step and the module's turn when the joints take small steps."""
        step = turn = (0.0, 0.0, 0.0)
        for index in self._chains[module]:
            suspension, axis, position = self._suspensions[index], self._axes[index], positions[index]
            if suspension.type == "prismatic":
                point, step = plus(point, axis, position), plus(step, axis, steps[index])
            else:
                arm = _rotated(plus(point, suspension.origin, -1.0), axis, position)
                point = plus(suspension.origin, arm)
                step = plus(_rotated(step, axis, position), cross(axis, arm), steps[index])
                turn = plus(_rotated(turn, axis, position), axis, steps[index])
        return point, step, turn


def plus(first: Sequence[float], second: Sequence[float], times: float = 1.0) -> Point:
    return first[0] + times * second[0], first[1] + times * second[1], first[2] + times * second[2]


def cross(a: Point, b: Point) -> Point:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def _scaled(vector: Sequence[float], factor: float) -> Point:
    return plus((0.0, 0.0, 0.0), vector, factor)


def _rotated(vector: Point, axis: Point, angle: float) -> Point:
    across = cross(axis, vector)
    return plus(plus(vector, across, math.sin(angle)), cross(axis, across), 1 - math.cos(angle))
