"""Finds the rockers, bogies and springs on which the wheels hang."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from swerve_executive.files.urdf.description import Array, Joint, Leader
from swerve_executive.files.urdf.skeleton import AXIS_TOLERANCE, Skeleton
from swerve_executive.files.urdf.wheel import Wheel


@dataclass(frozen=True)
class SuspensionJoint:
    """A rocker, bogie or spring, in the base frame with every joint at 0."""

    joint: Joint
    leader: Leader
    position: Array
    axis: Array
    """About, or along, which a positive position moves the wheels under the base."""
    wheels: tuple[int, ...]
    """The indices of the wheels that it moves."""


def suspension_joints(skeleton: Skeleton, wheels: Sequence[Wheel]) -> list[SuspensionJoint]:
    """List them from the body outward. A hinge that turns with the steering has no fixed axis, and is left out."""
    found: dict[Joint, tuple[int, float, list[int]]] = {}
    for index, wheel in enumerate(wheels):
        part = wheel.parts[0]
        over_base, over_wheel = skeleton.between(part.joint.parent)
        steered = over_wheel[over_wheel.index(part.steering) :] if part.steering in over_wheel else []
        for depth, joint in enumerate([*reversed(over_base), *over_wheel]):
            strut = joint.kind == "prismatic" and skeleton.tilt(joint) <= AXIS_TOLERANCE
            if joint in wheel.carriers and (strut or joint not in steered):
                found.setdefault(joint, (depth, -1.0 if joint in over_base else 1.0, []))[2].append(index)
    return [
        SuspensionJoint(
            joint, skeleton.urdf.leader(joint), skeleton.position(joint), sign * skeleton.axis(joint), tuple(moved)
        )
        for joint, (_, sign, moved) in sorted(found.items(), key=lambda item: item[1][0])
    ]
