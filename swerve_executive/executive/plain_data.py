"""Turns the executive's state into plain data that survives JSON, and back, bit for bit."""

from __future__ import annotations

import base64
import dataclasses
import functools
import typing
from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any

import numpy as np

from swerve_executive.model.tasks import FollowPath
from swerve_executive.model.values import Pose

ListEncoder = Callable[[Sequence[Any], Callable[[Any], Any]], Any]
"""Makes a list of immutable items, given the function that encodes one. The recorder's puts long lists off."""


def encode_now(items: Sequence[Any], encode_item: Callable[[Any], Any]) -> list[Any]:
    return list(map(encode_item, items))


def freeze(value: Any, list_of: ListEncoder = encode_now) -> Any:
    """Whatever grows with the length of a path must go through `list_of`, or a recorded tick waits for it."""
    if isinstance(value, Enum):
        return {"type": type(value).__name__, "fields": {"value": value.value}}
    if isinstance(value, complex):
        return {"type": "complex", "fields": {"real": value.real, "imag": value.imag}}
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        return {"floats": base64.b64encode(value.astype("<f8").tobytes()).decode()}
    if isinstance(value, np.ndarray):  # a scan's points
        return {"points": base64.b64encode(value.astype("<c16").tobytes()).decode()}
    if isinstance(value, FollowPath) and value.poses:  # as rows, which is many times quicker
        rows = list_of(value.poses, lambda pose: [pose.x, pose.y, pose.yaw])
        return {"path": freeze(dataclasses.replace(value, poses=()), list_of), "rows": rows}
    if dataclasses.is_dataclass(value) or hasattr(value, "_fields"):
        names = getattr(value, "_fields", None) or [field.name for field in dataclasses.fields(value)]
        return {"type": type(value).__name__, "fields": {name: freeze(getattr(value, name), list_of) for name in names}}
    if isinstance(value, dict):
        return {"dict": {key: freeze(item, list_of) for key, item in value.items()}}
    if isinstance(value, list):
        return {"list": [freeze(item, list_of) for item in value]}
    if isinstance(value, tuple) and value and type(value[0]) in (float, Pose) and type(value[-1]) is type(value[0]):
        return list_of(value, freeze)
    return [freeze(item, list_of) for item in value] if isinstance(value, tuple) else value


def thaw(data: Any, root: type) -> Any:
    """Makes only types that `root` can hold. Data of another shape raises `KeyError`, `TypeError` or `ValueError`."""
    known = _types_in(root)

    def build(item: Any) -> Any:
        if isinstance(item, list):
            return tuple(map(build, item))
        if not isinstance(item, dict):
            return item
        if "list" in item:
            return list(map(build, item["list"]))
        if "floats" in item:
            return np.frombuffer(base64.b64decode(item["floats"]), "<f8")
        if "points" in item:
            return np.frombuffer(base64.b64decode(item["points"]), "<c16")
        if "path" in item:
            return dataclasses.replace(build(item["path"]), poses=tuple(Pose(*row) for row in item["rows"]))
        if "dict" in item:
            return {key: build(value) for key, value in item["dict"].items()}
        return known[item["type"]](**{key: build(value) for key, value in item["fields"].items()})

    return build(data)


@functools.cache
def _types_in(root: type) -> dict[str, type]:
    """Every record and enum that the annotations of `root` lead to, by its name."""
    known: dict[str, type] = {"complex": complex}
    hints: list[Any] = [root]
    while hints:
        hint = hints.pop()
        if arguments := typing.get_args(hint):
            hints += arguments
        elif isinstance(hint, type) and known.get(hint.__name__) is not hint:
            is_record = dataclasses.is_dataclass(hint) or hasattr(hint, "_fields")
            if is_record or issubclass(hint, Enum):
                assert known.setdefault(hint.__name__, hint) is hint, f"two types are named {hint.__name__}"
                hints += typing.get_type_hints(hint).values() if is_record else ()
    return known
