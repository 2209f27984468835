"""Makes a module's limit parameters from its joints' limits, with cautious values where the URDF has none."""

from __future__ import annotations

import math
from collections.abc import Iterator

from swerve_executive.files.urdf.description import Bound, Bounds
from swerve_executive.files.urdf.wheel import Wheel
from swerve_executive.files.urdf.yaml_text import Value, rounded
from swerve_executive.model.errors import InputError

STOP_MARGIN = 0.02  # rad
_PLACEHOLDER_RATE = 100.0  # rad/s: what exporters and tutorials write for any joint
_PLACEHOLDER_SPEED = 15.0  # m/s: no such wheel is this fast
_HALF_TURN = math.pi - 0.01  # rad: admits ±1.57


def cautious(value: float, unit: str, why: str = "a URDF does not hold it") -> Value:
    return Value(value, f"{unit}; CAUTIOUS: {why}")


def limits(wheel: Wheel, radius: Value) -> dict[str, Value]:
    """Return a module's limits, by their parameter names under `module.NAME`."""
    found = {}
    if wheel.steering:
        given = wheel.steering.bounds
        if given.lower.value >= given.upper.value:
            raise InputError(
                f"{given.lower.source} and {given.upper.source} leave {wheel.steering_joint} no room to steer "
                f"({given.lower.value:g} to {given.upper.value:g} rad); widen them"
            )
        found["steering.max_rate"] = _speed(given.velocity, 1.0, 2.0, "rad/s")
        found["steering.max_acceleration"] = _acceleration(given.acceleration, 1.0, 10.0, "rad/s^2")
        margin = stop_margin(given)
        for key, stop, inward in (("min_angle", given.lower, margin), ("max_angle", given.upper, -margin)):
            if math.isfinite(stop.value):
                comment = f"rad; {margin:.3g} inside the joint's {stop.source} of {stop.value:g}"
                found[f"steering.{key}"] = Value(rounded(stop.value + inward) if margin else stop.value, comment)
    found["wheel.radius"] = radius
    if wheel.driven:
        found["wheel.max_speed"] = _speed(wheel.joint.bounds.velocity, radius.value, 0.5, "m/s")
        found["wheel.max_acceleration"] = _acceleration(wheel.joint.bounds.acceleration, radius.value, 1.0, "m/s^2")
    return found


def stop_margin(given: Bounds) -> float:
    """Return the angle (rad) to keep from each end stop. It leaves a wheel the half turn that it needs."""
    span = given.upper.value - given.lower.value
    return max(0.0, min(STOP_MARGIN, (span - math.pi) / 2 if span >= _HALF_TURN else span / 10))


def limit_warnings(wheel: Wheel, radius: float) -> Iterator[tuple[str, str]]:
    """Yield pairs of a joint's name and a warning, which has {} where that name belongs."""
    for joint in wheel.motor_joints:
        given = joint.bounds
        if given.held_still:
            yield joint.name, held_still(given)
        if _is_placeholder(given.velocity, 1.0 if joint is wheel.steering else radius):
            yield (
                joint.name,
                f"the limit of {given.velocity.value:g} rad/s on {{}} looks like a placeholder, so a cautious speed "
                "stands for it; give the true one",
            )
        if joint is wheel.steering and (margin := stop_margin(given)) < STOP_MARGIN / 2:
            yield (
                joint.name,
                f"the range of {{}} leaves a margin of only {margin:.2g} rad to the end stops, and ros2_control stops "
                "a controller whose joint is 0.0087 rad past its limit; widen the range if the hardware allows",
            )


def held_still(given: Bounds) -> str:
    return (
        f"the {given.held_still} of {{}} has a velocity of 0, so ros2_control allows no motion where it enforces "
        "limits, as it does from Kilted on; give the true top speed"
    )


def _is_placeholder(velocity: Bound, scale: float) -> bool:
    return math.isfinite(speed := velocity.value) and (
        speed >= _PLACEHOLDER_RATE or (scale != 1.0 and speed * scale >= _PLACEHOLDER_SPEED)
    )


def _speed(bound: Bound, scale: float, fallback: float, unit: str) -> Value:
    if math.isinf(bound.value):
        return cautious(fallback, unit, "the joint has no velocity limit")
    if _is_placeholder(bound, scale):
        why = f"the joint's limit of {bound.value:g} rad/s looks like a placeholder"
        return cautious(min(fallback, rounded(bound.value * scale)), unit, why)
    return Value(rounded(bound.value * scale), f"{unit}; the joint's {bound.source} of {bound.value:g} rad/s")


def _acceleration(bound: Bound, scale: float, fallback: float, unit: str) -> Value:
    if math.isinf(bound.value):
        return cautious(fallback, unit)
    return Value(rounded(bound.value * scale), f"{unit}; the joint's {bound.source} of {bound.value:g} rad/s^2")
