"""Reads a URDF or xacro file, or the text of `robot_description`, into a checked `Urdf`.

urdf_parser_py does not serve: it refuses whole robots, the PR2 among them, over tags that have no bearing on the
drive, skips `<ros2_control>`, and names no lines.
"""

from __future__ import annotations

import contextlib
import dataclasses
import graphlib
import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

import numpy as np

from swerve_executive.files.text import blaming, read_text
from swerve_executive.files.urdf.control import NO_STOPS, motors, read_bounds, read_range
from swerve_executive.files.urdf.description import Array, Joint, Shape, Urdf, suggest_few
from swerve_executive.files.urdf.document import MAX_BYTES, Element, parse_xml, without_comments
from swerve_executive.files.urdf.expansion import expand
from swerve_executive.model.attitude import quaternion
from swerve_executive.model.errors import InputError, suggest

MAX_LINKS = 5000
MAX_CHAIN = 256
"""Joints from the root to any link."""

_KINDS = ("fixed", "continuous", "revolute", "prismatic", "planar", "floating")
_Part = TypeVar("_Part")


def read_urdf(path: str | Path, arguments: Sequence[str] = ()) -> Urdf:
    """Read a URDF, or a xacro file with its NAME:=VALUE. Raises `InputError`, naming the file and the line."""
    text = read_text(path, MAX_BYTES)
    with blaming(path):
        text = without_comments(text)
        robot = parse_xml(text)
        if not _is_xacro(robot) and not arguments:
            return _describe(robot, text, str(path))
        text = expand(text, Path(path), arguments)
    return dataclasses.replace(parse_urdf(text, f"{path} (expanded)"), source=str(path))


def parse_urdf(text: str, source: str = "robot_description") -> Urdf:
    """Read plain URDF, in which nothing is evaluated. Raises `InputError`, naming `source` and the line."""
    with blaming(source):
        text = without_comments(text)
        robot = parse_xml(text)
        if any(element.tag.startswith("xacro:") for element in robot.iter()):
            raise InputError("is xacro, not URDF; expand it with xacro first")
        return _describe(robot, text, source)


def _is_xacro(robot: Element) -> bool:
    declared = "xmlns:xacro" in robot.attrib
    return any(
        element.tag.startswith("xacro:") or (declared and any("$" in value for value in element.attrib.values()))
        for element in robot.iter()
    )


def _describe(robot: Element, text: str, source: str) -> Urdf:
    if robot.tag != "robot":
        raise InputError(f"begins with <{robot.tag[:60]}>, not <robot>; give a URDF or xacro file")
    links = _by_name(robot, "link", _shapes)
    if not links:
        raise InputError("has no <link>; give the robot's top-level file, not one that only defines macros")
    driven = motors(robot)
    joints = _by_name(robot, "joint", lambda element: _joint(element, links, driven))
    root, descent = _tree(links, joints)
    return Urdf(source, text.strip(), robot, root, links, joints, descent, set(driven))


def _by_name(robot: Element, tag: str, read: Callable[[Element], _Part]) -> dict[str, _Part]:
    elements = robot.all(tag)
    if len(elements) > MAX_LINKS:
        raise InputError(f"has {len(elements)} {tag}s, and the limit is {MAX_LINKS}; trim it to the base")
    parts: dict[str, _Part] = {}
    for element in elements:
        with blaming(f"line {element.line}"):
            name = element.word("name")
            with blaming(f"{tag} {name}"):
                if name in parts:
                    raise InputError(f"the name is used twice; give each {tag} its own")
                parts[name] = read(element)
    return parts


def _shapes(link: Element) -> tuple[Shape, ...]:
    shapes = []
    for part in link.all("collision") + link.all("visual"):
        for geometry in part.first("geometry").all("*")[:1]:
            radius = geometry.numbers("radius", (0.0,))[0] if geometry.tag in ("cylinder", "sphere") else 0.0
            shapes.append(Shape(part.tag, geometry.tag, radius if radius > 0 else None, origin(part)))
    return tuple(shapes)


def _joint(element: Element, links: Mapping[str, object], driven: Mapping[str, Element]) -> Joint:
    name, kind = element.word("name"), element.word("type")
    if kind not in _KINDS:
        raise InputError(f"{kind} is not a type of joint; {suggest(kind, _KINDS)}")
    parent, child = (element.first(end).word("link") for end in ("parent", "child"))
    for link in (parent, child):
        if link not in links:
            raise InputError(f"there is no link {link}; add it, or {suggest_few(link, links)}")
    if kind in ("fixed", "floating"):
        return Joint(name, kind, parent, child, origin(element), np.array([1.0, 0.0, 0.0]))
    axis, limit = _unit(element.first("axis"), "xyz", (1.0, 0.0, 0.0)), element.first("limit")
    low, high = NO_STOPS if kind == "continuous" else read_range(limit, "lower", "upper")
    speed = abs(limit.number("velocity", math.inf))
    bounds = read_bounds(element, (low, high), speed, driven.get(name, Element("joint")))
    pose = origin(element)
    return Joint(name, kind, parent, child, pose, axis, low, high, speed or math.inf, bounds, *_mimic(element))


def _mimic(joint: Element) -> tuple[str, float, float]:
    """Return the name of the joint that this one follows, the multiplier and the offset."""
    mimic = joint.first("mimic")
    leader = mimic.word("joint") if joint.all("mimic") else ""
    multiplier, offset = 1.0, 0.0
    with contextlib.suppress(InputError):  # a slip here is most often on an arm, and no reason to refuse the base
        (multiplier,) = mimic.numbers("multiplier", (multiplier,))
        (offset,) = mimic.numbers("offset", (offset,))
    return leader, multiplier, offset


def _unit(element: Element, key: str, default: tuple[float, ...]) -> Array:
    vector = element.numbers(key, default)
    if math.hypot(*vector) < 1e-9:
        raise InputError(f"<{element.tag} {key}> is all zeros; give it a direction")
    return np.array([part / math.hypot(*vector) for part in vector])


def origin(owner: Element) -> Array:
    """The 4 × 4 pose that an element's `<origin>` gives."""
    given, pose = owner.first("origin"), np.eye(4)
    pose[:3, 3] = given.numbers("xyz", (0.0, 0.0, 0.0))
    if {"quat_xyzw", "rpy"} <= given.attrib.keys():
        raise InputError("<origin> has both rpy and quat_xyzw; keep one")
    x, y, z, w = _unit(given, "quat_xyzw", quaternion(*given.numbers("rpy", (0.0, 0.0, 0.0))))
    cross = np.array([[0.0, -z, y], [z, 0.0, -x], [-y, x, 0.0]])
    pose[:3, :3] += 2 * w * cross + 2 * cross @ cross
    return pose


def _tree(links: Mapping[str, object], joints: Mapping[str, Joint]) -> tuple[str, tuple[Joint, ...]]:
    """The root link, and the joints from it downward."""
    above: dict[str, Joint] = {}
    for joint in joints.values():
        if above.setdefault(joint.child, joint) is not joint:
            raise InputError(
                f"link {joint.child} is the child of both {above[joint.child].name} and {joint.name}; "
                "a URDF is a tree, so remove one"
            )
    roots = [link for link in links if link not in above]
    if len(roots) > 1:
        raise InputError(f"no joint connects the links {roots[0]} and {roots[1]}; join them, or remove one")
    try:
        downward = list(graphlib.TopologicalSorter({link: [above[link].parent] for link in above}).static_order())
    except graphlib.CycleError as error:
        name = above[error.args[1][0]].name
        raise InputError(f"joint {name} closes a loop of links; a URDF is a tree, so remove or turn it round") from None
    descent, depths = tuple(above[link] for link in downward[1:]), {roots[0]: 0}
    for joint in descent:
        depths[joint.child] = depths[joint.parent] + 1
        if depths[joint.child] > MAX_CHAIN:
            raise InputError(f"joint {joint.name} ends a chain of more than {MAX_CHAIN} joints; shorten it")
    return roots[0], descent
