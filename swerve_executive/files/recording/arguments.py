"""A call's arguments as JSON data, and back. Bad ones must come back just as bad."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Collection
from typing import Any

from swerve_executive.model.commands import Align, Drive, MoveModules, Park
from swerve_executive.model.values import ImuSample, JointSample, ModuleState, Pose, Twist

_TYPES: dict[str, Any] = {
    "Twist": Twist,
    "Drive": Drive,
    "Align": Align,
    "Park": Park,
    "MoveModules": MoveModules,
    "ModuleState": ModuleState,
    "JointSample": JointSample,
    "ImuSample": ImuSample,
    "Pose": Pose,
}
"""These names, and the names of their fields, are stored."""
_FIELDS = {name: [field.name for field in dataclasses.fields(kind)] for name, kind in _TYPES.items()}
_MAX_LENGTH = 100  # of a list or a text: more than any robot has modules, so one that is cut is still wrong
_MAX_DEPTH = 3  # MoveModules, its states, a state, a number


class Junk:
    """Stands for an argument that was no number, text, list or value of ours."""


def encode(value: Any, depth: int = 0) -> Any:
    """A copy of an argument that JSON can hold. Never raises."""
    if value is None or type(value) in (float, bool) or (type(value) is int and abs(value) < 2**1100):
        return value
    try:
        return _encode(value, depth)
    except Exception:  # the caller's own __iter__ or __float__ may raise anything
        return {"type": "Junk"}


def _encode(value: Any, depth: int) -> Any:
    if isinstance(value, str):
        return value[:_MAX_LENGTH]
    if depth < _MAX_DEPTH:
        if isinstance(value, Collection) and getattr(value, "ndim", 1):
            items = itertools.islice(value, _MAX_LENGTH)
            return [item if type(item) is float else encode(item, depth + 1) for item in items]
        for name, kind in _TYPES.items():
            if isinstance(value, kind):
                return {"type": name} | {key: encode(getattr(value, key), depth + 1) for key in _FIELDS[name]}
    return float(value)


def decode(data: Any) -> Any:
    """The argument that `encode` was given, with a list of any kind as a tuple."""
    if isinstance(data, list):
        return tuple([item if type(item) is float else decode(item) for item in data])
    if not isinstance(data, dict):
        return data
    fields = {key: decode(value) for key, value in data.items() if key != "type"}
    return Junk() if data["type"] == "Junk" else _TYPES[data["type"]](**fields)
