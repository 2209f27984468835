"""Finds the executive's parameters in a ROS 2 parameter file, which other nodes may share."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator, Mapping
from typing import Any

from swerve_executive.model.errors import InputError

MARK = "ros__parameters"
_NODE = "swerve_executive"
_OUR_GROUPS = ("modules", "module", "steering", "wheel", "body", "tracking")
"""A node that has one of these is the executive, under whatever name."""
_THEIRS = re.compile(r"\w+_(wheel|joints?)_names?|wheel_separation|wheelbase|type=\w*(steering|drive|tricycle)\w*/\w+")
"""Parameters that only ros2_controllers' controllers for mobile robots have, and the types of those."""


def our_parameters(data: object) -> dict[str, Any]:
    """Return the parameters by their dotted names. The node's own section wins over those with wildcards."""
    if not isinstance(data, dict):
        raise InputError(f"holds no parameters; begin it with `/**:` and `{MARK}:`, as config/swerve.yaml does")
    found = list(_sections(data, ()))
    strays = [path for path, section in found if section is None]
    for path in strays:
        for word in difflib.get_close_matches(MARK, path, cutoff=0.85):
            raise InputError(f"{word} is not a key of a parameter file; did you mean {MARK}, with two underscores?")
    _refuse_another_controller([data] if len(strays) == len(found) else [section or {} for _, section in found])
    if len(strays) == len(found):
        return flatten(data)
    if strays:
        raise InputError(f"{'.'.join(strays[0])} is outside every {MARK}; indent it under one")
    sections = [("/" + "/".join(p.strip("/") for p in path), flatten(section or {})) for path, section in found]
    sections.sort(key=lambda section: ("*" not in section[0], len(section[0].replace("*", ""))))
    node = _our_node(sections)
    return {key: value for name, section in sections if _covers(name, node) for key, value in section.items()}


def flatten(data: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Turn nested groups into dotted names. An empty group counts as an empty value."""
    flat: dict[str, Any] = {}
    for key, value in data.items():
        inner = flatten(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
        for name in inner.keys() & flat.keys():
            raise InputError(f"{name} is given twice, once with dots and once in a group; remove one")
        flat.update(inner or {prefix + key: None})
    return flat


def _sections(data: dict[str, Any], path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], dict[str, Any] | None]]:
    """Yield each section with its node's path. A value outside every section yields its path with None."""
    for key, value in data.items():
        if key.lower() == MARK:
            if not isinstance(value, dict | None):
                raise InputError(f"{'.'.join((*path, key))} must be a group of keys; indent the parameters under it")
            yield path, value or {}
        elif isinstance(value, dict):
            yield from _sections(value, (*path, key))
        else:
            yield (*path, key), None


def _refuse_another_controller(sections: list[dict[str, Any]]) -> None:
    parameters = {key: value for section in sections for key, value in flatten(section).items()}
    if any(key.lower() == "modules" for key in parameters):
        return
    for key, value in parameters.items():
        last = key.rpartition(".")[2]
        if _THEIRS.fullmatch(f"type={value}" if last == "type" else last):
            raise InputError(
                f"has {key} and no modules, so it is another controller's file; docs/migrating.md maps "
                "its parameters to ours, and `swerve-executive from-urdf` writes ours from the URDF"
            )


def _our_node(sections: list[tuple[str, dict[str, Any]]]) -> str:
    """Return the most exact name that the file has for the executive. `sections` go from general to exact."""
    ours = [
        name
        for name, section in sections
        if name.endswith(f"/{_NODE}") or any(key.lower().split(".")[0] in _OUR_GROUPS for key in section)
    ]
    if not ours:
        names = ", ".join(name for name, _ in sections[:5])
        raise InputError(
            f"no node in it ({names}) has the parameter modules; name the robot's own file, or write one with "
            "`swerve-executive from-urdf`. If this is another controller's file, see docs/migrating.md"
        )
    for name in ours:
        if not _covers(name, ours[-1]):
            raise InputError(f"{name} and {ours[-1]} both describe a robot; give each a file of its own")
    return ours[-1]


def _covers(pattern: str, name: str) -> bool:
    """Whether a section's name applies to a node: `*` stands for one part of a name, and `**` for any number."""
    parts = name.split("/")
    reached = {0}  # how many of the parts the pattern so far can stand for
    for word in re.sub("/+", "/", pattern).split("/"):
        if word == "**":
            reached = set(range(min(reached, default=len(parts) + 1), len(parts) + 1))
        else:
            reached = {i + 1 for i in reached if i < len(parts) and word in ("*", parts[i])}
    return pattern == name or len(parts) in reached
