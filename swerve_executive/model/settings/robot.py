"""The parameters that describe a robot: its modules and its limits."""

from __future__ import annotations

import math
from dataclasses import dataclass

from swerve_executive.model.parameter import REQUIRED, limit, parameter

_LAG = "The time constant with which the joint follows its command. The commands lead the plan by it."
_FEEDBACK = "False for a joint that reports nothing, such as a hobby servo. A model then stands in for its readings."


@dataclass(frozen=True)
class Steering:
    """`steering.*`, in joint space. A module may override each."""

    max_rate: float = limit("The steering joint's top speed. Required where a module steers.", "rad/s", REQUIRED)
    max_acceleration: float = limit("The steering joint's top acceleration.", "rad/s²")
    min_angle: float = parameter(float, -math.inf, "The lower end stop.", "rad")
    max_angle: float = parameter(float, math.inf, "The upper end stop.", "rad")
    lag: float = parameter(float, 0.0, _LAG, "s", low=0.0, high=2.0, live=True)
    feedback: bool = parameter(bool, True, _FEEDBACK)


@dataclass(frozen=True)
class Wheel:
    """`wheel.*`, at the tread. A module may override each."""

    radius: float = parameter(float, REQUIRED, "The wheel's radius.", "m", low=1e-3, high=10.0)
    max_speed: float = limit("The wheel's top speed.", "m/s", REQUIRED)
    max_acceleration: float = limit("The wheel's top acceleration and deceleration.", "m/s²", REQUIRED)
    coupling_ratio: float = parameter(
        float,
        0.0,
        "For gearing that turns the wheel with the steering: how far the wheel joint must turn, "
        "for each radian of the steering joint, to keep the tread still.",
        low=-100.0,
        high=100.0,
    )
    lag: float = parameter(float, 0.0, _LAG, "s", low=0.0, high=2.0, live=True)
    feedback: bool = parameter(bool, True, _FEEDBACK)


@dataclass(frozen=True, kw_only=True)
class Module:
    """`module.NAME.*`: one wheel, and the joints that steer and drive it, if any."""

    name: str
    steering: Steering
    wheel: Wheel
    x: float = parameter(
        float, REQUIRED, "How far the steering axis is ahead of the base's origin.", "m", low=-100.0, high=100.0
    )
    y: float = parameter(
        float, REQUIRED, "How far the steering axis is left of the base's origin.", "m", low=-100.0, high=100.0
    )
    steering_joint: str = parameter(
        str, "", "The steering joint's name; none for a fixed wheel. Twin wheels share one."
    )
    wheel_joint: str = parameter(str, "", "The wheel joint's name; none for a wheel that rolls freely.")
    steering_zero: float = parameter(float, 0.0, "The heading at joint position 0.", "rad", low=-7.0, high=7.0)
    steering_sign: float = parameter(
        float, 1.0, "heading = steering_zero + steering_sign × joint position.", choices=(1, -1)
    )
    wheel_sign: float = parameter(
        float, 1.0, "Rolling speed along the heading = wheel_sign × radius × joint velocity.", choices=(1, -1)
    )
    wheel_offset: float = parameter(
        float, 0.0, "From the steering axis to the wheel's centre, left of the heading.", "m", low=-1.0, high=1.0
    )

    @property
    def steers(self) -> bool:
        return bool(self.steering_joint)

    @property
    def driven(self) -> bool:
        return bool(self.wheel_joint)

    def heading(self, position: float) -> float:
        """The heading in the base frame at a position of the steering joint."""
        return self.steering_zero + self.steering_sign * position

    def tread_speed(self, wheel_velocity: float, steering_velocity: float) -> float:
        """The tread's m/s along the heading, from joint rad/s; or its metres, from joint radians."""
        return self.wheel_sign * self.wheel.radius * (wheel_velocity - self.wheel.coupling_ratio * steering_velocity)


@dataclass(frozen=True)
class Body:
    """`body.*`: limits on the twist in the base frame. Linear limits bound the vector's length."""

    max_linear_speed: float = limit("The top speed.", "m/s")
    max_linear_acceleration: float = limit("The top acceleration.", "m/s²")
    max_linear_deceleration: float = limit("The top deceleration. Default: the acceleration.", "m/s²")
    max_linear_jerk: float = limit("The top jerk. Without it, speed ramps are linear.", "m/s³")
    max_angular_speed: float = limit("The top turning rate.", "rad/s")
    max_angular_acceleration: float = limit("The top angular acceleration.", "rad/s²")
    max_angular_deceleration: float = limit("The top angular deceleration. Default: the acceleration.", "rad/s²")
    max_angular_jerk: float = limit("The top jerk. Without it, speed ramps are linear.", "rad/s³")
    max_centripetal_acceleration: float = limit("Bounds speed × |wz|, by scaling the twist as a whole.", "m/s²")
    emergency_linear_deceleration: float = limit(
        "For an emergency stop, which then ignores jerk. Default: an ordinary stop.", "m/s²"
    )
    emergency_angular_deceleration: float = limit(
        "For an emergency stop, which then ignores jerk. Default: an ordinary stop.", "rad/s²"
    )


@dataclass(frozen=True)
class TrackingSettings:
    """`tracking.*`: how closely the real joints must follow their commands."""

    steering_tolerance: float = parameter(
        float,
        0.05,
        "A steering joint this near to its command is aligned. Beyond it, and beyond what `delay` explains, "
        "the robot slows.",
        "rad",
        low=1e-3,
        high=0.5,
        live=True,
    )
    wheel_tolerance: float = parameter(
        float,
        0.05,
        "A wheel may miss its speed by this much, or by half, beyond what `delay` explains.",
        "m/s",
        low=1e-3,
        live=True,
    )
    delay: float = parameter(
        float,
        0.1,
        "How far a healthy joint may trail the plan. A longer delay that all joints share is measured and allowed.",
        "s",
        low=0.0,
        high=2.0,
        live=True,
    )
    timeout: float = parameter(
        float, 0.5, "How long a joint may fail to follow before that is a fault.", "s", low=0.05, live=True
    )
