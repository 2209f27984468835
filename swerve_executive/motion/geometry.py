"""The robot's modules and their kinematics, in the planner's units: per tick, and about the modules' centroid."""

from __future__ import annotations

import math
from cmath import rect
from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul

from swerve_executive.model.config import Config
from swerve_executive.model.kinematics.joints import heading_map
from swerve_executive.model.kinematics.rigid import RigidFit
from swerve_executive.model.settings.robot import Module
from swerve_executive.model.values import Twist
from swerve_executive.motion import tuning
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import Vector, unit

STATIONARY_RATIO = 1e-9
"""A module that moves at less than this fraction of the robot's speed is at the centre of rotation."""
_UNBOUNDED = 1e6
"""Stands in for the limit of a joint that does not exist."""
_FIXED_PLAY = 1e-6  # rad: rounding in the heading of a fixed wheel
_LEAST_SPREAD = 0.1  # of the axes': tyres that meet in the middle fix no turn


@dataclass(frozen=True, slots=True)
class ModuleModel:
    """One module's place and limits. Headings (rad) are in the base frame, and speeds (m/s) at the tread.

    Rates and accelerations are per tick: `max_steering_rate` is in rad/tick, and `max_wheel_acceleration` in m/s/tick.
    """

    arm: complex
    """The lever of the steering axis, which moves at velocity + spin × arm."""
    min_heading: float
    max_heading: float
    max_steering_rate: float
    max_steering_acceleration: float
    max_wheel_speed: float
    max_wheel_acceleration: float
    max_acceleration_while_steering: float
    """What is left of `max_wheel_acceleration` while an offset wheel also rolls round its steering axis."""
    wheel_offset: float
    """The wheel's offset, in units of `Geometry.radius`."""
    joint_owner: int
    """The index of the first module on this module's steering joint."""
    fixed: bool
    """Whether the wheel does not steer. Its two end stops then lie together."""
    wheel_follows_steering: bool
    """Whether the wheel must turn while the module steers, because it is offset or geared."""
    steering_response: float
    """The fraction of its error that the steering joint removes in one tick; 1 without a lag."""

    @property
    def steering_limits(self) -> tuple[float, float]:
        return self.max_steering_rate, self.max_steering_acceleration

    def max_rate_near_end_stop(self, heading: float, way: float) -> float:
        """The top rate of a joint that lags, for which the command that leads it stays inside the end stop.

        That rate falls in proportion to the room left. Where the joint cannot slow down so quickly, it brakes earlier.
        """
        room = self.max_heading - heading if way > 0.0 else heading - self.min_heading
        rate = (max(room, 0.0) + tuning.TRAIL_AT_STOP) * self.steering_response
        knee = tuning.STOP_BRAKING * self.max_steering_acceleration / self.steering_response
        return min(self.max_steering_rate, rate if rate <= knee else math.sqrt(knee * (2 * rate - knee)))


class Geometry:
    """The kinematics of a set of modules: from a twist to the modules' motion, and back."""

    def __init__(self, config: Config) -> None:
        modules = config.modules
        axle = next((module.x for module in modules if not module.steers), None)
        places = [complex(m.x if m.steers or axle is None else axle, m.y) for m in modules]
        self._rigid = RigidFit(places)
        self.rate, self.names = config.rate, tuple(m.name for m in modules)
        self.centroid, self.radius = self._rigid.centre, math.sqrt(self._rigid.spread / len(places))
        self.base_arm = -1j * self.centroid / self.radius
        self.modules = tuple(self._module_model(index, place, modules) for index, place in enumerate(places))
        self.indices = tuple(range(len(modules)))
        """A loop over these takes less time than `zip` or `enumerate` takes to start."""
        self.arms = tuple(axis.arm for axis in self.modules)
        self.linkage = tuple((index, m.arm, m.joint_owner, not m.fixed) for index, m in enumerate(self.modules))
        """Each module's index, arm, joint owner and whether it steers, as plain tuples for the innermost loop."""
        self.step_limits = [
            (i, m.arm, m.max_steering_rate, m.max_wheel_acceleration) for i, m in enumerate(self.modules)
        ]
        """Each module's index and arm, and how far its heading and its speed may change in one tick."""
        self.distinct_joint_limits = {(m.max_wheel_acceleration, m.steering_limits) for m in self.modules}
        """Most robots have one kind of module, so a loop over these is shorter than one over the modules."""
        self.longest_arm = max(map(abs, self.arms))
        self.pivots = tuple(unit((-arm, 1.0)) for arm in self.arms)
        """For each module, the direction that turns the robot about it."""
        self.axle_spin = None if axle is None else unit((-1j * (axle - self.centroid.real) / self.radius, 1.0))
        """With a fixed axle, the direction that turns on it. Every twist is then a mix of that and `FORWARD`."""
        steered = [axis for axis in self.modules if not axis.fixed]
        self.steers = bool(steered)
        self.max_direction_rate = max((axis.max_steering_rate for axis in steered), default=1.0)
        self.max_direction_acceleration = max((axis.max_steering_acceleration for axis in steered), default=math.inf)
        """The direction turns no faster than a module can steer, even where no module has to steer for it."""
        self.joint_maps = [
            (m.steering_zero, m.steering_sign * m.steers, m.tread_speed(1.0, 0.0) * m.driven) for m in modules
        ]
        """For each module, its steering zero and sign, and its metres per wheel radian; 0 for a missing joint."""
        self.indexed_joint_maps = [(index, *joint_map) for index, joint_map in enumerate(self.joint_maps)]
        self.has_offsets = any(m.wheel_offset for m in modules)
        self.has_end_stops = any(axis.min_heading > -math.inf or axis.max_heading < math.inf for axis in steered)

    def vector(self, twist: Twist) -> Vector:
        """Convert a twist in the base frame to a `Vector`."""
        return complex(twist.vx, twist.vy) + 1j * twist.wz * self.centroid, twist.wz * self.radius

    def twist(self, vector: Vector) -> Twist:
        """Convert a `Vector` to a twist in the base frame."""
        velocity, spin = vector
        velocity += spin * self.base_arm
        return Twist(velocity.real + 0.0, velocity.imag + 0.0, spin / self.radius + 0.0)

    def drivable(self, twist: Vector) -> Vector:
        """Return the twist with the same forward speed and spin that drags no fixed wheel."""
        if self.axle_spin is None:
            return twist
        return complex(twist[0].real, twist[1] * self.axle_spin[0].imag / self.axle_spin[1]), twist[1]

    def fit(self, headings: Sequence[float], speeds: Sequence[float]) -> tuple[Vector, float]:
        """Return the twist that best fits the modules' headings and speeds, and the worst residual (m/s)."""
        twist, residuals = self.fit_velocities(headings, list(map(rect, speeds, headings)))
        return twist, max(map(abs, residuals))

    def fit_velocities(self, headings: Sequence[float], velocities: Sequence[complex]) -> tuple[Vector, list[complex]]:
        """Return the least-squares twist for the modules' velocities, and each module's residual.

        The fit is at the tyres, as the odometry's is, because an offset wheel that drags has another lever than its
        axis.
        """
        rigid = self._rigid
        linear, turn = rigid.solve(velocities)
        residuals = rigid.residuals(velocities, linear, turn)
        if self.has_offsets:
            levers = [
                rect(module.wheel_offset * self.radius, -heading) for module, heading in zip(self.modules, headings)
            ]
            moment = sum(map(mul, levers, residuals)).real
            spread = rigid.spread - self.radius * sum(map(mul, levers, self.arms)).real
            more = -moment / max(spread, _LEAST_SPREAD * rigid.spread)
            linear, turn = linear - 1j * more * self.centroid, turn + more
            residuals = rigid.residuals(velocities, linear, turn)
        return (linear + 1j * turn * self.centroid, turn * self.radius), residuals

    def speed_ratios(self, direction: Vector, headings: Sequence[float]) -> list[float]:
        """Return each module's signed speed when the robot moves in a direction at a speed of 1."""
        return [((direction[0] + direction[1] * arm) * rect(1.0, -h)).real for arm, h in zip(self.arms, headings)]

    def next_setpoint(
        self,
        last: Setpoint,
        twist: Vector,
        headings: tuple[float, ...],
        module_speeds: tuple[float, ...],
        speed: float = 0.0,
        direction: Vector | None = None,
    ) -> Setpoint:
        """Return the setpoint one tick after `last`, adding what each offset wheel rolls round its steering axis."""
        wheel_speeds = module_speeds
        if self.has_offsets:
            spin, per_turn = twist[1], self.radius * self.rate
            wheel_speeds = tuple(
                module_speed - module.wheel_offset * (spin + (heading - before) * per_turn)
                for module, module_speed, heading, before in zip(self.modules, module_speeds, headings, last.headings)
            )
        return Setpoint(twist, headings, module_speeds, wheel_speeds, speed, direction)

    def _module_model(self, index: int, place: complex, modules: Sequence[Module]) -> ModuleModel:
        module, rate = modules[index], self.rate
        steering, wheel = module.steering, module.wheel
        sharing = [i for i, m in enumerate(modules) if module.steers and m.steering_joint == module.steering_joint]
        if module.steers:
            steering_rate, steering_acceleration = steering.max_rate, steering.max_acceleration
            low, high = sorted(module.heading(stop) for stop in (steering.min_angle, steering.max_angle))
        else:
            steering_rate, steering_acceleration = _UNBOUNDED, math.inf
            low, high = (heading_map(module)[0] + play for play in (-_FIXED_PLAY, _FIXED_PLAY))
        for other in (modules[i] for i in sharing if modules[i].driven):
            if offset := abs(other.wheel_offset):
                steering_rate = min(steering_rate, tuning.OFFSET_SHARE / offset * other.wheel.max_speed)
            # The command that leads a lagging wheel needs spare speed to make up for its gearing, too.
            if lever := offset + (abs(other.tread_speed(0.0, 1.0)) if other.wheel.lag else 0.0):
                steering_acceleration = min(
                    steering_acceleration, tuning.OFFSET_SHARE / lever * _acceleration(other, rate)
                )
        rolls_round = module.steers and module.driven and module.wheel_offset
        speed, acceleration = (wheel.max_speed, _acceleration(module, rate)) if module.driven else (_UNBOUNDED,) * 2
        spent = abs(module.wheel_offset) * steering_acceleration if rolls_round else 0.0
        return ModuleModel(
            arm=1j * (place - self.centroid) / self.radius,
            min_heading=low,
            max_heading=high,
            max_steering_rate=steering_rate / rate,
            max_steering_acceleration=steering_acceleration / rate**2,
            max_wheel_speed=speed,
            max_wheel_acceleration=acceleration / rate,
            max_acceleration_while_steering=(acceleration - spent) / rate,
            wheel_offset=module.wheel_offset / self.radius,
            joint_owner=min(sharing, default=index),
            fixed=not module.steers,
            wheel_follows_steering=bool(module.wheel_offset or wheel.coupling_ratio),
            steering_response=lag_response(steering.lag * rate),
        )


def lag_response(lag_ticks: float) -> float:
    """Return the fraction of its error that a first-order joint removes in one tick."""
    return -math.expm1(-1.0 / lag_ticks) if lag_ticks else 1.0


def _acceleration(module: Module, rate: float) -> float:
    """Return a wheel's usable acceleration (m/s²).

    A wheel that lags is led by a command beyond the plan. That command cannot exceed the top speed, less what an offset
    wheel needs to roll round its axis.
    """
    wheel = module.wheel
    rolling = abs(module.wheel_offset) * module.steering.max_rate if module.steers else 0.0
    spare = wheel.max_speed - min(rolling, tuning.OFFSET_SHARE * wheel.max_speed)
    most = spare * rate * lag_response(wheel.lag * rate) if wheel.lag else math.inf
    return min(wheel.max_acceleration, most)
