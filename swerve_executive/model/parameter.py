"""Declares a parameter as a field of a dataclass, with its type, unit and bounds, and checks values for it."""

from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass
from typing import Any

from swerve_executive.model.errors import InputError, suggest

REQUIRED: Any = None
"""The default of a parameter that has none."""

_KINDS = {float: "a number", bool: "true or false", str: "text"}


@dataclass(frozen=True)
class Parameter:
    """One parameter's type, default, bounds and meaning."""

    kind: type
    default: Any
    description: str
    unit: str = ""
    is_list: bool = False
    length: int | None = None
    low: float = -math.inf
    high: float = math.inf
    choices: tuple[Any, ...] = ()
    live: bool = False
    """Whether it may change while the robot runs."""

    def check(self, name: str, value: object) -> Any:
        """The value in this parameter's type, with a list as a tuple."""
        if not self.is_list:
            return self._check_one(name, value)
        if not isinstance(value, list | tuple):
            raise InputError(f"{name} is {_shown(value)}; write a list, such as [a, b]")
        if self.length is not None and len(value) != self.length:
            raise InputError(f"{name} has {len(value)} entries; give {self.length}")
        return tuple(self._check_one(f"{name}[{i}]", item) for i, item in enumerate(value))

    def _check_one(self, name: str, value: Any) -> Any:
        if self.kind is float and isinstance(value, int) and not isinstance(value, bool):
            value = float(value) if abs(value) < 1e300 else math.inf
        if not isinstance(value, self.kind):
            raise InputError(f"{name} is {_shown(value)}; it must be {_KINDS[self.kind]}")
        if self.choices and value not in self.choices:
            raise InputError(f"{name} is {_shown(value)}; {suggest(str(value), map(str, self.choices))}")
        if isinstance(value, float) and value != self.default:
            if not math.isfinite(value):
                raise InputError(f"{name} is {value}; give a finite number")
            if not self.low <= value <= self.high:
                side = f"at least {self.low:g}" if value < self.low else f"at most {self.high:g}"
                raise InputError(f"{name} is {value:g}; it must be {side} {self.unit}".rstrip())
        return value


def parameter(kind: type, default: Any, description: str, unit: str = "", **rules: Any) -> Any:
    """A dataclass field that is a parameter; `rules` are further fields of `Parameter`."""
    declared = Parameter(kind, default, description, unit, **rules)
    return dataclasses.field(default=default, metadata={"parameter": declared})


def limit(description: str, unit: str, default: float = math.inf) -> Any:
    """A positive bound that may change while the robot runs."""
    return parameter(float, default, description, unit, low=1e-3, live=True)


def parameters_of(group: type, prefix: str = "") -> dict[str, Parameter]:
    """The parameters that a dataclass declares, by their full names."""
    return {
        prefix + field.name: field.metadata["parameter"]
        for field in dataclasses.fields(group)
        if "parameter" in field.metadata
    }


def _shown(value: object) -> str:
    if isinstance(value, list | tuple | dict):
        return "a group of keys" if isinstance(value, dict) else "a list"
    text = "empty" if value is None else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
