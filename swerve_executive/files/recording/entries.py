"""Writes and reads the lines of a recording: a header that opens each part, then one entry for each call.

The names of the fields of `Header`, `Output` and the other stored records are part of the format. Give a field that is
added later a default, which older recordings then get.
"""

from __future__ import annotations

import functools
import hashlib
import importlib.metadata
import json
import platform
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from swerve_executive.executive.missions.orders import MissionOrders
from swerve_executive.executive.tree.numbering import TreeState
from swerve_executive.executive.view import BehaviourRequest
from swerve_executive.files.recording import arguments
from swerve_executive.files.recording.calls import decode_arguments
from swerve_executive.files.recording.lines import Line
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Output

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
    signals: Mapping[str, bool | float] = field(default_factory=dict)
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
    return Line({"format": FORMAT, **vars(header), "config": arguments.config(header.config)})


def call_line(entry: Mapping[str, Any], output: Output | None, tree: TreeState, **orders: object) -> Line:
    """Only a tick has an output. `orders` are its `asked` and `mission`, which are left out where they are None."""
    if not output:
        return Line(entry)
    stored = {key: _stored(record) for key, record in orders.items() if record}
    return Line({**entry, "output": plain_output(output), "tree": tree, **stored})


def read_header(line: bytes) -> Header:
    """Raises `InputError` if this release cannot read the part, and another exception if the line is no header."""
    entry = json.loads(line)
    if int(entry["format"]) != FORMAT:
        raise InputError(f"has format {entry['format']}, and this release reads {FORMAT}; upgrade swerve_executive")
    header: Header = _decoder(Header)(entry)
    return header


def read_call(line: bytes, config: Config) -> Call:
    """Raises some exception if the line is no entry of this robot."""
    entry = json.loads(line)
    method, given, raised = entry["call"], decode_arguments(entry), str(entry.get("raised", ""))
    if method == "reconfigure" and not raised and given[0].module_names != config.module_names:
        raise ValueError("other modules")
    if method != "tick" or raised:
        return Call(method, given, raised=raised)
    entry["output"]["odometry"] = entry["output"] | {"twist": entry["output"]["measured_twist"]}
    call: Call = _decoder(Call)(entry | {"method": method, "arguments": given})
    output = call.output
    if not output or not len(output.steering_positions) == len(output.wheel_velocities) == len(config.modules):
        raise ValueError("another number of modules")
    return call


def plain_output(output: Output) -> dict[str, Any]:
    """Return every field of an output by its stored name. The fields of its odometry stand among them."""
    stored, odometry = _stored(output), _stored(output.odometry)
    del stored["odometry"]
    return stored | {"measured_twist": odometry.pop("twist")} | odometry


def _stored(record: Any) -> dict[str, Any]:
    return {name: _plain(getattr(record, name)) for name in _fields(type(record))}


def _plain(value: Any) -> Any:
    """Inside a record, a request is stored by name, and a smaller record such as a twist as a row of values."""
    if isinstance(value, BehaviourRequest):
        return _stored(value)
    if names := _fields(type(value)):
        return tuple([getattr(value, name) for name in names])
    return value.value if isinstance(value, Enum) else value


def _field_types(kind: Any) -> dict[str, Any]:
    """Return the type of each field of a dataclass or a named tuple. Any other class has none."""
    names = getattr(kind, "__dataclass_fields__", None) or getattr(kind, "_fields", ())
    return {name: get_type_hints(kind)[name] for name in names}


_fields: Callable[[Any], dict[str, Any]] = functools.cache(_field_types)


@functools.cache
def _decoder(kind: Any) -> Callable[[Any], Any]:
    """Return the function that makes a value of this type from its stored form. Keys that it lacks are ignored."""
    origin, members = get_origin(kind), get_args(kind)
    if kind in (Any, Config):
        return arguments.decode_config if kind is Config else lambda data: data
    if origin in (dict, Mapping, list):
        return list if origin is list else dict
    parts = [_decoder(member) for member in members if member not in (..., type(None))]
    if type(None) in members:
        return lambda data: None if data is None else parts[0](data)
    if ... in members:
        return lambda data: tuple(map(parts[0], data))
    if origin is tuple:
        return lambda data: tuple([decode(item) for decode, item in zip(parts, data, strict=True)])
    if not _fields(kind):
        return kind  # type: ignore[no-any-return]
    decoders = {name: _decoder(hint) for name, hint in _fields(kind).items()}

    def record(data: Any) -> Any:
        pairs = data.items() if isinstance(data, dict) else zip(decoders, data)
        return kind(**{name: decoders[name](item) for name, item in pairs if name in decoders})

    return record
