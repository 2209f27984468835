"""One wheel joint's geometry, in the terms of the parameter file."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from swerve_executive.files.urdf.description import Array, Joint, Shape
from swerve_executive.files.urdf.skeleton import SQUARE, Skeleton

MAX_TRAIL = 1e-3  # m
_ENDLESS = 100.0  # rad: a range this wide is meant as no limit
_STRUT = math.radians(30.0)  # from the vertical
_SPRING = math.radians(45.0)  # each way: a wider hinge is an arm's or a leg's
_ROLLERS = 4


@dataclass(frozen=True, eq=False)
class Wheel:
    """A joint with a roughly horizontal axis, measured as a wheel. Metres and radians, in the base frame."""

    joint: Joint
    steering: Joint | None
    carriers: tuple[Joint, ...]
    """The other moving joints between the base and the wheel."""
    x: float
    y: float
    steering_zero: float
    steering_sign: float
    wheel_sign: float
    offset: float
    trail: float
    """From the steering axis to the wheel's centre, along the heading."""
    radius: float | None
    radius_from: str
    centre: tuple[float, ...]
    axle: tuple[float, ...]

    @property
    def wheel_joint(self) -> str:
        return self.joint.name

    @property
    def wheel_link(self) -> str:
        return self.joint.child

    @property
    def steering_joint(self) -> str:
        return self.steering.name if self.steering else ""

    @property
    def min_angle(self) -> float:
        return self.steering.lower if self.steering else -math.inf

    @property
    def max_angle(self) -> float:
        return self.steering.upper if self.steering else math.inf

    @property
    def height(self) -> float:
        return self.centre[2]

    @property
    def rolls(self) -> bool:
        return self.joint.upper - self.joint.lower >= _ENDLESS

    @property
    def trails(self) -> bool:
        return abs(self.trail) > MAX_TRAIL + 1e-9


def measure(skeleton: Skeleton, joint: Joint, near: float = 0.0) -> Wheel:
    """Measure a joint as a wheel. Of its two headings, take the one within π/2 of `near`."""
    over_base, over_wheel = skeleton.between(joint.parent)
    steering = next((above for above in reversed(over_wheel) if skeleton.swivels(above)), None)
    axle = skeleton.axis(joint)
    radius, radius_from, centre = _tyre(skeleton, joint)
    forward = math.atan2(-axle[0], axle[1])  # axle × z: where a positive turn rolls it
    half_turns = math.ceil((forward - near) / math.pi - 0.5 - 1e-9)
    wheel_sign = -1.0 if half_turns % 2 else 1.0
    pivot, up, steering_sign = centre, np.array([0.0, 0.0, 1.0]), 1.0
    if steering:
        steering_sign = math.copysign(1.0, skeleton.axis(steering)[2])
        pivot, up = skeleton.position(steering), steering_sign * skeleton.axis(steering)
    ahead = np.cross(wheel_sign * axle, up)
    return Wheel(
        joint=joint,
        steering=steering,
        carriers=tuple(above for above in over_base + over_wheel if above is not steering),
        x=float(pivot[0]),
        y=float(pivot[1]),
        steering_zero=forward - half_turns * math.pi,
        steering_sign=steering_sign,
        wheel_sign=wheel_sign,
        offset=float((centre - pivot) @ np.cross(up, ahead)),
        trail=float((centre - pivot) @ ahead),
        radius=radius,
        radius_from=radius_from,
        centre=tuple(centre.tolist()),
        axle=tuple(axle.tolist()),
    )


def _tyre(skeleton: Skeleton, joint: Joint) -> tuple[float | None, str, Array]:
    """The radius, its source and the centre of the largest cylinder or sphere on a joint, if that turns true."""
    hub, axle = skeleton.position(joint), skeleton.axis(joint)
    shapes = [(s, skeleton.poses[link] @ s.origin) for link in skeleton.body(joint) for s in skeleton.urdf.links[link]]
    largest = 0.0
    for role in ("collision", "visual"):
        drawn = [(shape, pose) for shape, pose in shapes if shape.role == role]
        largest = max([largest, *(shape.radius or 0.0 for shape, _ in drawn)])
        # A cylinder that is beside a mesh, or smaller than one that sits askew, may be only the hub.
        tyres = [(shape, pose) for shape, pose in drawn if shape.radius == largest and _true(shape, pose, hub, axle)]
        if tyres and not any(shape.kind == "mesh" for shape, _ in drawn):
            along = [(pose[:3, 3] - hub) @ axle for _, pose in tyres]
            return largest, f"{role} {tyres[0][0].kind}", hub + axle * (min(along) + max(along)) / 2
    return None, "", hub


def _true(shape: Shape, pose: Array, hub: Array, axle: Array) -> bool:
    """Whether a cylinder or sphere is centred on an axle, and lies along it."""
    centred = np.linalg.norm(np.cross(pose[:3, 3] - hub, axle)) <= 0.1 * (shape.radius or 0.0)
    return bool(centred and (shape.kind == "sphere" or abs(pose[:3, 2] @ axle) >= math.cos(5 * SQUARE)))


def is_suspension(skeleton: Skeleton, joint: Joint) -> bool:
    """Whether a joint only lets what it carries rise and fall: a strut, or a hinge of small range."""
    if joint.kind == "prismatic":
        return skeleton.tilt(joint) < _STRUT
    return joint.turns and not skeleton.swivels(joint) and max(-joint.lower, joint.upper) <= _SPRING


def defects(skeleton: Skeleton, wheel: Wheel) -> list[str]:
    """Each reason why a wheel cannot be driven without scrub, with its joint and the way out."""
    joint, steering = wheel.joint, wheel.steering
    found = [defect for carrier in wheel.carriers if (defect := _carrier_defect(skeleton, carrier, wheel))]
    if not wheel.rolls:
        found.append(f"{joint.name} turns only from {joint.lower:g} to {joint.upper:g} rad; make a wheel continuous")
    if steering and steering.lower >= steering.upper:
        found.append(
            f"{steering.name} is revolute from {steering.lower:g} to {steering.upper:g} rad, so it cannot steer; "
            "give its <limit> a lower and an upper, or make it continuous"
        )
    if steering and skeleton.tilt(steering) > SQUARE:
        found.append(_askew(skeleton, steering, skeleton.tilt(steering), "vertical"))
    elif (camber := math.pi / 2 - skeleton.tilt(joint)) > SQUARE:
        found.append(_askew(skeleton, joint, camber, "horizontal"))
    if wheel.trails:
        found.append(trail_defect(wheel))
    for follower in (steering, joint):
        if follower and follower.mimics:
            found.append(f"{follower.name} mimics {follower.mimics}; each joint of a module needs its own motor")
    return found


def trail_defect(wheel: Wheel) -> str:
    return (
        f"{wheel.wheel_joint} trails the axis of {wheel.steering_joint} by {abs(wheel.trail) * 1e3:.3g} mm, and at "
        f"most {MAX_TRAIL * 1e3:g} mm can be driven; correct its <origin>, or, for a passive caster, make both fixed"
    )


def _askew(skeleton: Skeleton, joint: Joint, angle: float, direction: str) -> str:
    return (
        f"the axis of {joint.name} is {math.degrees(angle):.1f}° from {direction} in {skeleton.base}; "
        "correct its <origin> or <axis>, or name a base link whose z points up"
    )


def _carrier_defect(skeleton: Skeleton, carrier: Joint, wheel: Wheel) -> str:
    if carrier.kind == "prismatic" and skeleton.tilt(carrier) <= SQUARE:
        return ""
    if carrier.kind == "continuous" and not skeleton.swivels(carrier) and len(skeleton.carried(carrier)) >= _ROLLERS:
        return f"{carrier.name} carries rollers, as a mecanum or omni wheel does; use a controller made for those"
    hinge = carrier.turns and not skeleton.swivels(carrier)
    if (hinge or is_suspension(skeleton, carrier)) and carrier.lower <= 0.0 <= carrier.upper:
        return ""
    return (
        f"{carrier.name} ({carrier.kind}) moves {wheel.wheel_joint} about under {skeleton.base}, and a module must "
        "stay in its place; make it fixed where the robot drives, or name another base link"
    )
