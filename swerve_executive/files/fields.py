"""Reads a file's plain data into typed values. A dataclass declares its keys, with their types and bounds:

    rate: Annotated[float, between(0.1, 2000, "Hz")] = 10.0

Each function takes the value's dotted name, such as `world.lidars.scan.rate`, for its `InputError`.
"""

from __future__ import annotations

import dataclasses
import functools
import math
from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from typing import Annotated, Any, get_args, get_origin, get_type_hints

from swerve_executive.files.text import blaming
from swerve_executive.files.yaml_file import unquoted
from swerve_executive.model.errors import InputError, suggest
from swerve_executive.model.parameter import REQUIRED, Parameter
from swerve_executive.model.values import Pose, Twist

FORMAT = 1
"""The version of the scenario, tree and mission files."""
LARGEST = 1e6
"""No speed, angle or length in a file comes near this; sums of such values cannot overflow."""
POSE_KEYS, TWIST_KEYS = ("x", "y", "yaw"), ("vx", "vy", "wz")

Reader = Callable[[str, Any], Any]
ModuleIndex = Annotated[int, "a module, which a file gives by its name or by its index"]
ModuleName = Annotated[str, "a module, which a file gives by its name or by its index"]
ByModule = Annotated[Mapping[int, float], "a number for some modules by name, or a list with one for each"]
_hints = functools.cache(functools.partial(get_type_hints, include_extras=True))


def read(kind: Any, name: str, value: Any, modules: Sequence[str] = ()) -> Any:
    """Return the value as the type `kind`. The second part of an `Annotated` type is the `Reader` that reads it."""
    origin, members = get_origin(kind), get_args(kind)
    if kind in _READERS:
        return _READERS[kind](name, value)
    if kind in (ModuleIndex, ModuleName):
        is_index = type(value) is int and 0 <= value < len(modules) and str(value) not in modules
        index = value if is_index else modules.index(word(name, value, modules))
        return index if kind == ModuleIndex else modules[index]
    if kind == ByModule:
        return {modules.index(key): each for key, each in numbers(name, value, modules).items()}
    if origin is Annotated:
        return members[1](name, value)
    if type(None) in members:
        return read(members[0], name, value, modules)
    if origin:
        entries = tuple(read(members[0], *entry, modules) for entry in items(name, value))
        return frozenset(entries) if origin is frozenset else entries
    if issubclass(kind, Enum):
        return kind(word(name, value, [member.value for member in kind]))
    return kind(**declared(kind, name, group(name, value, keys_of(kind)), modules))


def declared(kind: type, name: str, given: Mapping[str, Any], modules: Sequence[str] = ()) -> dict[str, Any]:
    """Read those of the given values that are fields of the dataclass `kind`, and leave the others out."""
    hints = _hints(kind)
    return {key: read(hints[key], f"{name}.{key}".lstrip("."), given[key], modules) for key in given if key in hints}


def keys_of(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in dataclasses.fields(kind))


def top_level(data: Any, keys: Sequence[str], what: str = "a key") -> dict[str, Any]:
    """Return the keys at the top of a file. Its format is checked first, because a newer one has other keys."""
    for key, version in data.items() if isinstance(data, dict) else ():
        if key.lower() == "format" and number("format", version) != FORMAT:
            raise InputError(f"format is {version}, and this version reads {FORMAT}; upgrade swerve_executive")
    return group("", data, ("format", *keys), what)


def group(name: str, value: object, keys: Sequence[str], what: str = "a key") -> dict[str, Any]:
    """Return a mapping that may have only these keys, in any letter case. `name` is "" at the top of a file."""
    if not isinstance(value, dict):
        raise InputError(f"{name or 'this'} must be a group of keys; choose from {', '.join(keys)}")
    spellings = {key.lower(): key for key in keys}
    found: dict[str, Any] = {}
    for given, item in value.items():
        key, place = given if given in keys else spellings.get(given.lower()), f"{name}.{given}".lstrip(".")
        if key is None:
            raise InputError(f"{place} is not {what} here; {suggest(given, keys)}")
        if key in found:
            raise InputError(f"{place} is given twice, in two letter cases; remove one")
        found[key] = item
    return found


def named(name: str, value: object, keys: Sequence[str], required: bool = False) -> dict[str, Any]:
    """Return values in the order of `keys`, from a mapping with some of the keys or a list with a value for each."""
    if not isinstance(value, list | dict):
        raise InputError(f"{name} is {value!r:.40}; give a list, [{', '.join(keys)}], or a group with those keys")
    if isinstance(value, list) and len(value) != len(keys):
        raise InputError(f"{name} has {len(value)} entries; give {len(keys)}: {', '.join(keys)}")
    given = dict(zip(keys, value)) if isinstance(value, list) else group(name, value, keys)
    if required and (missing := [key for key in keys if key not in given]):
        raise InputError(f"{name}.{missing[0]} is missing; give {', '.join(keys)}")
    return {key: given[key] for key in keys if key in given}


def numbers(name: str, value: object, keys: Sequence[str], required: bool = False) -> dict[str, float]:
    return {key: number(f"{name}.{key}", item) for key, item in named(name, value, keys, required).items()}


def entries(name: str, value: object, read_entry: Reader, example: str) -> dict[str, Any]:
    """Read a group whose keys the user chooses."""
    if not isinstance(value, dict):
        raise InputError(f"{name} must be a group of names and values, such as {example}")
    return {key: read_entry(f"{name}.{key}", item) for key, item in value.items()}


def items(name: str, value: object, most: float = math.inf) -> list[tuple[str, Any]]:
    """Return the name and the value of each entry of a list. A single value is a list of one, and None is empty."""
    if not isinstance(value, list):
        return [] if value is None else [(name, value)]
    if len(value) > most:
        raise InputError(f"{name} has {len(value):,} entries; give at most {most:,}")
    return [(f"{name}[{index}]", item) for index, item in enumerate(value)]


def number(name: str, value: object, low: float = -LARGEST, high: float = LARGEST, unit: str = "") -> float:
    with blaming(name):
        value = unquoted(value)
    return float(Parameter(float, REQUIRED, "", unit, low=low, high=high).check(name, value))


def between(low: float, high: float = LARGEST, unit: str = "") -> Reader:
    """Return the reader of a number with these bounds."""
    return functools.partial(number, low=low, high=high, unit=unit)


def flag(name: str, value: object) -> bool:
    return bool(Parameter(bool, REQUIRED, "").check(name, unquoted(value)))


def text(name: str, value: object) -> str:
    return str(Parameter(str, REQUIRED, "").check(name, str(value) if type(value) is int else value))


def word(name: str, value: object, choices: Sequence[str]) -> str:
    """Return one of the choices, in any letter case."""
    given = text(name, value)
    found = given if given in choices else {choice.lower(): choice for choice in choices}.get(given.lower(), given)
    return str(Parameter(str, REQUIRED, "", choices=tuple(choices)).check(name, found))


_READERS: dict[Any, Reader] = {
    float: number,
    bool: flag,
    str: text,
    Pose: lambda name, value: Pose(**numbers(name, value, POSE_KEYS)),
    Twist: lambda name, value: Twist(**numbers(name, value, TWIST_KEYS)),
}
