"""The rigid motion that best explains joint values.

It shares no code with the executive's kinematics, so that a fault there cannot hide from the plants and the metrics.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

import numpy as np

from swerve_executive.model.settings.robot import Module
from swerve_executive.model.values import Pose, Twist

REST = Twist()


def fit(
    modules: Sequence[Module], steering: Sequence[float], steering_rates: Sequence[float], wheels: Sequence[float]
) -> tuple[Twist, float]:
    """The least-squares twist of joint rad, rad/s and rad/s; and scrub, the worst wheel's residual in m/s.

    Plane vectors are complex numbers here, so the body's point p moves at v + i·wz·p.
    """
    points, velocities, headings = [], [], []
    for module, position, rate, wheel in zip(modules, steering, steering_rates, wheels):
        heading = cmath.rect(1.0, module.heading(position))
        points.append(complex(module.x, module.y) + 1j * module.wheel_offset * heading)
        speed = module.tread_speed(wheel, rate) + module.wheel_offset * module.steering_sign * rate
        velocities.append(speed * heading)
        headings.append(heading)
    if not all(module.driven for module in modules):
        return _fit_with_free_wheels(modules, points, velocities, headings)
    middle = sum(points) / len(points)
    moment = spread = 0.0
    for point, velocity in zip(points, velocities):
        arm = point - middle
        moment += arm.real * velocity.imag - arm.imag * velocity.real
        spread += arm.real * arm.real + arm.imag * arm.imag
    wz = moment / spread if spread else 0.0
    linear = sum(velocities) / len(points) - 1j * wz * middle
    scrub = max([abs(velocity - linear - 1j * wz * point) for point, velocity in zip(points, velocities)])
    return Twist(linear.real, linear.imag, wz), scrub


def _fit_with_free_wheels(
    modules: Sequence[Module], points: Sequence[complex], velocities: Sequence[complex], headings: Sequence[complex]
) -> tuple[Twist, float]:
    """A wheel that rolls freely says only that it does not slide sideways. Motion that nothing fixes is left out."""
    rows, speeds = [], []
    for module, point, velocity, heading in zip(modules, points, velocities, headings):
        for along, weight in ((heading, float(module.driven)), (1j * heading, 1.0)):
            rows.append((weight * along.real, weight * along.imag, weight * (point.conjugate() * along).imag))
            speeds.append(weight * (velocity * along.conjugate()).real)
    matrix = np.array(rows)
    twist = np.linalg.lstsq(matrix, np.array(speeds), rcond=1e-9)[0]
    residuals = matrix @ twist - speeds
    return Twist(*twist.tolist()), float(np.hypot(residuals[::2], residuals[1::2]).max())


def rolled(
    modules: Sequence[Module], steering: Sequence[float], steering_rates: Sequence[float], twist: Twist
) -> tuple[tuple[float, ...], float]:
    """The wheel joints' rad/s when the base is pushed at `twist`; and the m/s at which the worst wheel slides."""
    wheels, scrub = [], 0.0
    for module, position, rate in zip(modules, steering, steering_rates):
        velocity = complex(twist.vx - twist.wz * module.y, twist.vy + twist.wz * module.x)
        velocity *= cmath.rect(1.0, -module.heading(position))
        tread = velocity.real - module.wheel_offset * (twist.wz + module.steering_sign * rate)
        joint = module.wheel_sign * tread / module.wheel.radius + module.wheel.coupling_ratio * rate
        wheels.append(joint if module.driven else 0.0)
        scrub = max(scrub, abs(velocity.imag))
    return tuple(wheels), scrub


def rates(before: Sequence[float], after: Sequence[float], seconds: float) -> list[float]:
    """How fast each value changed."""
    return [(new - old) / seconds for old, new in zip(before, after)]


def travel(pose: Pose, twist: Twist, seconds: float) -> Pose:
    """Where a steady twist leads on a level floor, along its arc."""
    half = twist.wz * seconds / 2
    shortening = math.sin(half) / half if half else 1.0
    chord = complex(twist.vx, twist.vy) * cmath.rect(seconds * shortening, pose.yaw + half)
    return Pose(pose.x + chord.real, pose.y + chord.imag, pose.yaw + 2 * half)


class Sizer:
    """A twist as one number: the root mean square of its modules' speeds, in m/s."""

    def __init__(self, modules: Sequence[Module]) -> None:
        places = [complex(module.x, module.y) for module in modules]
        self._middle = sum(places) / len(places)
        self._radius = math.sqrt(sum(abs(place - self._middle) ** 2 for place in places) / len(places))

    def __call__(self, twist: Twist, less: Twist = REST) -> float:
        """The size of `twist` − `less`."""
        wz = twist.wz - less.wz
        vx, vy = twist.vx - less.vx - wz * self._middle.imag, twist.vy - less.vy + wz * self._middle.real
        return math.hypot(vx, vy, wz * self._radius)
