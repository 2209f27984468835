"""Converts any URDF into a Gazebo model of the parts that roll on the ground.

Gazebo gets the file's own joint origins, axes, stops, torques and masses, and works out the geometry for itself.
Every joint but the drive's and the suspension's is locked at 0. Plugins, sensors and meshes are left out, so nothing
else is loaded or run.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any
from xml.etree.ElementTree import Element, SubElement, fromstring, tostring

import numpy as np

from swerve_executive.files.text import blaming
from swerve_executive.files.urdf import Urdf
from swerve_executive.files.urdf.description import Array
from swerve_executive.files.urdf.skeleton import Skeleton
from swerve_executive.files.urdf.wheel import Wheel
from swerve_executive.model.config import Config
from swerve_executive.model.settings.robot import Module
from swerve_executive.simulation.gazebo.elements import ORIGIN, add_joint, add_mass, add_sphere, let_turn, words
from swerve_executive.simulation.gazebo.hinges import find_hinges
from swerve_executive.simulation.gazebo.masses import TOKEN_MASS, Masses, add_ball, origin_of
from swerve_executive.simulation.gazebo.wheels import find_wheels

BODY = "body"
"""The model's root link: the base frame, moved up or down to the floor."""
_ROTOR = 1e-3  # of robot mass × radius², added to a wheel's inertia: the solver lets a very light wheel creep
_STAND_IN = 5e-3  # of the robot's mass, in the fork and in the wheel that stand for a linked axle
_SKID_GAP = 2e-4  # m: more than a tyre sinks in, so that the weight stays on the wheels
_STOP_MARGIN = 1e-3  # rad: a servo that touches its end stop sticks there
_GRIPPY = 10.0  # a tyre's friction: the lower of two surfaces' counts, so the floor's does


class Model:
    """`text` is the URDF for Gazebo. Its links and joints are numbered, as SDF forbids many names that URDF allows."""

    def __init__(self, config: Config, urdf: Urdf, base_link: str | None, level: bool = True) -> None:
        """Unless the ground is `level`, the robot has no skids but those that it stands on."""
        modules, self._skeleton = config.modules, Skeleton(urdf, base_link)
        self._robot = Element("robot", name="robot")
        self._links = {name: SubElement(self._robot, "link", name=f"link{i}") for i, name in enumerate(urdf.links)}
        self.joints = {name: f"joint{i}" for i, name in enumerate(urdf.joints)}
        """Each joint's name in the model, by its name in the URDF."""
        self.tyres: list[dict[str, Any]] = []
        """For each module: the link, the sphere's centre and radius, and its contact sensor's topic."""
        with blaming(urdf.source):
            wheels = find_wheels(self._skeleton, modules)
            self.masses = Masses(urdf.robot, self._skeleton, self._links)
            by_name = {module.name: wheel for module, wheel in zip(modules, wheels)}
            self.hinges = find_hinges(self._skeleton, config.suspensions, by_name, self.masses)
            self._copy_joints({name for w in wheels if w for name in (w.steering_joint, w.wheel_joint)})
        drawn = [(module, wheel) for module, wheel in zip(modules, wheels) if wheel]
        floor = min((w.height - (w.radius or m.wheel.radius) for m, w in drawn), default=self._lowest(modules))
        places = [self._add_tyre(m, w) if w else self._add_stand_in(m) for m, w in zip(modules, wheels)]
        body = self._add_body(config, floor)
        casters = config.loads.body.casters if config.loads.limits_tipping else ()  # only then known to bear it
        self._add_skids(body, np.array(places), casters, level)
        self.text = tostring(self._robot, encoding="unicode")

    def _lowest(self, modules: Sequence[Module]) -> float:
        """The floor's z, for a robot that has only linked axles."""
        hubs = [(self._skeleton.urdf.joints[m.wheel_joint], m.wheel.radius) for m in modules if m.wheel_joint]
        return min(float(self._skeleton.position(joint)[2]) - radius for joint, radius in hubs)

    def _copy_joints(self, moving: set[str]) -> None:
        hinges = {hinge.joint.name: hinge for hinge in self.hinges}
        for element in self._skeleton.urdf.robot.all("joint"):
            joint = self._skeleton.urdf.joints[element.word("name")]
            parent, child = (self._links[link].attrib["name"] for link in (joint.parent, joint.child))
            copy = add_joint(self._robot, self.joints[joint.name], parent, child, origin_of(element))
            stops = (joint.lower - _STOP_MARGIN, joint.upper + _STOP_MARGIN)
            if joint.name in moving:
                with blaming(f"line {element.line}: joint {joint.name}"):
                    let_turn(copy, joint.axis, stops, abs(element.first("limit").number("effort", 0.0)))
            elif hinge := hinges.get(joint.name):
                let_turn(copy, joint.axis, stops)
                copy.set("type", joint.kind)
                SubElement(copy, "dynamics", damping=repr(hinge.damping))
                self._extend(copy.attrib["name"], springStiffness=hinge.stiffness, springReference=hinge.rest)
                if hinge.ballast[0]:
                    ballast = SubElement(self._robot, "link", name=f"ballast_{child}")
                    add_mass(ballast, *hinge.ballast)
                    add_joint(self._robot, f"weld_{child}", child, ballast.attrib["name"], {})

    def _add_tyre(self, module: Module, wheel: Wheel) -> tuple[float, float, float]:
        """Give a wheel its sphere. Returns the steering axis's x and y, and the tyre's radius."""
        centre, radius = np.array(wheel.centre), wheel.radius or module.wheel.radius
        if wheel.radius is None and wheel.steering:  # a mesh: only the config says where on its axle the tyre is
            centre += np.array(wheel.axle) * wheel.wheel_sign * (module.wheel_offset - wheel.offset)
        in_link = np.linalg.solve(self._skeleton.poses[wheel.joint.child], (*centre, 1.0))[:3].tolist()
        self._shoe(self._links[wheel.joint.child], in_link, radius)
        return wheel.x, wheel.y, radius

    def _add_stand_in(self, module: Module) -> tuple[float, float, float]:
        """One wheel where the config has it: a URDF cannot say how a linkage or a differential shares the motion."""
        number, radius = len(self.tyres), module.wheel.radius
        fork, tyre = (SubElement(self._robot, "link", name=f"{part}{number}") for part in ("fork", "tyre"))
        for link in (fork, tyre):
            add_mass(link, _STAND_IN * self.masses.total, radius / 2)
        origin = {"xyz": words((module.x, module.y, radius)), "rpy": words((0.0, 0.0, module.steering_zero))}
        pivot = add_joint(self._robot, f"pivot{number}", BODY, f"fork{number}", origin)
        if module.steers:
            let_turn(pivot, (0.0, 0.0, module.steering_sign))
        beside = {"xyz": words((0.0, module.wheel_offset, 0.0))}
        axle = add_joint(self._robot, f"axle{number}", f"fork{number}", f"tyre{number}", beside)
        let_turn(axle, (0.0, module.wheel_sign, 0.0))
        self.joints |= {module.steering_joint: f"pivot{number}", module.wheel_joint: f"axle{number}"}
        self._shoe(tyre, ORIGIN, radius)
        return module.x, module.y, radius

    def _shoe(self, link: Element, centre: Sequence[float], radius: float) -> None:
        name, number = link.attrib["name"], len(self.tyres)
        add_sphere(link, centre, radius)
        rotor = SubElement(self._robot, "link", name=f"rotor{number}")
        add_mass(rotor, TOKEN_MASS, radius * math.sqrt(_ROTOR * self.masses.total / TOKEN_MASS), centre)
        add_joint(self._robot, f"shaft{number}", name, rotor.attrib["name"], {})
        sensor = f"<contact><collision>{name}_collision</collision><topic>/{name}</topic></contact>"
        self._extend(name, mu1=_GRIPPY, mu2=_GRIPPY).append(
            fromstring(f"<sensor name='touch' type='contact'>{sensor}</sensor>")
        )
        self.tyres.append({"link": name, "centre": centre, "radius": radius, "topic": f"/{name}"})

    def _add_body(self, config: Config, floor: float) -> Element:
        """Stand the robot on the floor, with its payload."""
        body, payload = SubElement(self._robot, "link", name=BODY), config.loads.payload
        if not (payload.mass and payload.carried):
            add_ball(body, TOKEN_MASS, ORIGIN)
        else:
            add_mass(body, payload.mass, math.sqrt(payload.yaw_inertia / payload.mass) or 1e-3, payload.centre_of_mass)
        root = self._skeleton.poses[self._skeleton.urdf.root]
        origin = {"xyz": words(root[:3, 3] - (0.0, 0.0, floor)), "rpy": words(_angles(root))}
        add_joint(self._robot, "mount", BODY, self._links[self._skeleton.urdf.root].attrib["name"], origin)
        return body

    def _add_skids(self, body: Element, wheels: Array, casters: Sequence[float], level: bool) -> None:
        """Frictionless balls: one for each caster, and one on each of four sides.

        Those four are the casters of a robot whose wheels are in a line. They catch any other only if it tips.
        """
        middle, radius = wheels[:, :2].mean(axis=0), float(wheels[:, 2].min())
        for x, y in zip(casters[::2], casters[1::2]):
            add_sphere(body, (x, y, radius + _SKID_GAP), radius)
        _, spreads, directions = np.linalg.svd(wheels[:, :2] - middle)
        reach = 2 * max(np.linalg.norm(point - middle) for point in (*wheels[:, :2], self.masses.centre[:2]))
        for spread, direction in zip(spreads, directions):
            bears = spread < 0.01 * spreads[0] and not casters
            for side in (-reach, reach) if bears or level else ():
                add_sphere(body, (*(middle + side * direction), radius + (_SKID_GAP if bears else radius)), radius)
        self._extend(BODY, mu1=0.0, mu2=0.0)

    def _extend(self, reference: str, **values: float) -> Element:
        extension = SubElement(self._robot, "gazebo", reference=reference)
        for key, value in values.items():
            SubElement(extension, key).text = repr(value)
        return extension


def _angles(pose: Array) -> tuple[float, float, float]:
    """Roll, pitch and yaw. Taking roll from what yaw leaves keeps them right at a pitch of ±90° too."""
    yaw = math.atan2(pose[1, 0], pose[0, 0])
    forward, left = (math.cos(yaw), math.sin(yaw)) @ pose[:2, :3], (-math.sin(yaw), math.cos(yaw)) @ pose[:2, :3]
    return math.atan2(-left[2], left[1]), math.atan2(-pose[2, 0], forward[0]), yaw
