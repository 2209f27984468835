"""The lines of a recording: a header that opens each part, then one entry for each call."""

from __future__ import annotations

import dataclasses
import functools
import hashlib
import importlib.metadata
import json
import platform
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from swerve_executive.executive.missions.orders import MissionOrders
from swerve_executive.executive.tree.numbering import TreeState
from swerve_executive.executive.view import BehaviourRequest
from swerve_executive.files.recording import arguments
from swerve_executive.files.recording.calls import decode_arguments
from swerve_executive.files.recording.lines import Line
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Output, Phase, Progress, State, Task
from swerve_executive.model.values import Odometry, Pose, Twist

FORMAT = 1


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
    """The signals that were set when the part began."""


@dataclass(frozen=True, slots=True)
class Call:
    """One call of an `Executive` method. A tick also has what came of it."""

    method: str
    arguments: tuple[Any, ...]
    output: Output | None = None
    tree: TreeState = ()
    raised: str = ""
    """The kind of exception that it ended in, if it did."""
    asked: BehaviourRequest | None = None
    """What a user's behaviour requested or raised in a tick."""
    mission: MissionOrders | None = None
    """What the mission's tree ordered in a tick."""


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


def header_line(header: Header) -> Line:
    plain = {field.name: getattr(header, field.name) for field in dataclasses.fields(header)}
    return Line({"format": FORMAT, **plain, "config": arguments.config(header.config)})


def call_line(
    entry: Mapping[str, Any],
    output: Output | None,
    tree: TreeState,
    asked: BehaviourRequest | None = None,
    mission: MissionOrders | None = None,
) -> Line:
    if not output:
        return Line(entry)
    request: dict[str, Any] = {"asked": _plain_request(asked)} if asked else {}
    if mission:
        request["mission"] = vars(mission) | {"asked": mission.asked and _plain_request(mission.asked)}
    return Line({**entry, "output": plain_output(output), "tree": tree, **request})


def read_header(line: bytes) -> Header:
    """Raises `InputError` if this release cannot read the part, and another exception if the line is no header."""
    entry = json.loads(line)
    if int(entry["format"]) != FORMAT:
        raise InputError(f"has format {entry['format']}, and this release reads {FORMAT}; upgrade swerve_executive")
    fields: dict[str, Any] = {key: str(entry[key]) for key in ("run", "name", "release", "machine", "written")}
    fields |= {key: int(entry[key]) for key in ("calls", "ticks")}
    return Header(
        **fields,
        config=arguments.decode_config(entry["config"]),
        snapshot=entry["snapshot"],
        signals=dict(entry.get("signals", {})),
    )


def read_call(line: bytes, config: Config) -> Call:
    """Raises some exception if the line is no entry of this robot."""
    entry = json.loads(line)
    method, given, raised = entry["call"], decode_arguments(entry), str(entry.get("raised", ""))
    if method == "reconfigure" and not raised and given[0].parameters["modules"] != config.parameters["modules"]:
        raise ValueError("other modules")
    if method != "tick" or raised:
        return Call(method, given, raised=raised)
    output = _output(entry["output"])
    if not len(output.steering_positions) == len(output.wheel_velocities) == len(config.modules):
        raise ValueError("another number of modules")
    tree = tuple([(int(place), str(status), str(message)) for place, status, message in entry["tree"]])
    return Call(method, given, output, tree, asked=_request(entry.get("asked")), mission=_orders(entry.get("mission")))


def _plain_request(asked: BehaviourRequest) -> dict[str, Any]:
    return {**asked._asdict(), "twist": asked.twist and _triple(asked.twist)}


def _request(data: Mapping[str, Any] | None) -> BehaviourRequest | None:
    if not data:
        return None
    twist = data["twist"] and Twist(*map(float, data["twist"]))
    later = int(data.get("position", 0)), bool(data.get("takes_over", True))
    limit = float(data.get("speed_limit", "inf")), str(data.get("limit_reason", ""))
    return BehaviourRequest(
        str(data["reason"]), twist, bool(data["stop_to_steer"]), bool(data["raised"]), *later, *limit
    )


def _orders(data: Mapping[str, Any] | None) -> MissionOrders | None:
    if not data:
        return None
    nodes = tuple([(int(place), str(status), str(message)) for place, status, message in data["nodes"]])
    return MissionOrders(**{**data, "status": Task(data["status"]), "asked": _request(data["asked"]), "nodes": nodes})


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
        "events": output.events,
        "progress": (progress := output.progress)
        and (progress.distance_left, progress.time_left, progress.pose_index, progress.step),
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
        events=tuple(map(str, data.get("events", ()))),
        progress=(row := data.get("progress")) and Progress(float(row[0]), float(row[1]), int(row[2]), str(row[3])),
    )


def _triple(twist: Twist) -> tuple[float, float, float]:
    return twist.vx, twist.vy, twist.wz
