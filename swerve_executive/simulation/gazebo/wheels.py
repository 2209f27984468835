"""Matches each module of a parameter file to its wheel in a URDF."""

from __future__ import annotations

import cmath
from collections.abc import Sequence

from swerve_executive.files.urdf import Urdf
from swerve_executive.files.urdf.skeleton import Skeleton
from swerve_executive.files.urdf.wheel import Wheel, measure
from swerve_executive.model.errors import InputError, suggest
from swerve_executive.model.settings.robot import Module


def find_wheels(skeleton: Skeleton, modules: Sequence[Module]) -> list[Wheel | None]:
    """None for a module that stands for a linked axle, or whose free wheel the URDF does not draw as a joint."""
    urdf = skeleton.urdf
    _check_joints(modules, urdf)
    linked = {name for joint in urdf.joints.values() if joint.mimics for name in (joint.mimics, joint.name)}
    named = {module.wheel_joint for module in modules}
    free = [j for j in urdf.joints.values() if j.turns and not skeleton.swivels(j) and j.name not in named]

    def wheel_of(module: Module) -> Wheel | None:
        if linked & {module.steering_joint, module.wheel_joint}:
            return None
        if module.wheel_joint:
            return measure(skeleton, urdf.joints[module.wheel_joint], near=module.steering_zero)
        place = complex(module.x, module.y) + 1j * cmath.rect(module.wheel_offset, module.steering_zero)
        gaps = {
            wheel: abs(complex(*wheel.centre[:2]) - place)
            for wheel in (measure(skeleton, joint, near=module.steering_zero) for joint in free)
            if wheel.rolls and wheel.steering_joint == module.steering_joint
        }
        return min(
            (wheel for wheel, gap in gaps.items() if gap < module.wheel.radius), key=gaps.__getitem__, default=None
        )

    return [wheel_of(module) for module in modules]


def _check_joints(modules: Sequence[Module], urdf: Urdf) -> None:
    turning = [joint.name for joint in urdf.joints.values() if joint.turns]
    for module in modules:
        for key, name in (("steering_joint", module.steering_joint), ("wheel_joint", module.wheel_joint)):
            if name and name not in turning:
                way_out = "make it continuous" if name in urdf.joints else suggest(name, turning)
                raise InputError(f"has no turning joint {name}, which module.{module.name}.{key} names; {way_out}")
