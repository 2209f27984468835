"""The coordinates in which paths are planned, and the robot model seen in them as numpy arrays.

A *point* is (x, y, radius × yaw) of the robot's reference point, which is the base's origin, or the middle of its fixed
axle. `radius` is the modules' root mean square distance from that point. A *velocity* is the rate of a point, along the
robot's own axes. So a translation and a rotation are both in metres, and one tolerance and one speed serve for both.
The tracker works on one velocity at a time, as a pair of plain numbers like a `Vector`: x + iy, and the third part.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from swerve_executive.model.values import Pose
from swerve_executive.motion.alignment import align_near
from swerve_executive.motion.limits.path_bounds import UNLIMITED, Complexes, Floats
from swerve_executive.motion.path import tuning
from swerve_executive.motion.ramp import is_valid_alignment, ramp_ticks
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.vector import ZERO, Vector, distance, length, unit

Triple = tuple[float, float, float]
AHEAD, TURN = (1.0, 0.0, 0.0), (0.0, 0.0, 1.0)


class PathSpace:
    """Every figure here is read from `robot`. Arrays have an entry for each module, and units are SI."""

    def __init__(self, robot: RobotModel) -> None:
        self.robot, self.dt, axes = robot, 1 / robot.rate, robot.modules
        positions = robot.centroid - 1j * robot.radius * np.array(robot.arms)
        self.steers = np.array([not axis.fixed for axis in axes])
        self.has_axle = robot.axle_spin is not None
        self.origin = complex(positions[~self.steers].mean()) if self.has_axle else 0j
        """The reference point, in the base frame."""
        self.radius = float(np.sqrt(np.mean(abs(positions - self.origin) ** 2)))
        self.arms = 1j * (positions - self.origin) / self.radius
        """A module moves at velocity[0] + i × velocity[1] + velocity[2] × arm."""
        self._centroid_arm = 1j * (robot.centroid - self.origin) / self.radius
        self.is_centred = abs(self._centroid_arm) < 1e-12
        """Whether the reference point is the modules' centroid, so that a velocity is the robot model's twist."""
        stops = [(-math.inf, math.inf) if axis.fixed else (axis.min_heading, axis.max_heading) for axis in axes]
        self.low, self.high = np.array(stops).T.clip(-UNLIMITED, UNLIMITED)
        self.spins = self._can_spin()
        """Whether the robot can turn on the spot."""
        self.has_gaps = not self.spins or bool((self.high - self.low).min() < math.pi - 2 * tuning.PAST_END_STOP)
        """Whether there is a motion for which some module has no heading inside its end stops."""
        self.steering_rate = min(axis.max_steering_rate for axis in axes) * robot.rate
        self.steering_acceleration = min(
            min(axis.max_steering_acceleration for axis in axes) * robot.rate**2, UNLIMITED
        )
        self.wheel_acceleration = min(axis.max_acceleration_while_steering for axis in axes) * robot.rate
        self.linear_acceleration, self.linear_jerk = self._body_limits(AHEAD)
        self.angular_acceleration, self.angular_jerk = self._body_limits(TURN)
        self.braking = min(self.linear_acceleration, self.wheel_acceleration)
        """The deceleration in a straight line that both the body and the wheels allow."""
        self.least_acceleration = min(
            self.angular_acceleration, self.braking if self.has_axle else self.linear_acceleration
        )
        self.least_jerk = min(self.linear_jerk, self.angular_jerk)
        """The acceleration and the jerk that are allowed in every direction in which the tracker may correct."""
        self.correction_frequency = min(tuning.CORRECTION_FREQUENCY, 0.4 / self.dt)
        """How quickly the tracker's correction changes, rad/s."""
        self.max_speed = 1 / robot.speed_usage(self.vector(AHEAD))
        self.braking_distance = max(map(self._braking_distance, (AHEAD, TURN) if self.spins else (AHEAD,)))
        """The longest stop from a top speed, m."""
        self.steered_arms: list[complex] = self.arms[self.steers].tolist()
        is_free = np.array([radius == 0.0 for _, _, radius in robot.joint_maps])
        self.fastest_module = math.sqrt(1.0 + abs(self.arms).max() ** 2)
        """The highest speed that a module can have at a unit velocity."""
        self._free_wheels = list(zip(self.arms[is_free].tolist(), self.steers[is_free].tolist()))
        self._arm_sums = len(axes) + 1e-9, complex(self.arms.sum())

    def _can_spin(self) -> bool:
        """Whether the end stops allow a turn on the spot, to within `SPIN_ERROR`.

        It compares motions and not headings, because end stops that are a degree short may allow only a wide turn.
        """
        spin = unit(self.vector(TURN))
        nearest = align_near(self.robot, spin, [0.0] * len(self.arms))
        is_near = distance(nearest.direction or ZERO, spin) < tuning.SPIN_ERROR
        return is_near and is_valid_alignment(self.robot, nearest)

    def point(self, pose: Pose) -> Triple:
        if not self.has_axle:
            return pose.x, pose.y, pose.yaw * self.radius
        position = complex(pose.x, pose.y) + self.origin * cmath.rect(1.0, pose.yaw)
        return position.real, position.imag, pose.yaw * self.radius

    def pose(self, point: Sequence[float]) -> Pose:
        yaw = point[2] / self.radius
        base = complex(point[0], point[1]) - self.origin * cmath.rect(1.0, yaw)
        return Pose(base.real, base.imag, yaw)

    def short_way(self, turn: float) -> float:
        """A difference of two points' third coordinates, less any whole turns."""
        return math.remainder(turn, math.tau * self.radius)

    def from_twist(self, twist: Vector) -> Vector:
        """The velocity that the robot model's twist stands for."""
        if self.is_centred:
            return twist
        spin = twist[1] * self.radius / self.robot.radius
        return twist[0] - spin * self._centroid_arm, spin

    def to_twist(self, velocity: Vector) -> Vector:
        """The robot model's twist for a velocity."""
        if self.is_centred:
            return velocity
        return velocity[0] + velocity[1] * self._centroid_arm, velocity[1] * self.robot.radius / self.radius

    def velocity(self, twist: Vector) -> Floats:
        """`from_twist`, as an array."""
        linear, spin = self.from_twist(twist)
        return np.array([linear.real, linear.imag, spin])

    def vector(self, velocity: Sequence[float]) -> Vector:
        """`to_twist`, for a velocity of three numbers."""
        return self.to_twist((complex(velocity[0], velocity[1]), velocity[2]))

    def vectors(self, velocities: Floats) -> Complexes:
        """`vector` for each row, as two complex columns."""
        x, y, spin = velocities.T
        return np.array([x + 1j * y + spin * self._centroid_arm, spin * (self.robot.radius / self.radius)]).T

    def directions(self, points: Floats, tangents: Floats) -> Floats:
        """The unit velocities that follow these tangents at these points, as nearly as a fixed axle lets them."""
        linear = (tangents[:, 0] + 1j * tangents[:, 1]) * np.exp(points[:, 2] * (-1j / self.radius))
        velocities = np.array([linear.real, linear.imag * (not self.has_axle), tangents[:, 2]]).T
        directions: Floats = velocities / np.maximum(lengths(velocities), 1e-12)[:, None]
        return directions

    def direction(self, point: Sequence[float], tangent: Sequence[float]) -> Vector:
        """`directions`, for one point."""
        linear = complex(tangent[0], tangent[1]) * cmath.rect(1.0, -point[2] / self.radius)
        return unit((complex(linear.real) if self.has_axle else linear, tangent[2]))

    def module_velocities(self, velocities: Floats) -> Complexes:
        """The velocity of each module, along a new last axis."""
        linear = velocities[..., 0] + 1j * velocities[..., 1]
        modules: Complexes = linear[..., None] + velocities[..., 2:] * self.arms
        return modules

    def steered_part(self, direction: Vector, change: Vector) -> Vector:
        """The part of a change of direction that comes about by steering, and not by the wheels' speeds.

        It is the least-squares motion in which each module steers as the change asks, and no motor changes its speed.
        """
        (velocity, spin), (velocity_change, spin_change), still = direction, change, tuning.STILL_MODULE**2
        push, bz = 0j, 0.0
        for arm in self.steered_arms:
            module, module_change = velocity + spin * arm, velocity_change + spin_change * arm
            back = module.conjugate()
            across = 1j * module * ((module_change * back).imag / ((module * back).real + still))
            push, bz = push + across, bz + (across * arm.conjugate()).real
        # The normal equations are those of a rigid fit, less the speed along each wheel that has no motor.
        (count, arms), bx, by = self._arm_sums, push.real, push.imag
        xx, yy, zz, xy, xz, yz = count, count, count, 0.0, arms.real, arms.imag
        for arm, steers in self._free_wheels:
            speed = abs(module := velocity + spin * arm)
            ahead = module / speed if steers and speed else 1 + 0j
            x, y, z = ahead.real, ahead.imag, (arm / ahead).real
            xx, yy, zz, xy, xz, yz = xx - x * x, yy - y * y, zz - z * z, xy - x * y, xz - x * z, yz - y * z
        a, b, c = yy * zz - yz * yz, xz * yz - xy * zz, xy * yz - xz * yy
        d, e, f = xx * zz - xz * xz, xy * xz - xx * yz, xx * yy - xy * xy
        determinant = max(xx * a + xy * b + xz * c, 1e-18)
        linear = complex(a * bx + b * by + c * bz, (b * bx + d * by + e * bz) * (not self.has_axle))
        return linear / determinant, (c * bx + e * by + f * bz) / determinant

    def serves(self, directions: Floats, spare: float) -> NDArray[np.bool_]:
        """Whether each module has a heading for each direction that is `spare` rad inside its end stops."""
        modules = self.module_velocities(directions)
        fits = (np.angle(modules) - self.low - spare) % math.pi <= self.high - self.low - 2 * spare
        served: NDArray[np.bool_] = fits | (abs(modules) < tuning.STILL_MODULE)
        return served

    def _body_limits(self, direction: Triple) -> tuple[float, float]:
        acceleration, jerk = self.robot.ramp_limits_near_rest(self.vector(direction))
        return min(acceleration / self.dt, UNLIMITED), min(jerk / self.dt**2, UNLIMITED)

    def _braking_distance(self, direction: Triple) -> float:
        twist = self.vector(direction)
        speed = 1 / self.robot.speed_usage(twist)
        return speed / 2 * self.dt * ramp_ticks(self.robot, unit(twist), speed * length(twist), 0.0)


def lengths(vectors: Floats) -> Floats:
    """The length of each vector, along the last axis."""
    return np.asarray(np.sqrt((vectors * vectors).sum(-1)))


def half_turns(angles: Floats) -> Floats:
    """The angles, less whole half turns: a wheel can roll backward."""
    return np.asarray((angles + math.pi / 2) % math.pi - math.pi / 2)


def triple(vector: Floats) -> Triple:
    x, y, z = vector.tolist()
    return x, y, z


def between(start: Sequence[float], end: Sequence[float], share: float) -> Triple:
    x, y, z = (a + share * (b - a) for a, b in zip(start, end))
    return x, y, z
