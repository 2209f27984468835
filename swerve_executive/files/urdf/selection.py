"""Selects the wheels among a URDF's joints: they reach the floor and are not passive casters. Names are ignored.

A wheel in doubt is kept, to be driven or refused: one that is left out would be dragged.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from swerve_executive.files.urdf.skeleton import Skeleton
from swerve_executive.files.urdf.wheel import Wheel, is_suspension, measure, measure_swivel

_LEVEL = 0.005  # m: heights this near are the same
_SMALLER = 0.9  # of the drive wheels' radius: a caster's size
_CASTER_TRAIL = 0.003  # m: less would not swing a caster round
_CASTER_SWING = 3.0  # rad: a swivel with less range is steering
_ARM = 3  # joints, other than suspension, above a joint
_LOWEST = 256  # joints among which the floor is sought


@dataclass(frozen=True)
class _Floor:
    """The floor, as shown by one wheel that stands on it."""

    wheel: Wheel
    radius: float
    """That wheel's. Where it has no shape and none is given, a rough size that serves only to sort joints."""

    @property
    def height(self) -> float:
        return self.wheel.height - self.radius


class Selection(NamedTuple):
    wheels: list[Wheel]
    casters: list[Wheel]
    notes: list[str]
    """One for each wheel that is left out."""


def select_wheels(skeleton: Skeleton, radius: float | None) -> Selection:
    """The wheels that decide the motion. `radius` is for wheels with no shape."""
    ends = [
        measure(skeleton, joint)
        for joint in skeleton.urdf.joints.values()
        if joint.turns and not skeleton.swivels(joint) and not skeleton.carried(joint)
    ]
    ends = [wheel for wheel in ends if not _is_ball(skeleton, wheel)]
    floor = _find_floor([wheel for wheel in ends if _arm_joint_count(skeleton, wheel) < _ARM], radius)
    if not floor:
        return Selection([], [], [])
    grounded, notes = [], []
    for wheel in ends:
        arm_joints = _arm_joint_count(skeleton, wheel)
        if _stands_on(floor, wheel) if wheel.rolls and not arm_joints else _matches(floor, wheel, arm_joints):
            grounded.append(wheel)
        elif wheel.rolls and arm_joints < _ARM:
            notes.append(f"{wheel.wheel_joint} is left out: it does not stand on the floor.")
    passive = _passive(skeleton, grounded, floor)
    notes += [f"{wheel.wheel_joint} is left out as a passive wheel: {why}." for wheel, why in passive.items()]
    kept = [wheel for wheel in grounded if wheel not in passive]
    return Selection(kept + _steered_skids(skeleton, floor), list(passive), notes)


def _steered_skids(skeleton: Skeleton, floor: _Floor) -> list[Wheel]:
    """Steered wheels that are drawn with no joint to roll on, as a car's front wheels often are."""
    urdf = skeleton.urdf
    steered = {*urdf.motors, *(name for j in urdf.joints.values() if j.mimics for name in (j.name, j.mimics))}
    ends = [j for j in urdf.joints.values() if j.name in steered and skeleton.swivels(j) and not skeleton.carried(j)]
    wheels = [measure_swivel(skeleton, joint) for joint in ends]
    return [
        wheel
        for wheel in wheels
        if wheel.radius and abs(wheel.height - wheel.radius - floor.height) <= wheel.radius / 4
        if not _arm_joint_count(skeleton, wheel)
    ]


def _is_ball(skeleton: Skeleton, wheel: Wheel) -> bool:
    """Whether it is a ball caster: a gimbal of two horizontal joints through one centre."""
    return not wheel.radius_from.endswith("cylinder") and any(
        carrier.kind == "continuous"
        and skeleton.urdf.motors.isdisjoint((carrier.name, wheel.wheel_joint))
        and abs(skeleton.axis(carrier) @ skeleton.axis(wheel.joint)) < 0.5
        and math.dist(skeleton.position(carrier), wheel.centre) < _LEVEL
        and not skeleton.swivels(carrier)
        for carrier in wheel.carriers[-1:]
    )


def _arm_joint_count(skeleton: Skeleton, wheel: Wheel) -> int:
    return sum(not is_suspension(skeleton, carrier) for carrier in wheel.carriers)


def _level(one: Wheel, other: Wheel) -> bool:
    """Whether two wheels have their axles, or their lowest points, at one height."""
    rise = one.height - other.height
    return abs(rise) <= _LEVEL or bool(one.radius and other.radius and abs(rise - one.radius + other.radius) <= _LEVEL)


def _find_floor(ends: Sequence[Wheel], radius: float | None) -> _Floor | None:
    """The floor under the lowest pair of joints: a pair of good wheels, unless those hang above a worse pair."""
    ends = sorted(ends, key=lambda wheel: wheel.height - (wheel.radius or 0.0))[:_LOWEST]
    rolling = [wheel for wheel in ends if wheel.rolls]
    groups = ([wheel for wheel in rolling if not wheel.trails], rolling, ends)
    floors = [floor for group in groups if (floor := _under_pair(group, radius))]
    if floors:
        return next(floor for floor in floors if floor.height <= floors[-1].wheel.height)
    return _Floor(rolling[0], rolling[0].radius or radius or 0.1) if rolling else None


def _under_pair(wheels: Sequence[Wheel], radius: float | None) -> _Floor | None:
    for wheel in wheels:
        spans = [math.dist(wheel.centre, other.centre) for other in wheels if _level(wheel, other)]
        if len(spans) > 1:
            return _Floor(wheel, wheel.radius or radius or max(spans) / 6)
    return None


def _stands_on(floor: _Floor, wheel: Wheel) -> bool:
    """Whether a joint that could roll is low enough to, allowing for a rough model and for suspension."""
    if wheel.radius and floor.wheel.radius:
        slack = min(wheel.radius, floor.radius) / 2 + (floor.radius if wheel.carriers else 0.0)
        return wheel.height - wheel.radius <= floor.height + slack or _alike(wheel, floor.wheel)
    return wheel.height - (wheel.radius or floor.radius) <= floor.height + floor.radius


def _matches(floor: _Floor, wheel: Wheel, arm_joints: int) -> bool:
    """Whether a joint that has end stops, or that other joints swing about, is nevertheless like the wheels."""
    known = floor.wheel
    if bool(wheel.radius) != bool(known.radius) or (wheel.radius or floor.radius) < floor.radius / 2:
        return False
    if arm_joints >= _ARM and not wheel.radius:
        return False
    return _level(wheel, known) and (wheel.rolls or _alike(wheel, known))


def _alike(one: Wheel, other: Wheel) -> bool:
    return bool(one.steering) == bool(other.steering) and abs(one.height - other.height) <= _LEVEL


def _passive(skeleton: Skeleton, wheels: Sequence[Wheel], floor: _Floor) -> dict[Wheel, str]:
    """The wheels that only bear weight, each with the evidence."""
    motors = skeleton.urdf.motors
    powered = {wheel for wheel in wheels if wheel.wheel_joint in motors or wheel.steering_joint in motors}
    centred = [wheel for wheel in wheels if not wheel.trails and (wheel in powered or not powered)]
    if not centred:
        return {}
    sizes = {wheel: wheel.radius or wheel.height - floor.height for wheel in wheels}
    main = max(centred, key=sizes.__getitem__)
    peers = [wheel for wheel in centred if sizes[wheel] >= _SMALLER * sizes[main]] or [main]
    swerve, rated = any(wheel.steering for wheel in peers), all(wheel.joint.velocity < math.inf for wheel in peers)
    passive = {}
    for wheel in wheels:
        if wheel in powered or wheel.joint.mimics or _is_steered(skeleton, wheel):
            continue
        small = sizes[wheel] < _SMALLER * sizes[main] or wheel.height < main.height - 2 * _LEVEL
        ball = wheel.radius_from.endswith("sphere")
        caster = abs(wheel.trail) > _CASTER_TRAIL
        unlike_a_module = (small or not swerve) and (wheel.steering or ball or _on_axle(wheel, main))
        if powered and (wheel.trails or unlike_a_module):
            passive[wheel] = "no <ros2_control> or <transmission> drives it"
        elif caster and not swerve:
            passive[wheel] = "it trails its swivel, beside fixed wheels"
        elif caster and small:
            passive[wheel] = "it trails its swivel and is smaller than the drive wheels"
        elif caster and rated and wheel.joint.velocity == math.inf:
            passive[wheel] = "it trails its swivel and has no velocity limit, as the drive wheels have"
        elif ball and small and not (wheel.steering and swerve):
            passive[wheel] = "it is a ball, smaller than the drive wheels"
    kept = {wheel.steering_joint for wheel in wheels if wheel not in passive}
    if len(kept) == 1 and "" not in kept:  # one steered wheel needs an axle, whatever that looks like
        return {wheel: why for wheel, why in passive.items() if wheel.steering}
    return passive


def _is_steered(skeleton: Skeleton, wheel: Wheel) -> bool:
    """Whether its swivel is no caster's: it follows a motor, or has a car's short range."""
    if not wheel.steering:
        return False
    motors = skeleton.urdf.motors
    led = skeleton.urdf.leader(wheel.steering).joint.name in motors
    return led or (not motors and 0 < wheel.steering_range < _CASTER_SWING)


def _on_axle(wheel: Wheel, main: Wheel) -> bool:
    """Whether it rolls on a differential drive's axle, as a measuring wheel does."""
    return not main.steering and abs(wheel.x - main.x) <= _LEVEL and abs(wheel.axle[0]) < 0.01
