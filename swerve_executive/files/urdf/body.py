"""Makes the parameters of a robot's mass and suspension from its URDF."""

from __future__ import annotations

import re
from collections.abc import Sequence

from swerve_executive.files.urdf.description import Array, listed
from swerve_executive.files.urdf.drive import Drive
from swerve_executive.files.urdf.mass import other_supports, total_mass
from swerve_executive.files.urdf.skeleton import Skeleton
from swerve_executive.files.urdf.suspension import suspension_joints
from swerve_executive.files.urdf.yaml_text import Value, rounded

_DIGITS = 6


def mass_values(skeleton: Skeleton, drive: Drive, floor: float) -> dict[str, Value]:
    """Return the `body` parameters. `floor` is the floor's z in the base frame. Raises `InputError`."""
    total = total_mass(skeleton)
    if not total:
        return {}
    values = {"body.mass": Value(rounded(total.mass, _DIGITS), "kg; the sum of the <inertial>, with every joint at 0")}
    if inertia := rounded(total.yaw_inertia):
        values["body.yaw_inertia"] = Value(inertia, "kg m^2")
    values["body.centre_of_mass"] = Value(_point(total.centre, floor), "m; x, y and height above the floor")
    if supports := other_supports(skeleton, drive, floor):
        places = [rounded(part, _DIGITS) for point in supports for part in point]
        values["body.casters"] = Value(places, "m; x, y of all else that bears weight")
    return values


def suspension_values(
    skeleton: Skeleton, drive: Drive, modules: Sequence[str], floor: float
) -> tuple[dict[str, Value], list[str]]:
    """Return the suspension's parameters and notes. They are inactive if the URDF gives a joint no sensor."""
    found, sensed = suspension_joints(skeleton, drive.wheels), skeleton.urdf.sensed
    read = dict.fromkeys(mount.leader.joint.name for mount in found)
    unsensed = [] if sensed is None else [name for name in read if name not in sensed]
    names = [re.sub(r"\W|^(?=\d)", "_", mount.joint.name, flags=re.ASCII) for mount in found]
    names = [f"{name}_{i + 1}" if names.count(name) > 1 else name for i, name in enumerate(names)]
    values = {"suspensions": Value(names)} if found else {}
    for name, mount in zip(names, found):
        own = {
            "joint": Value(mount.leader.joint.name),
            "type": Value("revolute" if mount.joint.turns else "prismatic"),
        }
        if mount.joint.turns:
            own["origin"] = Value(_point(mount.position, floor), "m; x, y and height above the floor")
        own["axis"] = Value(_point(mount.axis, 0.0))
        if mount.joint.mimics:
            own |= {"multiplier": Value(mount.leader.multiplier), "offset": Value(mount.leader.offset)}
        own["modules"] = Value([modules[index] for index in mount.wheels])
        values.update((f"suspension.{name}.{key}", value) for key, value in own.items())
    notes = []
    if unsensed:
        notes.append(f"The suspension is commented out, since <ros2_control> reports no state of {listed(unsensed)}.")
    elif found:
        notes.append(f"If the joint states lack {listed(read)}, remove suspensions and suspension.")
    carriers = dict.fromkeys(joint for wheel in drive.wheels for part in wheel.parts for joint in part.carriers)
    if rigid := [joint.name for joint in carriers if all(joint is not mount.joint for mount in found)]:
        notes.append(f"Taken as suspension that stays near position 0: {listed(rigid)}.")
    return {key: value._replace(active=not unsensed) for key, value in values.items()}, notes


def _point(point: Array, floor: float) -> list[float]:
    return [rounded(part, _DIGITS) for part in (point[0], point[1], point[2] - floor)]
