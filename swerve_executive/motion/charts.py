"""Converts a twist to and from a speed and two angles, which are the coordinates in which steering is planned.

In (vx, vy, wz), a module's heading is undefined at rest, and jumps when the centre of rotation crosses its wheel. In a
*chart* it does neither. A chart is a set of spherical coordinates, (speed, tilt, heading), built around one module. Its
*pole* is the motion that pivots on that module, *heading* is that module's heading, and *tilt* is the signed angle
from the pole. Every point of a chart is a rigid motion of the robot, so no tyre is dragged.
"""

from __future__ import annotations

import math
from cmath import phase, polar, rect
from collections.abc import Sequence
from math import remainder, tau
from operator import sub

from swerve_executive.motion.geometry import STATIONARY_RATIO
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import FORWARD, ZERO, Vector, dot, turned, unit

_QUARTER = math.pi / 2


class Space:
    """A system of coordinates for setpoints. A backup trajectory is a straight line in one of them."""

    robot: RobotModel

    def coordinates(self, setpoint: Setpoint) -> tuple[float, ...]:
        """Return the coordinates of a setpoint."""
        raise NotImplementedError

    def setpoint_at(self, coordinates: Sequence[float], last: Setpoint) -> Setpoint:
        """Return the setpoint with these coordinates that comes one tick after `last`."""
        raise NotImplementedError

    def rates(self, before: Setpoint, now: Setpoint) -> list[float]:
        """Return the change of each coordinate between two successive setpoints."""
        start = self.coordinates(before)
        return list(map(sub, self.coordinates(now), start))

    def scaled(self, rates: Sequence[float], factor: float) -> list[float]:
        """Return the rates times a factor. A space that has other than three coordinates overrides this."""
        return [rates[0] * factor, rates[1] * factor, rates[2] * factor]

    def advanced(self, coordinates: Sequence[float], rates: Sequence[float]) -> Sequence[float]:
        """Return the coordinates one tick later. A space that has other than three overrides this."""
        return coordinates[0] + rates[0], coordinates[1] + rates[1], coordinates[2] + rates[2]


def chart_at(robot: RobotModel, direction: Vector) -> AnyChart:
    """Return the chart that is smooth near a direction. Its pole is the module nearest to the centre of rotation."""
    if robot.axle_spin:
        return FixedAxleChart(robot, FORWARD, robot.axle_spin)
    (velocity, spin), pole, slowest = direction, 0, math.inf
    for index, arm, _, _ in robot.linkage:
        if (speed := abs(velocity + spin * arm)) < slowest:
            pole, slowest = index, speed
    return Chart(robot, pole)


class Chart(Space):
    """The coordinates (speed, tilt, heading), with the pole at the pivot on the module with the index `pole`."""

    def __init__(self, robot: RobotModel, pole: int) -> None:
        self.robot, self.pole, self.pivot = robot, pole, robot.pivots[pole]
        self._located: tuple[Setpoint | None, tuple[float, ...]] = None, ()
        """The last setpoint whose coordinates were asked for, which a tick does several times."""

    def coordinates(self, setpoint: Setpoint) -> tuple[float, ...]:
        if setpoint is not self._located[0]:
            assert setpoint.direction is not None
            heading = setpoint.headings[self.pole]
            self._located = setpoint, (setpoint.speed, self.tilt(setpoint.direction, heading), heading)
        return self._located[1]

    def pole_turn(self, direction: Vector, heading: float) -> float:
        """Return the least angle that the pole's module must steer from a heading to match a direction."""
        module_velocity = direction[0] + direction[1] * self.robot.arms[self.pole]
        return remainder(phase(module_velocity) - heading, math.pi) if abs(module_velocity) > STATIONARY_RATIO else 0.0

    def rates(self, before: Setpoint, now: Setpoint) -> list[float]:
        (speed, tilt, heading), (next_speed, next_tilt, next_heading) = self.coordinates(before), self.coordinates(now)
        return [next_speed - speed, remainder(next_tilt - tilt, tau), next_heading - heading]

    def tilt(self, direction: Vector, heading: float) -> float:
        """Return the tilt that comes nearest to a direction while the pole's module has this heading."""
        (velocity, spin), (pivot_velocity, pivot_spin) = direction, self.pivot
        behind = rect(1.0, -heading)
        shared = (pivot_velocity * behind).real
        along = (velocity * pivot_velocity.conjugate()).real + spin * pivot_spin
        return math.atan2(((velocity * behind).real - shared * along) / math.sqrt(1.0 - shared * shared), along)

    def setpoint_at(self, coordinates: Sequence[float], last: Setpoint) -> Setpoint:
        speed, tilt, heading = coordinates
        (pivot_velocity, pivot_spin), pole = self.pivot, self.pole
        across, across_spin, width = self._equator(heading)
        cos, sin = math.cos(tilt), math.sin(tilt)
        velocity, spin = cos * pivot_velocity + sin * across, cos * pivot_spin + sin * across_spin
        return rigid_setpoint(self.robot, last, speed, (velocity, spin), pole, heading, sin / width)

    def frame(self, tilt: float, heading: float) -> tuple[Vector, Vector, float]:
        """Return the direction's unit tangents along the tilt and along the heading, and a scale for the second.

        The scale is how far a radian of heading moves the direction. It has a sign, and is zero at the pole.
        """
        across, across_spin, width = self._equator(heading)
        (pivot_velocity, pivot_spin), cos, sin = self.pivot, math.cos(tilt), math.sin(tilt)
        left = rect(1.0, heading + _QUARTER)
        normal = unit((left, (left * self.robot.arms[self.pole].conjugate()).real))
        along = (cos * across - sin * pivot_velocity, cos * across_spin - sin * pivot_spin)
        return along, normal, sin * abs(normal[0]) / width

    def _equator(self, heading: float) -> tuple[complex, float, float]:
        """Return the direction at a tilt of 90° for this heading, and 1 over the pole module's speed ratio there."""
        (pivot_velocity, pivot_spin), ahead = self.pivot, rect(1.0, heading)
        shared = (ahead * pivot_velocity.conjugate()).real
        width = math.sqrt(1.0 - shared * shared)
        return (ahead - shared * pivot_velocity) / width, -shared * pivot_spin / width, width


class GreatCircle(Space):
    """The speed, and the angle along one great circle. Every motion on it is a mix of the same two twists."""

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
        return rigid_setpoint(self.robot, last, coordinates[0], self._at(coordinates[1]))

    def frame(self, angle: float, _: float) -> tuple[Vector, Vector, float]:
        return self._at(angle + _QUARTER), ZERO, 0.0

    def _at(self, angle: float) -> Vector:
        return unit(turned(self.origin, self.tangent, angle))


class FixedAxleChart(GreatCircle):
    """Everything that a robot with a fixed axle can drive: one great circle, with no pole. The tilt goes round it."""

    def rates(self, before: Setpoint, now: Setpoint) -> list[float]:
        speed, tilt, _ = super().rates(before, now)
        return [speed, math.remainder(tilt, math.tau), 0.0]

    def pole_turn(self, direction: Vector, heading: float) -> float:
        return 0.0

    def tilt(self, direction: Vector, _: float) -> float:
        return math.atan2(dot(direction, self.tangent), dot(direction, self.origin))


AnyChart = Chart | FixedAxleChart


class TwistSpace(Space):
    """The twist's own three components. Straight lines in them suit the body's limits, but are singular at rest."""

    def __init__(self, robot: RobotModel) -> None:
        self.robot = robot

    def coordinates(self, setpoint: Setpoint) -> tuple[float, ...]:
        velocity, spin = setpoint.twist
        return velocity.real, velocity.imag, spin

    def setpoint_at(self, coordinates: Sequence[float], last: Setpoint) -> Setpoint:
        return setpoint_for(self.robot, last, (complex(coordinates[0], coordinates[1]), coordinates[2]))


def setpoint_for(robot: RobotModel, last: Setpoint, twist: Vector) -> Setpoint:
    """Return the setpoint that drives a twist one tick after `last`. Its direction is the one nearer to the last."""
    assert last.direction is not None
    velocity, spin = twist = robot.drivable(twist)
    speed = math.copysign(math.hypot(abs(velocity), spin), dot(twist, last.direction))
    if abs(speed) <= 1e-9:
        return rigid_setpoint(robot, last, speed, last.direction)
    return rigid_setpoint(robot, last, speed, (velocity / speed, spin / speed), twist=twist)


def rigid_setpoint(
    robot: RobotModel,
    last: Setpoint,
    speed: float,
    direction: Vector,
    pole: int = -1,
    pole_heading: float = 0.0,
    pole_ratio: float = 0.0,
    twist: Vector | None = None,
) -> Setpoint:
    """Solve the inverse kinematics. Each module but the pole's takes the matching heading nearest to its last one.

    `twist` is `speed` × `direction`, from a caller that has it without the rounding of that product.
    """
    (velocity, spin), last_headings, headings, module_speeds = direction, last.headings, [], []
    for index, arm, joint_owner, steers in robot.linkage:
        if joint_owner == pole:
            headings.append(pole_heading)
            module_speeds.append(speed * pole_ratio)
            continue
        ratio, angle = polar(velocity + spin * arm)
        turn = remainder(angle - (heading := last_headings[index]), tau)
        if ratio < STATIONARY_RATIO:
            turn = ratio = 0.0
        elif abs(turn) > _QUARTER:
            turn, ratio = turn - math.copysign(math.pi, turn), -ratio
        headings.append(heading + turn if steers else heading)
        module_speeds.append(speed * ratio)
    return robot.next_setpoint(
        last, twist or (speed * velocity, speed * spin), tuple(headings), tuple(module_speeds), speed, direction
    )
