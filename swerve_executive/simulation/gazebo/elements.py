"""Writes the elements of a URDF for Gazebo, in metres, radians and kilograms."""

from __future__ import annotations

import math
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement

ORIGIN = (0.0, 0.0, 0.0)
_ENDLESS = (-math.inf, math.inf)
_UNLIMITED = 1e9


def words(numbers: Iterable[float]) -> str:
    return " ".join(repr(float(number)) for number in numbers)


def add_joint(robot: Element, name: str, parent: str, child: str, origin: dict[str, str]) -> Element:
    """A joint that is fixed until `let_turn`."""
    joint = SubElement(robot, "joint", name=name, type="fixed")
    SubElement(joint, "parent", link=parent)
    SubElement(joint, "child", link=child)
    SubElement(joint, "origin", origin)
    return joint


def let_turn(joint: Element, axis: Iterable[float], stops: tuple[float, float] = _ENDLESS, effort: float = 0.0) -> None:
    """An effort of 0 is unlimited, which is what exporters mean by it."""
    joint.set("type", "continuous" if stops == _ENDLESS else "revolute")
    SubElement(joint, "axis", xyz=words(axis))
    limits = {"lower": stops[0], "upper": stops[1], "effort": effort or math.inf, "velocity": math.inf}
    SubElement(joint, "limit", {key: repr(min(max(v, -_UNLIMITED), _UNLIMITED)) for key, v in limits.items()})


def add_sphere(link: Element, centre: Iterable[float], radius: float) -> None:
    collision = SubElement(link, "collision")
    SubElement(collision, "origin", xyz=words(centre))
    SubElement(SubElement(collision, "geometry"), "sphere", radius=repr(radius))


def add_mass(link: Element, mass: float, gyration: float, centre: Iterable[float] = ORIGIN) -> None:
    """A mass whose moment about every axis is mass × gyration²."""
    inertial, moment = SubElement(link, "inertial"), repr(mass * gyration**2)
    SubElement(inertial, "origin", xyz=words(centre))
    SubElement(inertial, "mass", value=repr(mass))
    SubElement(inertial, "inertia", ixx=moment, iyy=moment, izz=moment, ixy="0", ixz="0", iyz="0")
