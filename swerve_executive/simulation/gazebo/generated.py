"""A URDF for a robot that has only a parameter file: its joints exactly, and masses that suit its size."""

from __future__ import annotations

import math
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

from swerve_executive.model.robot import Module
from swerve_executive.simulation.gazebo.elements import ORIGIN, add_joint, add_mass, add_sphere, let_turn, words

_BODY_MASS = 48.0  # kg. It matters little: grip grows with it as inertia does, and the motors have no torque limit
_PART_MASS = 1.5  # kg, of a fork and of a wheel


def generated_urdf(modules: Sequence[Module]) -> str:
    """`base_link` is on the floor. The centre of mass is amid the wheels, and no higher than their axles."""
    robot = Element("robot", name="generated")
    x, y = sum(m.x for m in modules) / len(modules), sum(m.y for m in modules) / len(modules)
    reach = max(math.hypot(m.x - x, m.y - y) for m in modules)
    height = min(reach / 4, *(m.wheel.radius for m in modules))
    add_mass(SubElement(robot, "link", name="base_link"), _BODY_MASS, reach * 0.7, (x, y, height))
    forks: dict[str, str] = {}
    for number, module in enumerate(modules):
        key = module.steering_joint or module.wheel_joint  # twin wheels share a fork
        if key not in forks:
            forks[key] = f"fork {number}"
            _add_fork(robot, module, forks[key])
        _add_wheel(robot, module, forks[key], f"tyre {number}")
    return tostring(robot, encoding="unicode")


def _add_fork(robot: Element, module: Module, name: str) -> None:
    add_mass(SubElement(robot, "link", name=name), _PART_MASS, module.wheel.radius / 2)
    origin = {"xyz": words((module.x, module.y, 0.0)), "rpy": words((0.0, 0.0, module.steering_zero))}
    joint = add_joint(robot, module.steering_joint or f"mount of {name}", "base_link", name, origin)
    if module.steers:
        let_turn(joint, (0.0, 0.0, module.steering_sign), (module.steering.min_angle, module.steering.max_angle))


def _add_wheel(robot: Element, module: Module, fork: str, name: str) -> None:
    tyre, radius = SubElement(robot, "link", name=name), module.wheel.radius
    add_mass(tyre, _PART_MASS, radius / 2)
    add_sphere(tyre, ORIGIN, radius)
    joint = add_joint(robot, module.wheel_joint, fork, name, {"xyz": words((0.0, module.wheel_offset, radius))})
    let_turn(joint, (0.0, module.wheel_sign, 0.0))
