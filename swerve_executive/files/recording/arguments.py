"""Converts the arguments of a recorded call to JSON data, and back.

A valid argument keeps every bit. An invalid one is decoded to something that the executive refuses in the same way, so
that a replay shows the same refusal. `STORED_FIELDS` lists every class that can be an argument.
"""

from __future__ import annotations

import base64
import functools
import itertools
from collections.abc import Callable, Mapping
from typing import Any, get_args

import numpy as np

from swerve_executive.executive.obstacles.scans import MAX_POINTS, point_array
from swerve_executive.files.recording.lines import PIECE, LongList
from swerve_executive.model.commands import Align, CheckedMission, Command, Drive, MoveModules, Park
from swerve_executive.model.config import Config, build_config
from swerve_executive.model.tasks import LEAST_OPTIONS, MAX_POSES, FollowPath, GoTo
from swerve_executive.model.tree import TreeNode
from swerve_executive.model.values import ImuSample, JointSample, ModuleState, Pose, Twist

Encoder = Callable[[Any], Any]

_MAX_ITEMS = MAX_POSES + 1  # one more than the executive accepts in any list, so a list that is cut is still refused
_MAX_TEXT = 100  # characters of a text that stands where a number belongs


def _or_junk(encode: Encoder) -> Encoder:
    """Keep None as it is, and store whatever `encode` fails on as the name of its class, which a reason may give."""

    def guarded(value: Any) -> Any:
        try:
            return None if value is None else encode(value)
        except Exception:  # the caller's own __iter__ or __float__ may raise anything
            return {"junk": type(value).__name__}

    return guarded


def instance_of(*kinds: type) -> Encoder:
    """Return the encoder of an argument that must be of one of these classes, all of which are in `STORED_FIELDS`."""
    return _or_junk(lambda value: _fields(next(kind for kind in kinds if isinstance(value, kind)), value))


@_or_junk
def scalar(value: Any) -> Any:
    """Encode a number."""
    if isinstance(value, bytes):
        value = value.decode()
    return value[:_MAX_TEXT] if isinstance(value, str) else float(value)


@_or_junk
def text(value: Any) -> Any:
    """Encode a name, however long it is."""
    return value if isinstance(value, str) else float(value)


@_or_junk
def signal(value: Any) -> Any:
    """Encode a bool or a number."""
    return bool(value) if isinstance(value, bool | np.bool_) else scalar(value)


@_or_junk
def numbers(values: Any) -> Any:
    """Encode a sequence of numbers: one for each module, or one for each pose of a path."""
    stored = [value if type(value) is float else scalar(value) for value in itertools.islice(values, _MAX_ITEMS)]
    return LongList(tuple(stored), float) if len(stored) > PIECE and set(map(type, stored)) == {float} else stored


@_or_junk
def path(poses: Any) -> Any:
    """Encode a sequence of poses. Of a long one it only takes a copy, which the writer's thread encodes."""
    copy = tuple(itertools.islice(poses, min(len(poses), _MAX_ITEMS)))
    if len(copy) <= PIECE:
        return list(map(_strict_pose, copy))
    if not all(type(each) is Pose and type(each.x) is type(each.y) is type(each.yaw) is float for each in copy):
        if set(map(type, copy)) != {Pose}:
            return list(map(_strict_pose, copy))
        copy = tuple([Pose(_as_stored(each.x), _as_stored(each.y), _as_stored(each.yaw), each.z) for each in copy])
    return LongList(copy, _strict_pose)


@_or_junk
def points(rows: Any) -> Any:
    """Encode a scan's points as 32-bit floats, which is how the executive uses them. Of too many, keep the count."""
    if len(rows) > MAX_POINTS:
        return {"too_many": len(rows)}
    return {"float32": base64.b64encode(point_array(rows).astype("<f4").tobytes()).decode()}


@_or_junk
def pose(value: Any) -> Any:
    """Encode anything that has the fields of a pose."""
    return _fields(Pose, value)


@_or_junk
def _module_states(states: Any) -> Any:
    return [_fields(ModuleState, state) for state in itertools.islice(states, _MAX_ITEMS)]


def _tasks(tasks: Any) -> Any:
    return list(map(instance_of(GoTo, FollowPath), tasks))


def config(value: Config) -> dict[str, Any]:
    """Encode the parameters that were given, and the tree."""
    return {"parameters": dict(value.parameters), "tree": _encode_tree(value.tree)}


command = instance_of(*get_args(Command))
joints = instance_of(JointSample)
imu = instance_of(ImuSample)
flag = _or_junk(bool)
_strict_pose = instance_of(Pose)

_TASK_OPTIONS = dict.fromkeys(LEAST_OPTIONS, scalar) | {"face_travel": flag, "frame": text}
STORED_FIELDS: dict[type, dict[str, Encoder]] = {
    Twist: dict.fromkeys(("vx", "vy", "wz"), scalar),
    Drive: {"twist": instance_of(Twist), "centre": numbers, "field_relative": flag},
    Align: {"twist": instance_of(Twist)},
    Park: {},
    MoveModules: {"states": _module_states, "profile": scalar},
    GoTo: {"pose": _strict_pose, "may_reverse": flag} | _TASK_OPTIONS,
    FollowPath: {"poses": path, "speeds": numbers} | _TASK_OPTIONS,
    CheckedMission: {"tree": lambda tree: {"mission_tree": _encode_tree(tree)}, "tasks": _tasks, "refusal": text},
    ModuleState: dict.fromkeys(("speed", "angle"), scalar),
    JointSample: {"stamp": scalar}
    | dict.fromkeys(("steering_positions", "wheel_positions", "wheel_velocities", "suspension_positions"), numbers),
    ImuSample: {"stamp": scalar, "yaw_rate": scalar, "orientation": numbers},
    Pose: dict.fromkeys(("x", "y", "yaw", "z"), scalar),
}
"""The encoder of each field of each class. The names of the classes and of the fields are part of the format.

Give a field that is added later a default, which older recordings then get.
"""
_CLASSES = {kind.__name__: kind for kind in STORED_FIELDS}


def decode(data: Any) -> Any:
    """Return an argument that the executive treats as it would the original."""
    if isinstance(data, list):
        return tuple([item if type(item) is float else decode(item) for item in data])
    if not isinstance(data, dict):
        return data.items if isinstance(data, LongList) else data
    if "mission_tree" in data:
        return _decode_tree(data["mission_tree"])
    if "float32" in data:
        return np.frombuffer(base64.b64decode(data["float32"]), "<f4").reshape(-1, 2)
    if "too_many" in data:
        return range(data["too_many"])
    if "junk" in data:
        return _junk(data["junk"])
    return _CLASSES[data["type"]](**{key: decode(value) for key, value in data.items() if key != "type"})


def decode_config(data: Mapping[str, Any]) -> Config:
    """Return the config that `config` encoded."""
    return build_config(data["parameters"], _decode_tree(data["tree"]), with_any_load=True)


def _fields(kind: type, value: Any) -> dict[str, Any]:
    return {"type": kind.__name__} | {key: encode(getattr(value, key)) for key, encode in STORED_FIELDS[kind].items()}


def _as_stored(number: Any) -> Any:
    """Return what a replay will get in place of this number, such as a float for an int or a numpy scalar."""
    return float(number) if isinstance(number, float) else decode(scalar(number))


def _encode_tree(node: TreeNode) -> dict[str, Any]:
    children = [_encode_tree(child) for child in node.children]
    return {"kind": node.kind, "name": node.name, "options": dict(node.options), "children": children}


def _decode_tree(data: Mapping[str, Any]) -> TreeNode:
    children = tuple(_decode_tree(child) for child in data["children"])
    return TreeNode(str(data["kind"]), str(data["name"]), dict(data["options"]), children)


@functools.lru_cache(maxsize=64)
def _junk(class_name: str) -> object:
    return type(class_name, (), {})()
