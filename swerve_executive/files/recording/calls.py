"""The table of the `Executive` methods that are recorded, and how one call is stored and made again.

To record a new method, add a row to `RECORDED_CALLS`. The recorder, the reader and the replay all work from it. A new
kind of command, or a new field of one, goes into `STORED_FIELDS` in `arguments.py`.
"""

from __future__ import annotations

import inspect
from collections.abc import Mapping, Sequence
from typing import Any

from swerve_executive.executive.executive import Executive
from swerve_executive.files.recording import arguments
from swerve_executive.model.values import Pose

RECORDED_CALLS: dict[str, dict[str, arguments.Encoder]] = {
    "command": {"command": arguments.command, "now": arguments.scalar},
    "tick": {"now": arguments.scalar, "joints": arguments.joints, "imu": arguments.imu},
    "emergency_stop": {},
    "reset": {},
    "rejoin": {},
    "disable": {},
    "enable": {},
    "signal": {"name": arguments.text, "value": arguments.signal, "now": arguments.scalar},
    "see": {
        "source": arguments.text,
        "points": arguments.points,
        "stamp": arguments.scalar,
        "sector": arguments.numbers,
    },
    "note": {"sender": arguments.text, "event": arguments.text},
    "cancel": {},
    "interrupt": {"reason": arguments.text},
    "note_refused_task": {},
    "pause": {},
    "resume": {},
    "limit_speed": {"speed": arguments.scalar},
    "set_frame": {"name": arguments.text, "origin": arguments.instance_of(Pose), "now": arguments.scalar},
    "forget_frame": {"name": arguments.text},
    "set_pose": {"pose": arguments.pose},
    "reconfigure": {"config": arguments.config},
}
"""Every method that changes an executive, with the name and the encoder of each of its parameters, in their order.

These names are part of the format. Give a parameter that is added later a default, which older recordings then get.
"""


def method_of(call: str) -> str:
    """Return the name of the `Executive` method that a stored call stands for. A late tick is stored step by step."""
    return "_step" if call == "tick" else call


def encode_call(method: str, given: Sequence[Any]) -> dict[str, Any]:
    """Return the entry of a call, given a value for each of the method's parameters."""
    return {"call": method} | {
        name: encode(value) for (name, encode), value in zip(RECORDED_CALLS[method].items(), given, strict=True)
    }


def decode_arguments(entry: Mapping[str, Any]) -> tuple[Any, ...]:
    """Return a value for each parameter of an entry's method. Raises `KeyError` if a required one is missing."""
    method = entry["call"]
    if method == "reconfigure":
        return (arguments.decode_config(entry["config"]),)
    names = RECORDED_CALLS[method]
    return tuple([arguments.decode(entry[name]) if name in entry else _default(method, name) for name in names])


def keywords(method: str, given: Sequence[Any]) -> dict[str, Any]:
    """Return the values by the names of the method's parameters, which also suits a keyword-only parameter."""
    return dict(zip(RECORDED_CALLS[method], given, strict=True))


def _default(method: str, name: str) -> Any:
    parameter = inspect.signature(getattr(Executive, method)).parameters[name]
    if parameter.default is parameter.empty:
        raise KeyError(name)
    return parameter.default
