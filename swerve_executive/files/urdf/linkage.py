"""Merges the wheels that `<mimic>` ties to one actuator into one module at their middle."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from swerve_executive.files.urdf.description import Joint, Urdf, listed
from swerve_executive.files.urdf.wheel import Wheel
from swerve_executive.model.errors import InputError

_ONE_AXLE = 0.005  # m
_PARALLEL = 0.02  # rad


def linked(urdf: Urdf, wheels: Sequence[Wheel]) -> list[Wheel]:
    """The wheels, with each tied set as one, and with `driven` set. Raises `InputError`."""
    known = any(_has_motor(urdf, wheel) for wheel in wheels)
    wheels = [replace(wheel, driven=_has_motor(urdf, wheel)) if known else wheel for wheel in wheels]
    tied = {urdf.leader(wheel.steering).joint for wheel in wheels if wheel.steering and wheel.steering.mimics}
    groups: dict[Joint, list[Wheel]] = defaultdict(list)
    for wheel in wheels:
        steering = wheel.steering and urdf.leader(wheel.steering).joint
        groups[steering if steering and steering in tied else urdf.leader(wheel.joint).joint].append(wheel)
    return [
        _merged(urdf, group, known) if key in tied or any(wheel.joint.mimics for wheel in group) else group[0]
        for key, group in groups.items()
    ]


def _has_motor(urdf: Urdf, wheel: Wheel) -> bool:
    return wheel.driven and urdf.leader(wheel.joint).joint.name in urdf.motors


def _merged(urdf: Urdf, group: Sequence[Wheel], motors_known: bool) -> Wheel:
    follower = next(joint for wheel in group for joint in (wheel.steering, wheel.joint) if joint and joint.mimics)
    tie = f"{follower.name} mimics {follower.mimics}"
    led = [_led(urdf, wheel.facing(group[0].steering_zero)) for wheel in group]
    first, drivers = led[0], [wheel for wheel in led if wheel.driven]
    for wheel in led:
        same_way = wheel.steering is first.steering and wheel.steering_sign == first.steering_sign
        parallel = abs(wheel.steering_zero - first.steering_zero) <= _PARALLEL
        if not (same_way and parallel and abs(wheel.x - first.x) <= _ONE_AXLE):
            raise InputError(
                f"{tie}, but only wheels that stand on one axle and steer alike can share a motor; "
                "correct the <mimic>, or give each joint its own motor"
            )
    y = _middle([wheel.y for wheel in led])
    one_motor = len({(wheel.joint, wheel.wheel_sign) for wheel in drivers}) == 1
    driven = one_motor and abs(_middle([wheel.y for wheel in drivers]) - y) <= _ONE_AXLE
    if drivers and not driven and (motors_known or not first.steering):
        raise InputError(
            f"{tie}, which makes one module of {listed(wheel.wheel_joint for wheel in group)}, and a module has one "
            "wheel motor at most; let these wheels roll freely, or all mimic one joint and roll the same way"
        )
    with_radius = next((wheel for wheel in led if wheel.radius), first)
    return replace(
        drivers[0] if driven else first,
        x=fmean(wheel.x for wheel in led),
        y=y,
        offset=_middle([wheel.offset for wheel in led]),
        trail=fmean(wheel.trail for wheel in led),
        radius=with_radius.radius,
        radius_from=with_radius.radius_from,
        centre=(first.centre[0], y, with_radius.height),
        carriers=tuple(joint for joint in first.carriers if all(joint in wheel.carriers for wheel in led)),
        driven=driven,
        members=tuple(group),
    )


def _led(urdf: Urdf, wheel: Wheel) -> Wheel:
    """The wheel in terms of the joints that lead its own."""
    if wheel.steering:
        joint, ratio, offset = _leader(urdf, wheel.steering)
        zero = wheel.steering_zero + wheel.steering_sign * offset
        wheel = replace(wheel, steering=joint, steering_zero=zero, steering_sign=wheel.steering_sign * ratio)
    if wheel.driven:
        joint, ratio, _ = _leader(urdf, wheel.joint)
        wheel = replace(wheel, joint=joint, wheel_sign=wheel.wheel_sign * ratio)
    return wheel


def _leader(urdf: Urdf, follower: Joint) -> tuple[Joint, float, float]:
    joint, ratio, offset = urdf.leader(follower)
    if joint.mimics or not joint.turns:
        raise InputError(f"{follower.name} mimics {follower.mimics}, which leads to no joint that turns; name one")
    if not math.isclose(abs(ratio), 1.0, rel_tol=1e-3):
        raise InputError(
            f"{follower.name} mimics {joint.name} with the multiplier {ratio:g}, and only 1 and -1 can be driven; "
            "put the gearing in a <transmission>"
        )
    return joint, math.copysign(1.0, ratio), offset


def _middle(values: Sequence[float]) -> float:
    return (min(values) + max(values)) / 2
