"""Copies a URDF's masses and inertias for Gazebo, and corrects those that no real body could have."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from swerve_executive.files.text import blaming
from swerve_executive.files.urdf import document
from swerve_executive.files.urdf.description import Array
from swerve_executive.files.urdf.skeleton import Skeleton
from swerve_executive.model.errors import InputError
from swerve_executive.simulation.gazebo.elements import ORIGIN, add_mass, words

TOKEN_MASS = 1e-3  # kg, for a link that has none: Gazebo would drop it, and all that it carries
_DENSITY = 500.0  # kg/m³, of the ball that stands in for a link with no usable inertia
_WRONG_UNITS = 3.0  # a radius of gyration of this many robots is a slip of units
_MOMENTS = ("ixx", "ixy", "ixz", "ixy", "iyy", "iyz", "ixz", "iyz", "izz")


class Masses:
    """Copies each link's <inertial> to its element in `links`."""

    def __init__(self, source: document.Element, skeleton: Skeleton, links: Mapping[str, Element]) -> None:
        self.points: dict[str, tuple[float, Array]] = {}
        """Each link's mass, and its centre in the base frame."""
        self.mended: list[str] = []
        """The links whose inertia could not be right, and was replaced."""
        size = float(np.linalg.norm(np.ptp([pose[:3, 3] for pose in skeleton.poses.values()], axis=0)))
        for link in source.all("link"):
            name, inertial = link.word("name"), link.first("inertial")
            with blaming(f"line {inertial.line}: link {name}"):
                mass = max(inertial.first("mass").numbers("value", (0.0,))[0], 0.0)
                centre = inertial.first("origin").numbers("xyz", ORIGIN)
                if not _copy_inertial(inertial, links[name], mass, size):
                    add_ball(links[name], mass or TOKEN_MASS, centre)
                    self.mended += [name] if mass > TOKEN_MASS else []
            self.points[name] = mass, (skeleton.poses[name] @ (*centre, 1.0))[:3]
        self.total = sum(mass for mass, _ in self.points.values())
        if not self.total:
            raise InputError("no link has a mass; add <inertial>, or leave out the URDF to run on a generated model")
        self.centre: Array = np.sum([mass * place for mass, place in self.points.values()], axis=0) / self.total


def add_ball(link: Element, mass: float, centre: Sequence[float]) -> None:
    radius = (mass / _DENSITY / (4 / 3 * math.pi)) ** (1 / 3)
    add_mass(link, mass, math.sqrt(2 / 5) * radius, centre)


def origin_of(owner: document.Element) -> dict[str, str]:
    origin, defaults = owner.first("origin"), {"xyz": ORIGIN, "rpy": ORIGIN, "quat_xyzw": (*ORIGIN, 1.0)}
    return {key: words(origin.numbers(key, default)) for key, default in defaults.items() if key in origin.attrib}


def _copy_inertial(inertial: document.Element, link: Element, mass: float, size: float) -> bool:
    """Copy it unless no body can have it, which Gazebo refuses, or it lies far outside a robot of this `size`."""
    moments = {key: inertial.first("inertia").numbers(key, (0.0,), 1e15)[0] for key in _MOMENTS}
    least, middle, most = np.linalg.eigvalsh(np.reshape([moments[key] for key in _MOMENTS], (3, 3)))
    if not 0 < least <= most <= min(least + middle, mass * (_WRONG_UNITS * size) ** 2):
        return False
    copy = SubElement(link, "inertial")
    SubElement(copy, "origin", origin_of(inertial))
    SubElement(copy, "mass", value=repr(mass))
    SubElement(copy, "inertia", {key: repr(value) for key, value in moments.items()})
    return True
