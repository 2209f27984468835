"""Coordinates for rigid motion that stay smooth through rest, and with the centre of rotation on a wheel.

A twist is a signed size times a direction on the unit sphere. A chart puts the sphere's pole at the
pivot on one module. Then the longitude is that module's heading, and the *tilt* from the pole has a
sign, as its wheel's speed has. Every (size, tilt, heading) is a rigid motion, so no tyre is dragged.
"""

from __future__ import annotations

import math
from cmath import phase, rect
from collections.abc import Sequence

from swerve_executive.motion.chassis import Chassis
from swerve_executive.motion.setpoint import Setpoint, following
from swerve_executive.motion.vector import Vector, dot, unit

_QUARTER = math.pi / 2


def slowest(chassis: Chassis, direction: Vector) -> int:
    """The module nearest to the centre of rotation: the pole that keeps a chart smooth."""
    velocity, spin = direction
    speeds = [abs(velocity + spin * arm) for arm in chassis.arms]
    return speeds.index(min(speeds))


class Chart:
    def __init__(self, chassis: Chassis, pole: int) -> None:
        self.chassis, self.pole = chassis, pole
        self.pivot = unit((-chassis.arms[pole], 1.0))

    def coordinates(self, setpoint: Setpoint) -> tuple[float, ...]:
        assert setpoint.direction is not None
        heading = setpoint.headings[self.pole]
        return setpoint.size, self.tilt(setpoint.direction, heading), heading

    def tilt(self, direction: Vector, heading: float) -> float:
        """The tilt that comes nearest to a direction while the pole's module has this heading."""
        return math.atan2(dot(direction, self._equator(heading)[0]), dot(direction, self.pivot))

    def place(self, coordinates: Sequence[float], last: Setpoint) -> Setpoint:
        """The setpoint at these coordinates, with each heading the nearest to `last`'s that serves."""
        size, tilt, heading = coordinates
        (pivot_velocity, pivot_spin), pole = self.pivot, self.pole
        (across, across_spin), width = self._equator(heading)
        cos, sin = math.cos(tilt), math.sin(tilt)
        velocity, spin = cos * pivot_velocity + sin * across, cos * pivot_spin + sin * across_spin
        headings, speeds = [], []
        for axis, previous in zip(self.chassis.axes, last.headings):
            if axis.twin == pole:
                headings.append(heading)
                speeds.append(size * sin / width)
                continue
            moving = velocity + spin * axis.arm
            turn, speed = math.remainder(phase(moving) - previous, math.tau), size * abs(moving)
            if not -_QUARTER <= turn <= _QUARTER:
                turn, speed = turn - math.copysign(math.pi, turn), -speed
            headings.append(previous + turn)
            speeds.append(speed)
        twist = (size * velocity, size * spin)
        return following(self.chassis, last, twist, tuple(headings), tuple(speeds), size, (velocity, spin))

    def frame(self, tilt: float, heading: float) -> tuple[Vector, Vector, float]:
        """How the direction moves: its unit tangents along the tilt and along the heading, and the second's
        length for a radian of heading, which has a sign and is zero at the pole."""
        (across, across_spin), width = self._equator(heading)
        (pivot_velocity, pivot_spin), cos, sin = self.pivot, math.cos(tilt), math.sin(tilt)
        left = rect(1.0, heading + _QUARTER)
        normal = unit((left, (left * self.chassis.arms[self.pole].conjugate()).real))
        along = (cos * across - sin * pivot_velocity, cos * across_spin - sin * pivot_spin)
        return along, normal, sin * abs(normal[0]) / width

    def _equator(self, heading: float) -> tuple[Vector, float]:
        """The direction at a right angle to the pivot with this heading, and 1 over the module's speed in it."""
        (pivot_velocity, pivot_spin), ahead = self.pivot, rect(1.0, heading)
        shared = (ahead * pivot_velocity.conjugate()).real
        width = math.sqrt(1.0 - shared * shared)
        return ((ahead - shared * pivot_velocity) / width, -shared * pivot_spin / width), width
