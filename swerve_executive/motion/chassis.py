"""The robot's geometry and limits, in the units that the limiter works in."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

from swerve_executive.model.config import Config
from swerve_executive.model.robot import Body, Module
from swerve_executive.model.values import Twist
from swerve_executive.motion.vector import Vector, plus

OFFSET_SHARE = 0.4
"""How much of its speed and acceleration a wheel beside its axis may spend on rolling as it steers."""


class Axis(NamedTuple):
    """One module. Headings are in the base frame (rad); speeds are at the tread (m/s)."""

    arm: complex
    """The steering axis moves at twist[0] + twist[1] × arm."""
    low: float
    high: float
    turn_step: float
    turn_bend: float
    speed: float
    speed_step: float
    steered_speed_step: float
    """What is left of `speed_step` while the module steers."""
    offset: float
    """The wheel's offset, in units of `Chassis.radius`."""
    twin: int
    """The first module on this steering joint."""

    @property
    def turning(self) -> tuple[float, float]:
        return self.turn_step, self.turn_bend


class Channel(NamedTuple):
    """The body's linear or angular limits, on the complex number weight × twist[0] + arm × twist[1]."""

    name: str
    weight: float
    arm: complex
    speed: float
    rise: float
    fall: float
    bend: float


class Chassis:
    """With `emergency`, the body's limits are those of an emergency stop."""

    def __init__(self, config: Config, emergency: bool = False) -> None:
        modules, body = config.modules, config.body
        places = [complex(m.x, m.y) for m in modules]
        self.rate = config.rate
        self.names = tuple(m.name for m in modules)
        self.steers = modules[0].steers
        self.centroid = sum(places) / len(places)
        self.radius = math.sqrt(sum(abs(place - self.centroid) ** 2 for place in places) / len(places))
        joints = [m.steering_joint or m.wheel_joint for m in modules]
        self.axes = tuple(self._axis(m, joints.index(joint), modules) for m, joint in zip(modules, joints))
        self.arms = tuple(axis.arm for axis in self.axes)
        self.longest_arm = max(map(abs, self.arms))
        self.swing_step = max(axis.turn_step for axis in self.axes)
        self.swing_bend = max(axis.turn_bend for axis in self.axes)
        """The direction turns no faster than a module can, even where two modules need not steer for it."""
        self.has_offsets = any(m.wheel_offset for m in modules)
        self.has_stops = self.steers and any(axis.low > -math.inf or axis.high < math.inf for axis in self.axes)
        self.base_arm = -1j * self.centroid / self.radius
        self.centripetal = body.max_centripetal_acceleration * self.radius
        channels = (
            self._channel(body, "linear", 1.0, self.base_arm, emergency),
            self._channel(body, "angular", 0.0, 1 / self.radius, emergency),
        )
        self.channels = tuple(c for c in channels if min(c.speed, c.rise, c.fall, c.bend) < math.inf)
        self.most_load = self.load((1 + 0j, 0.0)) + self.load((0j, 1.0)) + 2 / math.sqrt(self.centripetal)
        """About the most that a change of 1 m/s in a twist adds to its load."""
        bends = [c.bend for c in self.channels] + [a.turn_bend for a in self.axes]
        self.bends_freely = min(bends) == math.inf and not self.has_offsets
        easings = [c.rise / c.bend for c in self.channels if c.rise < math.inf]
        self.easing = max(easings + [a.turn_step / a.turn_bend for a in self.axes if self.steers], default=0.0)
        """The ticks that the slowest limit takes to reach its full rate."""

    def vector(self, twist: Twist) -> Vector:
        return complex(twist.vx, twist.vy) + 1j * twist.wz * self.centroid, twist.wz * self.radius

    def twist(self, vector: Vector) -> Twist:
        velocity = vector[0] + vector[1] * self.base_arm
        return Twist(velocity.real + 0.0, velocity.imag + 0.0, vector[1] / self.radius + 0.0)

    def fit(self, headings: Sequence[float], speeds: Sequence[float]) -> tuple[Vector, float]:
        """The least-squares twist of the axes' velocities, and the worst residual (m/s)."""
        velocities = [cmath.rect(speed, heading) for speed, heading in zip(speeds, headings)]
        mean = sum(velocities) / len(velocities)
        spin = sum((v * arm.conjugate()).real for v, arm in zip(velocities, self.arms)) / len(velocities)
        return (mean, spin), max(abs(v - mean - spin * arm) for v, arm in zip(velocities, self.arms))

    def load(self, twist: Vector) -> float:
        """The share of the tightest speed limit that a twist takes. It grows in proportion to the twist."""
        return self.tightest(twist)[0]

    def tightest(self, twist: Vector) -> tuple[float, str]:
        """The load, and the parameter that sets it. An offset wheel counts as on the outside of the turn."""
        velocity, spin = twist
        worst = max([(abs(velocity + spin * a.arm) + abs(spin * a.offset)) / a.speed for a in self.axes])
        name = "wheel.max_speed"
        for channel in self.channels:
            share = abs(velocity * channel.weight + spin * channel.arm) / channel.speed
            if share > worst:
                worst, name = share, f"body.max_{channel.name}_speed"
        share = math.sqrt(abs((velocity + spin * self.base_arm) * spin) / self.centripetal)
        return (share, "body.max_centripetal_acceleration") if share > worst else (worst, name)

    def body_bounds(self, twist: Vector, change: Vector) -> tuple[float, float]:
        """The largest step and bend that the body allows from a twist, as multiples of `change`.

        Where the speed falls now and will rise later, the step shrinks in time to the limit for rising.
        """
        step = bend = math.inf
        falling = []
        for _, weight, arm, _, rise, fall, jerk in self.channels:
            part = change[0] * weight + change[1] * arm
            size = abs(part)
            if size > 1e-12:
                bend = min(bend, jerk / size)
                ahead = -((twist[0] * weight + twist[1] * arm) / part).real if rise != fall else 0.0
                if ahead > 0.0:
                    falling.append((ahead, rise / size, fall / size))
                else:
                    step = min(step, rise / size)
        for ahead, rise, fall in falling:
            step = min(step, fall, math.inf if ahead >= 1.0 - 1e-9 else _step_before(ahead, rise, bend))
        return step, bend

    def clear_share(self, start: Vector, goal: Vector) -> float:
        """The share of a goal that a straight line reaches within the centripetal limit, which is not convex."""
        if self.centripetal == math.inf:
            return 1.0
        allowed = max(0.96 * self.centripetal, self._turning(start), self._turning(goal)) * (1 + 1e-9)
        for share in (1.0, 0.9, 0.8, 0.65, 0.5, 0.35, 0.2):
            line = plus((-start[0], -start[1]), goal, share)
            if all(self._turning(plus(start, line, along)) <= allowed for along in (0.02, 0.15, 0.3, 0.5, 0.7, 0.9)):
                return share
        return 0.0

    def _turning(self, twist: Vector) -> float:
        return abs((twist[0] + twist[1] * self.base_arm) * twist[1])

    def _axis(self, module: Module, twin: int, modules: Sequence[Module]) -> Axis:
        steering, wheel, rate = module.steering, module.wheel, self.rate
        turn_rate, turn_acceleration = steering.max_rate, steering.max_acceleration
        for other in modules:
            if module.steers and other.steering_joint == module.steering_joint and other.wheel_offset:
                turn_rate = min(turn_rate, OFFSET_SHARE * other.wheel.max_speed / abs(other.wheel_offset))
                share = OFFSET_SHARE * other.wheel.max_acceleration
                turn_acceleration = min(turn_acceleration, share / abs(other.wheel_offset))
        spent = abs(module.wheel_offset) * turn_acceleration if module.steers and module.wheel_offset else 0.0
        low, high = sorted(module.heading(stop) for stop in (steering.min_angle, steering.max_angle))
        return Axis(
            arm=1j * (complex(module.x, module.y) - self.centroid) / self.radius,
            low=low,
            high=high,
            turn_step=turn_rate / rate,
            turn_bend=turn_acceleration / rate**2,
            speed=wheel.max_speed,
            speed_step=wheel.max_acceleration / rate,
            steered_speed_step=(wheel.max_acceleration - spent) / rate,
            offset=module.wheel_offset / self.radius,
            twin=twin,
        )

    def _channel(self, body: Body, name: str, weight: float, arm: complex, emergency: bool) -> Channel:
        speed, rise, fall, jerk = (
            getattr(body, f"max_{name}_{order}") for order in ("speed", "acceleration", "deceleration", "jerk")
        )
        if emergency and min(body.emergency_linear_deceleration, body.emergency_angular_deceleration) < math.inf:
            hard = getattr(body, f"emergency_{name}_deceleration")
            fall, jerk = (max(fall, hard) if hard < math.inf else fall), math.inf
        return Channel(name, weight, arm, speed, rise / self.rate, fall / self.rate, jerk / self.rate**2)


def _step_before(distance: float, final: float, bend: float) -> float:
    """The largest step that has shrunk to `final` before `distance` is covered."""
    if final == math.inf or bend == math.inf:
        return max(final, distance)
    return max(final, math.sqrt((final + bend / 2) ** 2 + 2 * bend * distance) - 1.5 * bend)
