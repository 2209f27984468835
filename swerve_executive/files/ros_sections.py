"""Finding the executive's parameters in a ROS 2 parameter file, which other nodes may share."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator, Mapping
from typing import Any

from swerve_executive.model.errors import InputError

_MARK = "ros__parameters"
_NODE = "swerve_executive"
_OUR_GROUPS = ("modules", "module", "steering", "wheel", "body", "tracking")
"""A node that has one of these is the executive, under whatever name."""


def our_parameters(data: object) -> dict[str, Any]:
    """The parameters by their dotted names. The node's own section wins over those with wildcards."""
    if not isinstance(data, dict):
        raise InputError(f"holds no parameters; begin it with `/**:` and `{_MARK}:`, as config/swerve.yaml does")
    found = list(_sections(data, ()))
    strays = [path for path, section in found if section is None]
    for path in strays:
        for word in difflib.get_close_matches(_MARK, path, cutoff=0.85):
            raise InputError(f"{word} is not a key of a parameter file; did you mean {_MARK}, with two underscores?")
    if len(strays) == len(found):
        return flatten(data)
    if strays:
        raise InputError(f"{'.'.join(strays[0])} is outside every {_MARK}; indent it under one")
    sections = [("/" + "/".join(p.strip("/") for p in path), flatten(section or {})) for path, section in found]
    sections.sort(key=lambda section: ("*" not in section[0], len(section[0].replace("*", ""))))
    node = _our_node(sections)
    return {key: value for name, section in sections if _covers(name, node) for key, value in section.items()}


def flatten(data: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested groups as dotted names. An empty group counts as an empty value."""
    flat: dict[str, Any] = {}
    for key, value in data.items():
        inner = flatten(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
        for name in inner.keys() & flat.keys():
            raise InputError(f"{name} is given twice, once with dots and once in a group; remove one")
        flat.update(inner or {prefix + key: None})
    return flat


def _sections(data: dict[str, Any], path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], dict[str, Any] | None]]:
    """Each section under its node's path, and None under the path of each value that lies in no section."""
    for key, value in data.items():
        if key.lower() == _MARK:
            if not isinstance(value, dict | None):
                raise InputError(f"{'.'.join((*path, key))} must be a group of keys; indent the parameters under it")
            yield path, value or {}
        elif isinstance(value, dict):
            yield from _sections(value, (*path, key))
        else:
            yield (*path, key), None


def _our_node(sections: list[tuple[str, dict[str, Any]]]) -> str:
    """The most exact name that the file has for the executive. `sections` go from general to exact."""
    ours = [
        name
        for name, section in sections
        if name.endswith(f"/{_NODE}") or any(key.lower().split(".")[0] in _OUR_GROUPS for key in section)
    ]
    if not ours:
        names = ", ".join(name for name, _ in sections[:5])
        raise InputError(f"no node in it ({names}) has the parameter modules; add it, or name the robot's own file")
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
