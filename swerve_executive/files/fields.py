"""Checks the values in a YAML file. Each function takes the value's dotted name, for its `InputError`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from swerve_executive.files.text import blaming
from swerve_executive.files.yaml_file import unquoted
from swerve_executive.model.errors import InputError, suggest
from swerve_executive.model.parameter import REQUIRED, Parameter

LARGEST = 1e6
"""No speed, angle or length in a file comes near this; sums of such values cannot overflow."""


def group(name: str, value: object, keys: Sequence[str]) -> dict[str, Any]:
    """Return a mapping that may have only these keys, in any letter case. `name` is "" at the top of a file."""
    if not isinstance(value, dict):
        raise InputError(f"{name or 'this'} must be a group of keys; choose from {', '.join(keys)}")
    spellings = {key.lower(): key for key in keys}
    found: dict[str, Any] = {}
    for given, item in value.items():
        key, place = given if given in keys else spellings.get(given.lower()), f"{name}.{given}".lstrip(".")
        if key is None:
            raise InputError(f"{place} is not a key here; {suggest(given.lower(), keys)}")
        if key in found:
            raise InputError(f"{place} is given twice, in two letter cases; remove one")
        found[key] = item
    return found


def number(name: str, value: object, low: float = -LARGEST, high: float = LARGEST, unit: str = "") -> float:
    with blaming(name):
        value = unquoted(value)
    return float(Parameter(float, REQUIRED, "", unit, low=low, high=high).check(name, value))


def any_number(name: str, value: object) -> float:
    """Return a number that may be .nan or .inf."""
    return value if isinstance(value, float) and not math.isfinite(value) else number(name, value)


def flag(name: str, value: object) -> bool:
    return bool(Parameter(bool, REQUIRED, "").check(name, unquoted(value)))


def text(name: str, value: object) -> str:
    return str(Parameter(str, REQUIRED, "").check(name, str(value) if type(value) is int else value))


def word(name: str, value: object, choices: Sequence[str]) -> str:
    """Return one of the choices, in any letter case."""
    given = text(name, value)
    found = given if given in choices else {choice.lower(): choice for choice in choices}.get(given.lower(), given)
    return str(Parameter(str, REQUIRED, "", choices=tuple(choices)).check(name, found))


def items(value: object) -> list[Any]:
    """Return a list. A single value stands for a list of one, and None for an empty list."""
    return value if isinstance(value, list) else [] if value is None else [value]


def named(name: str, value: object, keys: Sequence[str]) -> dict[str, Any]:
    """Return values by key, from a mapping with some of the keys, or from a list with a value for each."""
    if not isinstance(value, list):
        return group(name, value, keys)
    if len(value) != len(keys):
        raise InputError(f"{name} has {len(value)} entries; give {len(keys)}: {', '.join(keys)}")
    return dict(zip(keys, value))
