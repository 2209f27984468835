"""Coordinates for rigid motion that stay smooth through rest, and with the centre of rotation on a wheel.

A twist is a signed size times a direction on the unit sphere. A chart puts the sphere's pole at the
pivot on one module. Then the longitude is that module's heading, and the *tilt* from the pole has a
sign, as its wheel's speed has. Every (size, tilt, heading) is a rigid motion, so no tyre is dragged.
"""

from __future__ import annotations

import math
from cmath import phase, rect
from collections.abc import Sequence
from math import remainder, tau
from typing import Protocol

from swerve_executive.motion.geometry import STATIONARY_RATIO
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import FORWARD, ZERO, Vector, dot, length, plus, scaled, unit

_QUARTER = math.pi / 2


class Space(Protocol):
    """Coordinates for setpoints. A backup is a straight line in them."""

    robot: RobotModel

    def coordinates(self, setpoint: Setpoint) -> tuple[float, ...]: ...

    def setpoint_at(self, coordinates: Sequence[float], last: Setpoint) -> Setpoint: ...

    def rates(self, before: Setpoint, now: Setpoint) -> list[float]:
        return [a - b for a, b in zip(self.coordinates(now), self.coordinates(before))]


def chart_at(robot: RobotModel, direction: Vector) -> Chart | FixedAxleChart:
    """The coordinates that are smooth round a direction: the pole is the module nearest to the centre of rotation."""
    if robot.axle_spin:
        return FixedAxleChart(robot, FORWARD, robot.axle_spin)
    velocity, spin = direction
    speeds = [abs(velocity + spin * arm) for arm in robot.arms]
    return Chart(robot, speeds.index(min(speeds)))


class Chart(Space):
    def __init__(self, robot: RobotModel, pole: int) -> None:
        self.robot, self.pole, self.pivot = robot, pole, robot.pivots[pole]

    def coordinates(self, setpoint: Setpoint) -> tuple[float, ...]:
        assert setpoint.direction is not None
        heading = setpoint.headings[self.pole]
        return setpoint.speed, self.tilt(setpoint.direction, heading), heading

    def pole_turn(self, direction: Vector, heading: float) -> float:
        """The least that the pole's module must turn from a heading to serve a direction."""
        moving = direction[0] + direction[1] * self.robot.arms[self.pole]
        return remainder(phase(moving) - heading, math.pi) if abs(moving) > STATIONARY_RATIO else 0.0

    def rates(self, before: Setpoint, now: Setpoint) -> list[float]:
        size, tilt, heading = super().rates(before, now)
        return [size, math.remainder(tilt, math.tau), heading]

    def tilt(self, direction: Vector, heading: float) -> float:
        """The tilt that comes nearest to a direction while the pole's module has this heading."""
        return math.atan2(dot(direction, self._equator(heading)[0]), dot(direction, self.pivot))

    def setpoint_at(self, coordinates: Sequence[float], last: Setpoint) -> Setpoint:
        size, tilt, heading = coordinates
        (pivot_velocity, pivot_spin), pole = self.pivot, self.pole
        (across, across_spin), width = self._equator(heading)
        cos, sin = math.cos(tilt), math.sin(tilt)
        velocity, spin = cos * pivot_velocity + sin * across, cos * pivot_spin + sin * across_spin
        return _rigid(self.robot, last, size, (velocity, spin), pole, heading, sin / width)

    def frame(self, tilt: float, heading: float) -> tuple[Vector, Vector, float]:
        """How the direction moves: its unit tangents along the tilt and along the heading, and the second's
        length for a radian of heading, which has a sign and is zero at the pole."""
        (across, across_spin), width = self._equator(heading)
        (pivot_velocity, pivot_spin), cos, sin = self.pivot, math.cos(tilt), math.sin(tilt)
        left = rect(1.0, heading + _QUARTER)
        normal = unit((left, (left * self.robot.arms[self.pole].conjugate()).real))
        along = (cos * across - sin * pivot_velocity, cos * across_spin - sin * pivot_spin)
        return along, normal, sin * abs(normal[0]) / width

    def _equator(self, heading: float) -> tuple[Vector, float]:
        """The direction at a right angle to the pivot with this heading, and 1 over the module's speed in it."""
        (pivot_velocity, pivot_spin), ahead = self.pivot, rect(1.0, heading)
        shared = (ahead * pivot_velocity.conjugate()).real
        width = math.sqrt(1.0 - shared * shared)
        return ((ahead - shared * pivot_velocity) / width, -shared * pivot_spin / width), width


class GreatCircle(Space):
    """The size, and the angle along one great circle. Motion in it is always a mix of the same two twists."""

    pole = -1

    def __init__(self, robot: RobotModel, origin: Vector, tangent: Vector) -> None:
        self.robot, self.origin, self.tangent = robot, origin, tangent

    def coordinates(self, setpoint: Setpoint) -> tuple[float, ...]:
        assert setpoint.direction is not None
        return (
            setpoint.speed,
            math.atan2(dot(setpoint.direction, self.tangent), dot(setpoint.direction, self.origin)),
            0.0,
        )

    def setpoint_at(self, coordinates: Sequence[float], last: Setpoint) -> Setpoint:
        return _rigid(self.robot, last, coordinates[0], self._at(coordinates[1]))

    def frame(self, angle: float, _: float) -> tuple[Vector, Vector, float]:
        return self._at(angle + _QUARTER), ZERO, 0.0

    def _at(self, angle: float) -> Vector:
        return unit(plus(scaled(self.origin, math.cos(angle)), self.tangent, math.sin(angle)))


class FixedAxleChart(GreatCircle):
    """All that a robot with a fixed axle can drive: one great circle. It has no pole, and the tilt goes round it."""

    def rates(self, before: Setpoint, now: Setpoint) -> list[float]:
        size, tilt, _ = super().rates(before, now)
        return [size, math.remainder(tilt, math.tau), 0.0]

    def pole_turn(self, direction: Vector, heading: float) -> float:
        return 0.0

    def tilt(self, direction: Vector, _: float) -> float:
        return math.atan2(dot(direction, self.tangent), dot(direction, self.origin))


class TwistSpace(Space):
    """The twist's own three components. Its lines are straight, as the body's limits like, but singular at rest."""

    def __init__(self, robot: RobotModel) -> None:
        self.robot = robot

    def coordinates(self, setpoint: Setpoint) -> tuple[float, ...]:
        velocity, spin = setpoint.twist
        return velocity.real, velocity.imag, spin

    def setpoint_at(self, coordinates: Sequence[float], last: Setpoint) -> Setpoint:
        assert last.direction is not None
        twist = self.robot.drivable((complex(coordinates[0], coordinates[1]), coordinates[2]))
        size = math.copysign(length(twist), dot(twist, last.direction))
        return _rigid(self.robot, last, size, scaled(twist, 1 / size) if abs(size) > 1e-9 else last.direction)


def _rigid(
    robot: RobotModel,
    last: Setpoint,
    size: float,
    direction: Vector,
    pole: int = -1,
    pole_heading: float = 0.0,
    pole_gain: float = 0.0,
) -> Setpoint:
    """The setpoint of a twist, with each heading but the pole's the nearest to `last`'s that serves."""
    (velocity, spin), headings, speeds = direction, [], []
    for axis, previous in zip(robot.modules, last.headings):
        if axis.joint_owner == pole:
            headings.append(pole_heading)
            speeds.append(size * pole_gain)
            continue
        moving = velocity + spin * axis.arm
        turn, speed = remainder(phase(moving) - previous, tau), abs(moving)
        if speed < STATIONARY_RATIO:
            turn = speed = 0.0
        elif not -_QUARTER <= turn <= _QUARTER:
            turn, speed = turn - math.copysign(math.pi, turn), -speed
        headings.append(previous if axis.fixed else previous + turn)
        speeds.append(size * speed)
    return robot.next_setpoint(last, (size * velocity, size * spin), tuple(headings), tuple(speeds), size, direction)
