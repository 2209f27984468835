"""Compares one module's parameters with its wheel in the URDF, and grades each difference."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from swerve_executive.files.urdf.limits import held_still, stop_margin
from swerve_executive.files.urdf.wheel import Wheel
from swerve_executive.model.settings.robot import Module


class _Scale(NamedTuple):
    """How large a difference may be, for each verdict. Beyond the last it forbids motion."""

    rounding: float
    calibration: float
    listed: float = math.inf

    def times(self, size: float) -> _Scale:
        return _Scale(*(part * size for part in self))


_SIGN = _Scale(0.0, 0.0, 0.0)
_ZERO = _Scale(0.005, math.radians(10), math.radians(30))
_OFFSET = _Scale(0.001, 0.001, 0.005)  # m
_PLACE = (0.05, 0.1)  # of the distance between the two furthest modules
_RADIUS = _Scale(0.02, 0.05)  # of the radius: a loaded tyre rolls on less than is drawn
_LIMIT = _Scale(1e-3, 1e-3)  # of a limit, or rad past an end stop
_TREAD_LIMIT = _Scale(1e-3, 0.053)  # a radius that is calibrated 5% smaller makes the joint this much faster


@dataclass(frozen=True)
class Disagreement:
    """One difference. It forbids motion if it is of a sign, a joint's identity, or more than calibration explains."""

    message: str
    forbids_motion: bool = False
    tolerated: bool = False
    """Whether it is only a remark, which `compare` leaves out."""

    def __str__(self) -> str:
        return self.message


def remark(message: str) -> Disagreement:
    return Disagreement(message, tolerated=True)


def differences(module: Module, wheel: Wheel, span: float) -> Iterator[Disagreement]:
    """The wheel faces as the module does, so a module described from behind agrees. `span` is the robot's size."""
    for key, drawn, scale, joint in (*_geometry(module, wheel, span), *_limits(module, wheel)):
        group, _, name = key.rpartition(".")
        given = getattr(getattr(module, group) if group else module, name)
        excess = {"max": given - drawn, "min": drawn - given}.get(name[:3], abs(given - drawn))
        if excess > scale.rounding:  # a limit tighter than the URDF's is no difference
            shown = f"{given:g}" if math.isfinite(given) else "not set"
            message = f"module.{module.name}.{key} is {shown}, but the URDF's {joint} gives {round(drawn, 6) + 0.0:g}"
            if excess <= scale.calibration:
                yield remark(f"{message}; calibration explains that much")
            else:
                yield Disagreement(message, excess > scale.listed)
    yield from _enforced(module, wheel)


def _geometry(module: Module, wheel: Wheel, span: float) -> Iterator[tuple[str, float, _Scale, str]]:
    x, y, pivot = wheel.x, wheel.y, wheel.steering_joint or wheel.wheel_joint
    if not wheel.steering:  # only the wheel's centre counts
        x += module.wheel_offset * math.sin(module.steering_zero)
        y -= module.wheel_offset * math.cos(module.steering_zero)
    place = _Scale(_OFFSET.rounding, *(max(share * span, _OFFSET.listed) for share in _PLACE))
    yield "x", x, place, pivot
    if module.driven or module.steers:  # one free wheel may stand anywhere for its axle
        yield "y", y, place, pivot
    yield "steering_zero", wheel.steering_zero, _ZERO, wheel.wheel_joint
    if module.driven:
        yield "wheel_sign", wheel.wheel_sign, _SIGN, wheel.wheel_joint
    if wheel.steering:
        yield "steering_sign", wheel.steering_sign, _SIGN, wheel.steering_joint
    if wheel.steering and module.driven:
        # A mesh's tyre may lie further out along the axle than its joint does.
        unsure = wheel.radius is None and (module.wheel_offset - wheel.offset) * wheel.offset >= -1e-9
        yield "wheel_offset", wheel.offset, _OFFSET._replace(listed=math.inf) if unsure else _OFFSET, wheel.wheel_joint
    if wheel.radius and module.driven:
        yield "wheel.radius", wheel.radius, _RADIUS.times(wheel.radius), wheel.wheel_joint


def _limits(module: Module, wheel: Wheel) -> Iterator[tuple[str, float, _Scale, str]]:
    if module.driven:
        given = wheel.joint.bounds
        for key, bound in (("max_speed", given.velocity), ("max_acceleration", given.acceleration)):
            most = bound.value * module.wheel.radius
            yield f"wheel.{key}", most, _TREAD_LIMIT.times(most), wheel.wheel_joint
    if wheel.steering and module.steers:
        given = wheel.steering.bounds
        for key, bound in (("max_rate", given.velocity), ("max_acceleration", given.acceleration)):
            yield f"steering.{key}", bound.value, _LIMIT.times(bound.value), wheel.steering_joint
        yield "steering.min_angle", given.lower.value, _LIMIT, wheel.steering_joint
        yield "steering.max_angle", given.upper.value, _LIMIT, wheel.steering_joint


def _enforced(module: Module, wheel: Wheel) -> Iterator[Disagreement]:
    """What ros2_control would do to a robot that keeps within its URDF."""
    for joint in wheel.motor_joints:
        if joint.bounds.held_still:
            yield remark(held_still(joint.bounds).format(joint.name))
    if wheel.steering:
        given, steering = wheel.steering.bounds, module.steering
        gaps = (steering.min_angle - given.lower.value, given.upper.value - steering.max_angle)
        if (margin := stop_margin(given)) > 0.005 and any(-_LIMIT.rounding <= gap < margin / 2 for gap in gaps):
            yield remark(
                f"module.{module.name} steers right up to the end stops of {wheel.steering_joint}, and ros2_control "
                f"stops a controller whose joint is 0.0087 rad past them; keep {margin:.2g} rad inside"
            )
