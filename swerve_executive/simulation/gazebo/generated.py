"""Generates a URDF for Gazebo from a parameter file: the exact joints, and the stated mass or a plausible one."""

from __future__ import annotations

import math
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from swerve_executive.files.urdf.description import Array
from swerve_executive.model.settings.loads import Mass
from swerve_executive.model.settings.robot import Module
from swerve_executive.model.settings.suspension import Suspension
from swerve_executive.simulation.gazebo.elements import ORIGIN, add_joint, add_mass, add_sphere, let_turn, words

_BODY_MASS = 48.0  # kg. It matters little: grip grows with it as inertia does, and the motors have no torque limit
_PART_MASS = 1.5  # kg, of a fork and of a wheel
_PARTS = 0.2  # the most of a stated mass, or of a stated inertia, that is in the forks, wheels and suspension
_TRAVEL = 0.75  # rad or m of a suspension joint, each way


def generated_urdf(modules: Sequence[Module], body: Mass | None = None, suspensions: Sequence[Suspension] = ()) -> str:
    """`base_link` is on the floor. Unless `body` says more, the centre of mass is amid the wheels, at their axles."""
    robot, body = Element("robot", name="generated"), body or Mass()
    base = SubElement(robot, "link", name="base_link")
    carriers = {module.name: ("base_link", np.zeros(3)) for module in modules}
    places, sizes = {}, {}
    for number, suspension in enumerate(suspensions):
        link, origin = f"arm {number}", np.array(suspension.origin)
        _add_suspension(robot, suspension, *carriers[suspension.modules[0]], link)
        carriers |= dict.fromkeys(suspension.modules, (link, origin))
        places[link], sizes[link] = origin, modules[0].wheel.radius
    forks: dict[str, str] = {}
    for number, module in enumerate(modules):
        fork = forks.setdefault(module.steering_joint or f"mount {number}", f"fork {number}")  # twin wheels share one
        tyre, radius, heading = f"tyre {number}", module.wheel.radius, module.steering_zero
        if fork not in places:
            _add_fork(robot, module, *carriers[module.name], fork)
        _add_wheel(robot, module, fork, tyre)
        places[fork] = np.array((module.x, module.y, 0.0))
        places[tyre] = places[fork] + (
            -module.wheel_offset * math.sin(heading),
            module.wheel_offset * math.cos(heading),
            radius,
        )
        sizes[fork] = sizes[tyre] = radius / 2
    part = _add_base(base, modules, body, np.array(list(places.values())), np.array([sizes[name] for name in places]))
    for element in robot.findall("link")[1:]:
        add_mass(element, part, sizes[element.attrib["name"]])
    return tostring(robot, encoding="unicode")


def _add_base(base: Element, modules: Sequence[Module], body: Mass, places: Array, sizes: Array) -> float:
    """Give the base what the parts, at these places and of these radii of gyration, leave. Returns a part's mass."""
    x, y = sum(m.x for m in modules) / len(modules), sum(m.y for m in modules) / len(modules)
    reach = max(math.hypot(m.x - x, m.y - y) for m in modules)
    low = (x, y, min(reach / 4, *(m.wheel.radius for m in modules)))
    if not (body.mass or body.centre_of_mass):
        add_mass(base, _BODY_MASS, reach * 0.7, low)
        return _PART_MASS
    mass, centre = body.mass or _BODY_MASS, np.array(body.centre_of_mass or low)
    inertia = body.yaw_inertia or mass * sum((m.x - x) ** 2 + (m.y - y) ** 2 for m in modules) / len(modules)
    spread = float(np.sum((places - centre)[:, :2] ** 2) + np.sum(sizes**2))
    part = _PARTS * min(mass / len(places), inertia / spread)
    rest = mass - part * len(places)
    shift = -part * (places - centre).sum(axis=0) / rest
    add_mass(base, rest, math.sqrt((inertia - part * spread) / rest - shift[:2] @ shift[:2]), centre + shift)
    return part


def _add_suspension(robot: Element, suspension: Suspension, parent: str, at: Array, link: str) -> None:
    taken = any(joint.get("name") == suspension.joint for joint in robot.iter("joint"))
    follows = taken or (suspension.multiplier, suspension.offset) != (1.0, 0.0)
    SubElement(robot, "link", name=link)
    name = f"joint of {link}" if follows else suspension.joint
    joint = add_joint(robot, name, parent, link, {"xyz": words(suspension.origin - at)})
    let_turn(joint, suspension.axis, (-_TRAVEL, _TRAVEL))
    joint.set("type", suspension.type)
    if follows:
        SubElement(
            joint,
            "mimic",
            joint=suspension.joint,
            multiplier=repr(suspension.multiplier),
            offset=repr(suspension.offset),
        )


def _add_fork(robot: Element, module: Module, parent: str, at: Array, name: str) -> None:
    SubElement(robot, "link", name=name)
    origin = {"xyz": words((module.x, module.y, 0.0) - at), "rpy": words((0.0, 0.0, module.steering_zero))}
    joint = add_joint(robot, module.steering_joint or f"mount of {name}", parent, name, origin)
    if module.steers:
        let_turn(joint, (0.0, 0.0, module.steering_sign), (module.steering.min_angle, module.steering.max_angle))


def _add_wheel(robot: Element, module: Module, fork: str, name: str) -> None:
    add_sphere(SubElement(robot, "link", name=name), ORIGIN, module.wheel.radius)
    origin = {"xyz": words((0.0, module.wheel_offset, module.wheel.radius))}
    let_turn(
        add_joint(robot, module.wheel_joint or f"axle of {name}", fork, name, origin), (0.0, module.wheel_sign, 0.0)
    )
