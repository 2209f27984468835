"""Any URDF, cut down to what rolls on a level floor.

Gazebo gets the file's own joint origins, axes, stops, torques and masses, and works out the geometry for itself.
Every joint but the drive's is locked at 0. Plugins, sensors and meshes are left out, so nothing else is loaded or run.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from swerve_executive.files.text import blaming
from swerve_executive.files.urdf import Urdf, document
from swerve_executive.files.urdf.description import Array
from swerve_executive.files.urdf.skeleton import Skeleton
from swerve_executive.files.urdf.wheel import measure
from swerve_executive.model.errors import InputError, suggest
from swerve_executive.model.robot import Module
from swerve_executive.simulation.gazebo.elements import ORIGIN, add_joint, add_mass, add_sphere, let_turn, words

BODY = "body"
"""The model's root link: the base frame, moved up or down to the floor."""
_TOKEN_MASS = 1e-3  # kg, for a link that has none: Gazebo would drop it, and all that it carries
_DENSITY = 500.0  # kg/m³, of the ball that stands in for a link with no usable inertia
_WRONG_UNITS = 3.0  # a radius of gyration of this many robots is a slip of units
_ROTOR = 1e-3  # of robot mass × radius², added to a wheel's inertia: the solver lets a very light wheel creep
_SKID_GAP = 2e-4  # m: more than a tyre sinks in, so that the weight stays on the wheels
_STOP_MARGIN = 1e-3  # rad: a servo that touches its end stop sticks there
_MOMENTS = ("ixx", "ixy", "ixz", "ixy", "iyy", "iyz", "ixz", "iyz", "izz")


class Model:
    """`text` is the URDF for Gazebo. Its links and joints are numbered, as SDF forbids many names that URDF allows."""

    def __init__(self, modules: Sequence[Module], urdf: Urdf, base_link: str | None) -> None:
        self._skeleton = Skeleton(urdf, base_link)
        self._robot = Element("robot", name="robot")
        self._links = {name: SubElement(self._robot, "link", name=f"link{i}") for i, name in enumerate(urdf.links)}
        self.joints = {name: f"joint{i}" for i, name in enumerate(urdf.joints)}
        """Each joint's name in the model, by its name in the URDF."""
        self.tyres: list[dict[str, object]] = []
        """For each module: the joint, the link, and the sphere's centre and radius."""
        self.mended: list[str] = []
        """The links whose inertia could not be right, and was replaced."""
        source = document.parse_xml(urdf.text)
        with blaming(urdf.source):
            _check_joints(modules, urdf)
            mass, centre_of_mass = self._copy_masses(source)
            self._copy_joints(source, {name for m in modules for name in (m.steering_joint, m.wheel_joint)})
        self._add_body([self._add_tyre(module, mass) for module in modules], centre_of_mass)
        self.text = tostring(self._robot, encoding="unicode")

    def _copy_masses(self, source: document.Element) -> tuple[float, Array]:
        """Returns the robot's mass, and its centre in the base frame."""
        moment, places = np.zeros(4), [pose[:3, 3] for pose in self._skeleton.poses.values()]
        size = float(np.linalg.norm(np.ptp(places, axis=0)))
        for link in source.all("link"):
            name, inertial = link.word("name"), link.first("inertial")
            with blaming(f"line {inertial.line}: link {name}"):
                mass = max(inertial.first("mass").numbers("value", (0.0,))[0], 0.0)
                centre = inertial.first("origin").numbers("xyz", ORIGIN)
                if not _copy_inertial(inertial, self._links[name], mass, size):
                    _add_ball(self._links[name], mass or _TOKEN_MASS, centre)
                    self.mended += [name] if mass > _TOKEN_MASS else []
            moment += mass * self._skeleton.poses[name] @ (*centre, 1.0)
        if not moment[3]:
            raise InputError("no link has a mass; add <inertial>, or leave out the URDF to run on a generated model")
        return float(moment[3]), moment[:3] / moment[3]

    def _copy_joints(self, source: document.Element, driven: set[str]) -> None:
        for element in source.all("joint"):
            joint = self._skeleton.urdf.joints[element.word("name")]
            parent, child = (self._links[link].attrib["name"] for link in (joint.parent, joint.child))
            copy = add_joint(self._robot, self.joints[joint.name], parent, child, _origin(element))
            if joint.name in driven:
                with blaming(f"line {element.line}: joint {joint.name}"):
                    effort = abs(element.first("limit").number("effort", 0.0))
                stops = (joint.lower - _STOP_MARGIN, joint.upper + _STOP_MARGIN)
                let_turn(copy, joint.axis, stops, effort)

    def _add_tyre(self, module: Module, robot_mass: float) -> tuple[float, float, float, float]:
        """Give a wheel its sphere. Returns the steering axis's x and y, the tyre's lowest z and its radius."""
        wheel = measure(self._skeleton, self._skeleton.urdf.joints[module.wheel_joint], near=module.steering_zero)
        centre, radius = np.array(wheel.centre), wheel.radius or module.wheel.radius
        if wheel.radius is None and wheel.steering:  # a mesh: only the config says where on its axle the tyre is
            centre += np.array(wheel.axle) * wheel.wheel_sign * (module.wheel_offset - wheel.offset)
        link = self._links[wheel.wheel_link]
        in_link = np.linalg.solve(self._skeleton.poses[wheel.wheel_link], (*centre, 1.0))[:3].tolist()
        add_sphere(link, in_link, radius)
        rotor = SubElement(self._robot, "link", name=f"rotor{len(self.tyres)}")
        add_mass(rotor, _TOKEN_MASS, radius * math.sqrt(_ROTOR * robot_mass / _TOKEN_MASS), in_link)
        add_joint(self._robot, f"shaft{len(self.tyres)}", link.attrib["name"], rotor.attrib["name"], {})
        self.tyres.append(
            {"joint": self.joints[wheel.wheel_joint], "link": link.attrib["name"], "centre": in_link, "radius": radius}
        )
        return wheel.x, wheel.y, centre[2] - radius, radius

    def _add_body(self, wheels: Sequence[tuple[float, float, float, float]], centre_of_mass: Array) -> None:
        """Stand the robot on the floor, with a frictionless skid on each of four sides.

        The skids are the casters of a robot whose wheels are in a line. They catch any other only if it tips.
        """
        table, body = np.array(wheels), SubElement(self._robot, "link", name=BODY)
        _add_ball(body, _TOKEN_MASS, ORIGIN)
        root = self._skeleton.poses[self._skeleton.urdf.root]
        origin = {"xyz": words(root[:3, 3] - (0.0, 0.0, table[:, 2].min())), "rpy": words(_angles(root))}
        add_joint(self._robot, "mount", BODY, self._links[self._skeleton.urdf.root].attrib["name"], origin)
        middle, radius = table[:, :2].mean(axis=0), float(table[:, 3].min())
        _, spreads, directions = np.linalg.svd(table[:, :2] - middle)
        reach = 2 * max(np.linalg.norm(point - middle) for point in (*table[:, :2], centre_of_mass[:2]))
        for spread, direction in zip(spreads, directions):
            height = radius + (_SKID_GAP if spread < 0.01 * spreads[0] else radius)
            for side in (-reach, reach):
                add_sphere(body, (*(middle + side * direction), height), radius)
        surface = SubElement(self._robot, "gazebo", reference=BODY)
        SubElement(surface, "mu1").text = SubElement(surface, "mu2").text = "0"


def _check_joints(modules: Sequence[Module], urdf: Urdf) -> None:
    turning = [joint.name for joint in urdf.joints.values() if joint.turns]
    for module in modules:
        for key, name in (("steering_joint", module.steering_joint), ("wheel_joint", module.wheel_joint)):
            if name and name not in turning:
                way_out = "make it continuous" if name in urdf.joints else suggest(name, turning)
                raise InputError(f"has no turning joint {name}, which module.{module.name}.{key} names; {way_out}")


def _copy_inertial(inertial: document.Element, link: Element, mass: float, size: float) -> bool:
    """Copy it unless no body can have it, which Gazebo refuses, or it lies far outside a robot of this `size`."""
    moments = {key: inertial.first("inertia").numbers(key, (0.0,), 1e15)[0] for key in _MOMENTS}
    least, middle, most = np.linalg.eigvalsh(np.reshape([moments[key] for key in _MOMENTS], (3, 3)))
    if not 0 < least <= most <= min(least + middle, mass * (_WRONG_UNITS * size) ** 2):
        return False
    copy = SubElement(link, "inertial")
    SubElement(copy, "origin", _origin(inertial))
    SubElement(copy, "mass", value=repr(mass))
    SubElement(copy, "inertia", {key: repr(value) for key, value in moments.items()})
    return True


def _add_ball(link: Element, mass: float, centre: Sequence[float]) -> None:
    radius = (mass / _DENSITY / (4 / 3 * math.pi)) ** (1 / 3)
    add_mass(link, mass, math.sqrt(2 / 5) * radius, centre)


def _origin(owner: document.Element) -> dict[str, str]:
    origin, defaults = owner.first("origin"), {"xyz": ORIGIN, "rpy": ORIGIN, "quat_xyzw": (*ORIGIN, 1.0)}
    return {key: words(origin.numbers(key, default)) for key, default in defaults.items() if key in origin.attributes}


def _angles(pose: Array) -> tuple[float, float, float]:
    """Roll, pitch and yaw. Taking roll from what yaw leaves keeps them right at a pitch of ±90° too."""
    yaw = math.atan2(pose[1, 0], pose[0, 0])
    forward, left = (math.cos(yaw), math.sin(yaw)) @ pose[:2, :3], (-math.sin(yaw), math.cos(yaw)) @ pose[:2, :3]
    return math.atan2(-left[2], left[1]), math.atan2(-pose[2, 0], forward[0]), yaw
