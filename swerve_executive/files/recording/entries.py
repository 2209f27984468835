"""The lines of a recording: a header that opens each part, then one entry for each call."""

from __future__ import annotations

import dataclasses
import functools
import hashlib
import importlib.metadata
import json
import platform
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from swerve_executive.executive.tree_state import TreeState
from swerve_executive.executive.view import Asked
from swerve_executive.files.recording import arguments
from swerve_executive.model.config import Config, build_config
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Output, Phase, State, Task
from swerve_executive.model.tree import TreeNode
from swerve_executive.model.values import Odometry, Pose, Twist

FORMAT = 1
_dumps = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


@dataclass(frozen=True)
class Header:
    """All that is needed to replay a part by itself."""

    run: str
    """The same in every part that one executive wrote."""
    name: str
    release: str
    machine: str
    written: str
    """When the part began, in the local time of that machine."""
    calls: int
    """How many calls the run had made before this part."""
    ticks: int
    """How many of them were ticks."""
    config: Config
    snapshot: Any
    """The executive's inner state, which only its own release is sure to understand; None at a run's start."""
    signals: Mapping[str, bool | float] = dataclasses.field(default_factory=dict)
    """Those that stand."""


@dataclass(frozen=True, slots=True)
class Call:
    """One call of an `Executive` method. A tick also has what came of it."""

    method: str
    arguments: tuple[Any, ...]
    output: Output | None = None
    tree: TreeState = ()
    raised: str = ""
    """The kind of exception that it ended in, if it did."""
    asked: Asked | None = None
    """What a user's behaviour requested or raised in a tick."""


@functools.cache
def this_release() -> str:
    try:
        return importlib.metadata.version("swerve_executive")
    except importlib.metadata.PackageNotFoundError:
        return "unknown"


@functools.cache
def this_machine() -> str:
    """A digest of what decides the last bit of a result."""
    facts = (platform.node(), platform.machine(), platform.libc_ver(), platform.python_version(), np.__version__)
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


def header_line(header: Header) -> bytes:
    plain = {field.name: getattr(header, field.name) for field in dataclasses.fields(header)}
    return _line({"format": FORMAT, **plain, "config": _plain_config(header.config)})


def call_entry(method: str, given: Sequence[Any]) -> dict[str, Any]:
    """A call before it is made."""
    return {"call": method} | {name: encode(value) for (name, encode), value in zip(_ARGUMENTS[method].items(), given)}


def arguments_of(entry: Mapping[str, Any]) -> tuple[Any, ...]:
    if entry["call"] == "reconfigure":
        return (_config(entry["config"]),)
    return tuple([arguments.decode(entry[name]) for name in _ARGUMENTS[entry["call"]]])


def call_line(entry: Mapping[str, Any], output: Output | None, tree: TreeState, asked: Asked | None = None) -> bytes:
    if not output:
        return _line(entry)
    request = {"asked": {**asked._asdict(), "twist": asked.twist and _triple(asked.twist)}} if asked else {}
    return _line({**entry, "output": plain_output(output), "tree": tree, **request})


def read_header(line: bytes) -> Header:
    """Raises `InputError` if this release cannot read the part, and another exception if the line is no header."""
    entry = json.loads(line)
    if int(entry["format"]) != FORMAT:
        raise InputError(f"has format {entry['format']}, and this release reads {FORMAT}; upgrade swerve_executive")
    fields: dict[str, Any] = {key: str(entry[key]) for key in ("run", "name", "release", "machine", "written")}
    fields |= {key: int(entry[key]) for key in ("calls", "ticks")}
    return Header(
        **fields, config=_config(entry["config"]), snapshot=entry["snapshot"], signals=dict(entry.get("signals", {}))
    )


def read_call(line: bytes, config: Config) -> Call:
    """Raises some exception if the line is no entry of this robot."""
    entry = json.loads(line)
    method, given, raised = entry["call"], arguments_of(entry), str(entry.get("raised", ""))
    if method == "reconfigure" and not raised and given[0].parameters["modules"] != config.parameters["modules"]:
        raise ValueError("other modules")
    if method != "tick" or raised:
        return Call(method, given, raised=raised)
    output = _output(entry["output"])
    if not len(output.steering_positions) == len(output.wheel_velocities) == len(config.modules):
        raise ValueError("another number of modules")
    tree = tuple([(int(place), str(status), str(message)) for place, status, message in entry["tree"]])
    if asked := entry.get("asked"):
        twist = asked["twist"] and Twist(*map(float, asked["twist"]))
        asked = Asked(str(asked["reason"]), twist, bool(asked["stop_to_steer"]), bool(asked["raised"]))
    return Call(method, given, output, tree, asked=asked)


def plain_output(output: Output) -> dict[str, Any]:
    """Every field of an output, by its stored name."""
    odometry, pose = output.odometry, output.odometry.pose
    return {
        "phase": output.phase.value,
        "state": output.state.value,
        "steering_positions": output.steering_positions,
        "wheel_velocities": output.wheel_velocities,
        "twist": _triple(output.twist),
        "goal": _triple(output.goal),
        "scrub": output.scrub,
        "pose": (pose.x, pose.y, pose.yaw, pose.z, pose.roll, pose.pitch),
        "measured_twist": _triple(odometry.twist),
        "covariance": odometry.covariance,
        "excluded": odometry.excluded,
        "warning": odometry.warning,
        "limit": output.limit,
        "reason": output.reason,
        "task": output.task.value,
        "advice": output.advice,
    }


def _output(data: Mapping[str, Any]) -> Output:
    def numbers(key: str) -> tuple[float, ...]:
        return tuple(map(float, data[key]))

    odometry = Odometry(
        pose=Pose(*numbers("pose")),
        twist=Twist(*numbers("measured_twist")),
        covariance=numbers("covariance"),
        excluded=tuple(map(str, data["excluded"])),
        warning=str(data["warning"]),
    )
    return Output(
        steering_positions=numbers("steering_positions"),
        wheel_velocities=numbers("wheel_velocities"),
        phase=Phase(data["phase"]),
        reason=str(data["reason"]),
        odometry=odometry,
        state=State(data["state"]),
        twist=Twist(*numbers("twist")),
        goal=Twist(*numbers("goal")),
        limit=str(data["limit"]),
        scrub=float(data["scrub"]),
        task=Task(data.get("task", "none")),
        advice=tuple(map(str, data.get("advice", ()))),
    )


def _triple(twist: Twist) -> tuple[float, float, float]:
    return twist.vx, twist.vy, twist.wz


def _plain_config(config: Config) -> dict[str, Any]:
    return {"parameters": dict(config.parameters), "tree": _plain_tree(config.tree)}


def _plain_tree(node: TreeNode) -> dict[str, Any]:
    children = [_plain_tree(child) for child in node.children]
    return {"kind": node.kind, "name": node.name, "options": dict(node.options), "children": children}


def _config(data: Mapping[str, Any]) -> Config:
    return build_config(data["parameters"], _tree(data["tree"]))


def _tree(data: Mapping[str, Any]) -> TreeNode:
    children = tuple(_tree(child) for child in data["children"])
    return TreeNode(str(data["kind"]), str(data["name"]), dict(data["options"]), children)


def _line(entry: Mapping[str, Any]) -> bytes:
    return (_dumps(entry) + "\n").encode()


_ARGUMENTS: dict[str, dict[str, Callable[[Any], Any]]] = {
    "command": {"command": arguments.command, "now": arguments.scalar},
    "tick": {"now": arguments.scalar, "joints": arguments.joints, "imu": arguments.imu},
    "emergency_stop": {},
    "reset": {},
    "rejoin": {},
    "disable": {},
    "enable": {},
    "signal": {"name": arguments.text, "value": arguments.signal, "now": arguments.scalar},
    "set_pose": {"pose": arguments.pose},
    "reconfigure": {"config": _plain_config},
}
"""Every method that changes an executive, with the stored name of each argument and what encodes it."""
