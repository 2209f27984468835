"""A call's arguments as JSON data, and back. Good ones keep every bit, and bad ones come back just as bad."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from swerve_executive.model.commands import Align, Drive, MoveModules, Park
from swerve_executive.model.tasks import LEAST_OPTIONS, MAX_POSES, FollowPath, GoTo
from swerve_executive.model.values import ImuSample, JointSample, ModuleState, Pose, Twist

_MAX_LENGTH = 100  # of a list or a text: more than any robot has modules, so one that is cut is still wrong
_Encoder = Callable[[Any], Any]


def _or_junk(encode: _Encoder) -> _Encoder:
    """None stays None; whatever `encode` fails on is stored as the name of its class, which a reason may give."""

    def guarded(value: Any) -> Any:
        try:
            return None if value is None else encode(value)
        except Exception:  # the caller's own __iter__ or __float__ may raise anything
            return {"junk": type(value).__name__}

    return guarded


@_or_junk
def scalar(value: Any) -> Any:
    if isinstance(value, bytes):
        value = value.decode()
    return value[:_MAX_LENGTH] if isinstance(value, str) else float(value)


@_or_junk
def text(value: Any) -> Any:
    return value if isinstance(value, str) else float(value)


@_or_junk
def signal(value: Any) -> Any:
    return bool(value) if isinstance(value, bool | np.bool_) else scalar(value)


@_or_junk
def _place(value: Any) -> Any:
    return _one_of(value, Pose)


@_or_junk
def _path(poses: Any) -> Any:
    return [_place(pose) for pose in itertools.islice(poses, min(len(poses), MAX_POSES + 1))]


@_or_junk
def _numbers(values: Any) -> Any:
    return [value if type(value) is float else scalar(value) for value in itertools.islice(values, _MAX_LENGTH)]


@_or_junk
def _states(states: Any) -> Any:
    return [_fields(ModuleState, state) for state in itertools.islice(states, _MAX_LENGTH)]


@_or_junk
def _twist(twist: Any) -> Any:
    return _one_of(twist, Twist)


@_or_junk
def command(value: Any) -> Any:
    return _one_of(value, Twist, Drive, Align, Park, MoveModules, GoTo, FollowPath)


@_or_junk
def joints(value: Any) -> Any:
    return _one_of(value, JointSample)


@_or_junk
def imu(value: Any) -> Any:
    return _one_of(value, ImuSample)


@_or_junk
def pose(value: Any) -> Any:
    return _fields(Pose, value)


_TASK_OPTIONS = dict.fromkeys(LEAST_OPTIONS, scalar) | {"face_travel": _or_junk(bool)}
_STORED: dict[type, dict[str, _Encoder]] = {
    Twist: dict.fromkeys(("vx", "vy", "wz"), scalar),
    Drive: {"twist": _twist, "centre": _numbers, "field_relative": _or_junk(bool)},
    Align: {"twist": _twist},
    Park: {},
    MoveModules: {"states": _states, "profile": scalar},
    GoTo: {"pose": _place} | _TASK_OPTIONS,
    FollowPath: {"poses": _path} | _TASK_OPTIONS,
    ModuleState: dict.fromkeys(("speed", "angle"), scalar),
    JointSample: {"stamp": scalar}
    | dict.fromkeys(("steering_positions", "wheel_positions", "wheel_velocities", "suspension_positions"), _numbers),
    ImuSample: {"stamp": scalar, "yaw_rate": scalar, "orientation": _numbers},
    Pose: dict.fromkeys(("x", "y", "yaw", "z"), scalar),
}
"""These classes' names, and these fields' names, are part of the format."""
_BY_NAME = {kind.__name__: kind for kind in _STORED}


def _one_of(value: Any, *kinds: type) -> dict[str, Any]:
    return _fields(next(kind for kind in kinds if isinstance(value, kind)), value)


def _fields(kind: type, value: Any) -> dict[str, Any]:
    return {"type": kind.__name__} | {key: encode(getattr(value, key)) for key, encode in _STORED[kind].items()}


def decode(data: Any) -> Any:
    """An argument that the executive treats as it would the original."""
    if isinstance(data, list):
        return tuple([item if type(item) is float else decode(item) for item in data])
    if not isinstance(data, dict):
        return data
    if "junk" in data:
        return _junk(data["junk"])
    return _BY_NAME[data["type"]](**{key: decode(value) for key, value in data.items() if key != "type"})


@functools.lru_cache(maxsize=64)
def _junk(class_name: str) -> object:
    return type(class_name, (), {})()
