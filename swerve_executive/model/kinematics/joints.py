"""`JointKinematics`, which converts between a configured robot's twist and its joint positions and velocities."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.kinematics.checks import check_count
from swerve_executive.model.kinematics.rigid import unit
from swerve_executive.model.kinematics.rolling import Contacts, Fit
from swerve_executive.model.kinematics.swerve import STILL, Point
from swerve_executive.model.settings.robot import Module
from swerve_executive.model.values import Twist

_AT_STOP = 1e-9  # rad: rounding must not put a heading that lies on an end stop out of reach


def heading_map(module: Module) -> tuple[float, float]:
    """(zero, sign) of heading = zero + sign × joint. A fixed wheel rolls exactly along x, whatever its entry says."""
    if module.steers:
        return module.steering_zero, module.steering_sign
    return round(module.steering_zero / math.pi) * math.pi, 0.0


class JointKinematics:
    """Between twists and joints (rad, rad/s), with every zero, sign, radius, offset and coupling of a config."""

    def __init__(self, config: Config) -> None:
        self._modules = config.modules
        self._contacts = Contacts(config.modules)

    def inverse(
        self, twist: Twist, steering_positions: Sequence[float], centre: Point = (0.0, 0.0)
    ) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """The steering positions (rad) nearest to the given ones, and the wheel velocities (rad/s), for a twist.

        The twist is that of the point `centre` (m, base frame).

        A robot with fixed wheels ignores vy, and a wheel that rolls freely gets 0. Raises `InputError` where the end
        stops keep a module from its heading.
        """
        check_count("steering_positions", steering_positions, len(self._modules))
        if not all(map(math.isfinite, (twist.vx, twist.vy, twist.wz, *centre, *steering_positions))):
            raise InputError("the twist, its centre or a steering position is not finite; give finite numbers")
        axle = self._contacts.axle
        vy = twist.vy if axle is None else twist.wz * (centre[0] - axle)
        steering, wheels = [], []
        for module, current in zip(self._modules, steering_positions):
            arm = complex(module.x, module.y) - complex(*centre)
            velocity = complex(twist.vx, vy) + 1j * twist.wz * arm
            position = _nearest(module, velocity, float(current)) if module.steers else 0.0
            speed = (velocity / _direction(module, position)).real - module.wheel_offset * twist.wz
            steering.append(position)
            wheels.append(speed / module.tread_speed(1.0, 0.0) if module.driven else 0.0)
        return tuple(steering), tuple(wheels)

    def forward(
        self,
        steering_positions: Sequence[float],
        wheel_velocities: Sequence[float],
        steering_velocities: Sequence[float] | None = None,
    ) -> Twist:
        """The twist that explains the joints (rad, rad/s) best.

        `steering_velocities` matter only for a module with a wheel offset or a coupling.
        """
        fit, vectors = self._measure(steering_positions, wheel_velocities, steering_velocities)
        linear, turn = fit.solve(vectors)
        return Twist(linear.real, linear.imag, turn)

    def residuals(
        self,
        steering_positions: Sequence[float],
        wheel_velocities: Sequence[float],
        steering_velocities: Sequence[float] | None = None,
    ) -> tuple[float, ...]:
        """The speed (m/s) at which each wheel is dragged, if the body moves as `forward` says."""
        fit, vectors = self._measure(steering_positions, wheel_velocities, steering_velocities)
        return tuple(map(abs, fit.residuals(vectors, *fit.solve(vectors))))

    def _measure(
        self, positions: Sequence[float], wheels: Sequence[float], rates: Sequence[float] | None
    ) -> tuple[Fit, list[complex]]:
        """The points of contact, and the body's velocity at each as its wheel tells it."""
        rates = [0.0] * len(self._modules) if rates is None else rates
        check_count("steering_positions", positions, len(self._modules))
        check_count("wheel_velocities", wheels, len(self._modules))
        check_count("steering_velocities", rates, len(self._modules))
        directions = [_direction(module, position) for module, position in zip(self._modules, positions)]
        return self._contacts.at(directions), [
            direction * float(module.tread_speed(wheel, rate) + module.wheel_offset * module.steering_sign * rate)
            if module.driven
            else 0j
            for module, direction, wheel, rate in zip(self._modules, directions, wheels, rates)
        ]


def _direction(module: Module, position: float) -> complex:
    zero, sign = heading_map(module)
    return unit(zero + sign * position)


def _nearest(module: Module, velocity: complex, current: float) -> float:
    """The steering position within the end stops, and nearest to `current`, that rolls along `velocity`."""
    low, high = module.steering.min_angle, module.steering.max_angle
    current = min(max(current, low), high)
    if abs(velocity) <= STILL:
        return current
    direct = module.steering_sign * (cmath.phase(velocity) - module.steering_zero)
    turn = math.remainder(direct - current, math.pi)
    for position in (current + turn, current + turn - math.copysign(math.pi, turn)):
        if low - _AT_STOP <= position <= high + _AT_STOP:
            return min(max(position, low), high)
    raise InputError(
        f"{module.name} cannot steer to a heading of {math.degrees(cmath.phase(velocity)):.0f}° between its end stops; "
        "choose another twist"
    )
