"""Finds the wheels that move a robot in its URDF, and checks that they can be driven together."""

from __future__ import annotations

import dataclasses
import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from swerve_executive.files.text import blaming
from swerve_executive.files.urdf.defects import caster_defect, defects
from swerve_executive.files.urdf.description import Urdf, listed
from swerve_executive.files.urdf.linkage import linked
from swerve_executive.files.urdf.selection import select_wheels
from swerve_executive.files.urdf.skeleton import AXIS_TOLERANCE, Skeleton
from swerve_executive.files.urdf.wheel import Wheel
from swerve_executive.model.errors import InputError
from swerve_executive.model.settings.layout import MAX_MODULES

_SAME_PLACE = 1e-3  # m
_PARALLEL = 0.005  # rad: admits 3.14 written for π, three times over


@dataclass(frozen=True)
class Drive:
    """The wheels that move a robot, in the order of the file."""

    skeleton: Skeleton
    odometry_frame: str
    wheels: tuple[Wheel, ...]
    notes: tuple[str, ...]
    """What was left out or assumed."""
    casters: tuple[Wheel, ...] = ()
    """The wheels that only bear weight."""


def find_drive(urdf: Urdf, base_link: str | None = None, wheel_radius: float | None = None) -> Drive:
    """Find the modules from the joints' geometry. Raises `InputError`, naming the joint that cannot be driven.

    `wheel_radius` only helps to tell wheels with no shape from other joints.
    """
    with blaming(urdf.source):
        skeleton = Skeleton(urdf, base_link)
        wheels, casters, notes = select_wheels(skeleton, wheel_radius)
        if not wheels:
            raise InputError(_no_wheels(skeleton))
        faults = [(wheel, fault) for wheel in wheels if (fault := _fault(skeleton, wheel, wheels, wheel_radius))]
        if faults:
            others = [wheel.wheel_joint for wheel, _ in faults[1:]]
            raise InputError(faults[0][1] + (f" (see also {listed(others)})" if others else ""))
        _check_none_locked(skeleton, wheels)
        wheels = linked(urdf, _pair_twins(wheels))
        _check_set(skeleton, wheels)
        wheels = _on_one_axle(skeleton, wheels)
        if base_link is None:
            _check_upright(skeleton, wheels)
    return Drive(skeleton, base_link or skeleton.odometry_frame(), tuple(wheels), tuple(notes), tuple(casters))


def _fault(skeleton: Skeleton, wheel: Wheel, wheels: Sequence[Wheel], radius: float | None) -> str:
    caster = caster_defect(skeleton.urdf, wheel, wheels, wheel.radius or radius or math.inf)
    return next(iter(defects(skeleton, wheel)), caster)


def _no_wheels(skeleton: Skeleton) -> str:
    joints = skeleton.urdf.joints.values()
    hinted = [joint for joint in joints if re.search("wheel|caster|steer|drive", joint.name, re.IGNORECASE)]
    start = f"no joint rolls a wheel under {skeleton.base}"
    if upright := [joint.name for joint in joints if skeleton.swivels(joint) and joint in hinted]:
        start += f"; these turn about its z: {listed(upright)}"
    if fixed := [joint.name for joint in hinted or joints if not joint.moves]:
        start += f"; these are fixed: {listed(fixed)}"
    return f"{start}. Make each wheel a continuous joint with a horizontal axis, or name a base link whose z points up"


def _pair_twins(wheels: Sequence[Wheel]) -> list[Wheel]:
    """Give the wheels of one steering joint one heading."""
    firsts: dict[str, Wheel] = {}
    paired = []
    for wheel in wheels:
        first = firsts.setdefault(wheel.steering_joint, wheel)
        if wheel.steering and wheel is not first:
            wheel = wheel.facing(first.steering_zero)
            if abs(wheel.steering_zero - first.steering_zero) > _PARALLEL:
                raise InputError(
                    f"{first.wheel_joint} and {wheel.wheel_joint} share {wheel.steering_joint}, but roll in "
                    "different directions; make their axes parallel"
                )
            wheel = dataclasses.replace(wheel, steering_zero=first.steering_zero)
        paired.append(wheel)
    return paired


def _check_set(skeleton: Skeleton, wheels: Sequence[Wheel]) -> None:
    names = listed(wheel.wheel_joint for wheel in wheels)
    if len(wheels) > MAX_MODULES:
        raise InputError(f"has {len(wheels)} wheels ({names}); at most {MAX_MODULES} can be driven")
    fixed = [wheel for wheel in wheels if not wheel.steering]
    steering = list(dict.fromkeys(wheel.steering_joint for wheel in wheels if wheel.steering))
    if len(steering) + len(fixed) < 2:
        raise InputError(
            f"has only one module ({listed([*steering, names])}); a robot needs two, so check that the other "
            "wheels' joints are continuous and at the same height"
        )
    if sum(wheel.driven for wheel in wheels) < (1 if steering else 2):
        free = listed(part.wheel_joint for wheel in wheels if not wheel.driven for part in wheel.parts)
        raise InputError(f"too few wheels have motors; list those of {free} that have one in <ros2_control>")
    for first, second in itertools.combinations(wheels, 2):
        twins = first.steering and first.steering is second.steering
        apart = abs(first.offset - second.offset) if twins else math.hypot(first.x - second.x, first.y - second.y)
        if apart < _SAME_PLACE:
            raise InputError(f"{first.wheel_joint} and {second.wheel_joint} are in one place; correct an <origin>")


def _on_one_axle(skeleton: Skeleton, wheels: list[Wheel]) -> list[Wheel]:
    """Put the fixed wheels exactly on one axle. A rounded angle, such as 1.57, leaves them slightly out of line."""
    if not (fixed := [wheel for wheel in wheels if not wheel.steering]):
        return wheels
    for wheel in fixed:
        if abs(wheel.steering_zero) > _PARALLEL:
            raise InputError(
                f"{wheel.wheel_joint} has no steering joint and rolls at {math.degrees(wheel.steering_zero):.1f}° to "
                f"the x of {skeleton.base}; a fixed wheel must roll along x, so correct its axis, or name a base "
                "link that faces forward"
            )
    rear, front = (pick(fixed, key=lambda wheel: wheel.x) for pick in (min, max))
    if front.x - rear.x > max(_SAME_PLACE, _PARALLEL * abs(front.y - rear.y)):
        raise InputError(
            f"{front.wheel_joint} and {rear.wheel_joint} are fixed wheels on axles {front.x - rear.x:.3g} m apart, "
            "which cannot turn without scrub (skid steering, mecanum); if one is a passive caster, make its joint fixed"
        )
    return [w if w.steering else dataclasses.replace(w, x=(front.x + rear.x) / 2, steering_zero=0.0) for w in wheels]


def _check_none_locked(skeleton: Skeleton, wheels: Sequence[Wheel]) -> None:
    """Refuse a module that is built like the others, but whose wheel cannot roll: it would be dragged."""
    levels = {
        (skeleton.position(wheel.steering)[2], skeleton.position(wheel.joint)[2]) for wheel in wheels if wheel.steering
    }
    used = {joint for wheel in wheels for joint in (wheel.joint, wheel.steering)}
    for joint in skeleton.urdf.joints.values():
        swivel = skeleton.mover(joint.parent)
        if not swivel or swivel in used or not skeleton.swivels(swivel) or skeleton.tilt(swivel) > AXIS_TOLERANCE:
            continue
        heights = (skeleton.position(swivel)[2], skeleton.position(joint)[2])
        free = joint.turns and not skeleton.swivels(joint) and not skeleton.carried(joint)
        stuck = not free if joint.moves else not skeleton.carried(swivel)
        if stuck and any(math.dist(heights, level) < _SAME_PLACE for level in levels):
            raise InputError(
                f"{joint.name} is where a wheel of {swivel.name} would be, but is none; make it continuous, with a "
                f"horizontal axis and no moving joint below it, or, for a caster, make {swivel.name} fixed"
            )


def _check_upright(skeleton: Skeleton, wheels: Sequence[Wheel]) -> None:
    root = skeleton.urdf.root
    if skeleton.poses[root][2, 2] < -0.5 and wheels[0].height > 0:
        raise InputError(
            f"{skeleton.base} is upside down in {root}, and {wheels[0].wheel_joint} is above it; "
            "name the link whose z points up with --base-link"
        )
