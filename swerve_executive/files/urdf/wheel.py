"""Measures one wheel in a URDF: its position, heading, signs, offset, trail and radius."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from swerve_executive.files.urdf.description import Array, Joint, Shape
from swerve_executive.files.urdf.skeleton import AXIS_TOLERANCE, Skeleton

MAX_TRAIL = 1e-3  # m
ENDLESS = 100.0  # rad: a range this wide is meant as no limit
_STRUT = math.radians(30.0)  # from the vertical
_SPRING = math.radians(45.0)  # each way: a wider hinge is an arm's or a leg's


@dataclass(frozen=True, eq=False)
class Wheel:
    """A joint with a roughly horizontal axis, measured as a wheel. Metres and radians, in the base frame."""

    joint: Joint
    """The joint that rolls the wheel, or its steering joint if the URDF has no such joint."""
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
    driven: bool = True
    members: tuple[Wheel, ...] = ()
    """The wheels that it stands for, where `<mimic>` ties them together."""

    @property
    def parts(self) -> tuple[Wheel, ...]:
        return self.members or (self,)

    @property
    def driven_joint(self) -> str:
        return self.joint.name if self.driven else ""

    @property
    def wheel_joint(self) -> str:
        return self.joint.name

    @property
    def steering_joint(self) -> str:
        return self.steering.name if self.steering else ""

    @property
    def motor_joints(self) -> list[Joint]:
        """Its steering joint, if it has one, and its wheel joint, if that is driven."""
        return [joint for joint in (self.steering, self.joint if self.driven else None) if joint]

    @property
    def steering_range(self) -> float:
        return self.steering.upper - self.steering.lower if self.steering else math.inf

    @property
    def height(self) -> float:
        return self.centre[2]

    @property
    def rolls(self) -> bool:
        return self.joint is self.steering or self.joint.upper - self.joint.lower >= ENDLESS

    @property
    def trails(self) -> bool:
        return abs(self.trail) > MAX_TRAIL + 1e-9

    def facing(self, near: float) -> Wheel:
        """Return the same wheel, described by whichever of its two headings is within π/2 of `near`."""
        half_turns = math.ceil((self.steering_zero - near) / math.pi - 0.5 - 1e-9)
        sign = -1.0 if half_turns % 2 else 1.0
        zero = self.steering_zero - half_turns * math.pi
        return replace(
            self,
            steering_zero=zero,
            wheel_sign=sign * self.wheel_sign,
            offset=sign * self.offset,
            trail=sign * self.trail,
        )


def measure(skeleton: Skeleton, joint: Joint, near: float = 0.0) -> Wheel:
    """Measure a joint as a wheel. Of its two headings, take the one within π/2 of `near`."""
    return _wheel(skeleton, joint, skeleton.axis(joint), _tyre(skeleton, joint)).facing(near)


def measure_swivel(skeleton: Skeleton, joint: Joint, heading: float = 0.0) -> Wheel:
    """Measure a steering joint whose wheel has no joint: by its largest lying cylinder, or else as facing `heading`."""
    axle = np.array([-math.sin(heading), math.cos(heading), 0.0])
    tyre: tuple[float | None, str, Array] = (None, "", skeleton.position(joint))
    for shape, pose in _shapes(skeleton, joint):
        if shape.kind == "cylinder" and abs(pose[2, 2]) <= AXIS_TOLERANCE and (shape.radius or 0.0) > (tyre[0] or 0.0):
            axle, tyre = pose[:3, 2], (shape.radius, f"{shape.role} cylinder", pose[:3, 3])
    return replace(_wheel(skeleton, joint, axle, tyre), driven=False).facing(heading)


def _wheel(skeleton: Skeleton, joint: Joint, axle: Array, tyre: tuple[float | None, str, Array]) -> Wheel:
    over_base, over_wheel = skeleton.between(joint.parent)
    steering = next((above for above in (joint, *reversed(over_wheel)) if skeleton.swivels(above)), None)
    radius, radius_from, centre = tyre
    pivot, up, steering_sign = centre, np.array([0.0, 0.0, 1.0]), 1.0
    if steering:
        steering_sign = math.copysign(1.0, skeleton.axis(steering)[2])
        pivot, up = skeleton.position(steering), steering_sign * skeleton.axis(steering)
    ahead = np.cross(axle, up)  # where a positive turn rolls it
    return Wheel(
        joint=joint,
        steering=steering,
        carriers=tuple(above for above in over_base + over_wheel if above is not steering),
        x=float(pivot[0]),
        y=float(pivot[1]),
        steering_zero=math.atan2(-axle[0], axle[1]),
        steering_sign=steering_sign,
        wheel_sign=1.0,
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
    shapes, largest = _shapes(skeleton, joint), 0.0
    for role in ("collision", "visual"):
        drawn = [(shape, pose) for shape, pose in shapes if shape.role == role]
        largest = max([largest, *(shape.radius or 0.0 for shape, _ in drawn)])
        # A cylinder that is beside a mesh, or smaller than one that sits tilted, may be only the hub.
        tyres = [
            (shape, pose) for shape, pose in drawn if shape.radius == largest and _is_on_axle(shape, pose, hub, axle)
        ]
        if tyres and not any(shape.kind == "mesh" for shape, _ in drawn):
            along = [(pose[:3, 3] - hub) @ axle for _, pose in tyres]
            return largest, f"{role} {tyres[0][0].kind}", hub + axle * (min(along) + max(along)) / 2
    return None, "", hub


def _shapes(skeleton: Skeleton, joint: Joint) -> list[tuple[Shape, Array]]:
    return [(s, skeleton.poses[link] @ s.origin) for link in skeleton.body(joint) for s in skeleton.urdf.links[link]]


def _is_on_axle(shape: Shape, pose: Array, hub: Array, axle: Array) -> bool:
    """Whether a cylinder or sphere is centred on an axle, and lies along it."""
    centred = np.linalg.norm(np.cross(pose[:3, 3] - hub, axle)) <= 0.1 * (shape.radius or 0.0)
    return bool(centred and (shape.kind == "sphere" or abs(pose[:3, 2] @ axle) >= math.cos(5 * AXIS_TOLERANCE)))


def is_suspension(skeleton: Skeleton, joint: Joint) -> bool:
    """Whether a joint only lets what it carries rise and fall: a strut, or a hinge of small range."""
    if joint.kind == "prismatic":
        return skeleton.tilt(joint) < _STRUT
    return joint.turns and not skeleton.swivels(joint) and max(-joint.lower, joint.upper) <= _SPRING
