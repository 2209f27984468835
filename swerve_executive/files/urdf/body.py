"""Makes the parameters of a robot's mass and suspension from its URDF."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np

from swerve_executive.files.text import blaming
from swerve_executive.files.urdf.control import reported_states
from swerve_executive.files.urdf.description import Array, listed
from swerve_executive.files.urdf.drive import Drive
from swerve_executive.files.urdf.reading import origin
from swerve_executive.files.urdf.suspension import suspension_joints
from swerve_executive.files.urdf.yaml_text import Value, rounded
from swerve_executive.model.errors import InputError

_DIGITS = 6
_TENSOR = (("ixx", "ixy", "ixz"), ("ixy", "iyy", "iyz"), ("ixz", "iyz", "izz"))
_TOUCHING = 0.01  # m from the floor


def mass_values(drive: Drive, floor: float) -> dict[str, Value]:
    """Return the `body` parameters. `floor` is the floor's z in the base frame. Raises `InputError`."""
    masses, places, own = [], [], 0.0
    for link in drive.skeleton.urdf.robot.all("link[inertial]"):
        inertial = link.first("inertial")
        with blaming(f"link {link.word('name')}"):
            (mass,) = inertial.first("mass").numbers("value", (0.0,), 1e9)
            if mass < 0:
                raise InputError(f"its mass is {mass:g}; give kilograms")
            pose = drive.skeleton.poses[link.word("name")] @ origin(inertial)
            tensor = [[inertial.first("inertia").numbers(key, (0.0,), 1e12)[0] for key in row] for row in _TENSOR]
        masses.append(mass)
        places.append(pose[:3, 3])
        own += pose[2, :3] @ np.array(tensor) @ pose[2, :3]
    if not (total := sum(masses)):
        return {}
    centre = np.average(places, axis=0, weights=masses)
    values = {"body.mass": Value(rounded(total, _DIGITS), "kg; the sum of the <inertial>, with every joint at 0")}
    if inertia := rounded(own + sum(m * math.dist(p[:2], centre[:2]) ** 2 for m, p in zip(masses, places))):
        values["body.yaw_inertia"] = Value(inertia, "kg m^2")
    values["body.centre_of_mass"] = Value(_point(centre, floor), "m; x, y and height above the floor")
    if supports := _other_supports(drive, floor):
        coordinates = [rounded(part, _DIGITS) for point in supports for part in point]
        values["body.casters"] = Value(coordinates, "m; x, y of all else that bears weight")
    return values


def suspension_values(drive: Drive, modules: Sequence[str], floor: float) -> tuple[dict[str, Value], list[str]]:
    """Return the suspension's parameters and notes. They are inactive if the URDF gives a joint no sensor."""
    found, robot = suspension_joints(drive.skeleton, drive.wheels), drive.skeleton.urdf.robot
    read = dict.fromkeys(mount.leader.joint.name for mount in found)
    unsensed = [name for name in read if not reported_states(robot).get(name)] if robot.all("ros2_control") else []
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


def _other_supports(drive: Drive, floor: float) -> list[tuple[float, float]]:
    """Casters, the tyres that a linked module stands for, and balls that are fixed to the robot and touch the floor."""
    skeleton, points = drive.skeleton, [(wheel.x, wheel.y) for wheel in drive.casters]
    points += [(part.x, part.y) for wheel in drive.wheels for part in wheel.members if abs(part.y - wheel.y) > 1e-3]
    wheels = (*drive.casters, *(part for wheel in drive.wheels for part in wheel.parts))
    taken = {link for wheel in wheels for link in skeleton.body(wheel.joint)}
    for link, shapes in skeleton.urdf.links.items():
        for shape in shapes if link not in taken else ():
            x, y, z, _ = (skeleton.poses[link] @ shape.origin)[:, 3]
            if (shape.role, shape.kind) == ("collision", "sphere") and abs(z - (shape.radius or 0) - floor) < _TOUCHING:
                points.append((x, y))
    return list(dict.fromkeys(points))


def _point(point: Array, floor: float) -> list[float]:
    return [rounded(part, _DIGITS) for part in (point[0], point[1], point[2] - floor)]
