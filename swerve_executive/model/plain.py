"""Converts the value types to and from the dicts and lists that JSON and YAML can hold."""

from __future__ import annotations

import dataclasses
import functools
import numbers
import typing
from collections.abc import Mapping
from typing import Any, ClassVar, TypeVar

import numpy as np

from swerve_executive.model.errors import InputError, suggest

_Value = TypeVar("_Value", bound="Plain")
_hints = functools.cache(typing.get_type_hints)


class Plain:
    """The base of a dataclass whose fields are numbers, text, None, sequences of those, or others like it."""

    __slots__ = ()
    __dataclass_fields__: ClassVar[dict[str, Any]]

    def to_dict(self) -> dict[str, Any]:
        """This value as dicts, lists, floats, text and None."""
        return {field.name: _plain(getattr(self, field.name)) for field in dataclasses.fields(self)}

    @classmethod
    def from_dict(cls: type[_Value], data: Mapping[str, Any]) -> _Value:
        """The inverse of `to_dict`; an absent key takes its default. Raises `InputError`."""
        return typing.cast(_Value, _record(cls, data, cls.__name__))


def _plain(value: Any) -> Any:
    if isinstance(value, Plain):
        return value.to_dict()
    if value is None or isinstance(value, str):
        return value
    return [_plain(item) for item in value] if np.ndim(value) else float(value)


def _record(kind: Any, data: Any, where: str) -> Any:
    fields = {field.name: field for field in dataclasses.fields(kind)}
    if not isinstance(data, Mapping):
        raise InputError(f"{where} is {data!r:.60}; give a mapping with the keys {', '.join(fields)}")
    for key in data:
        if key not in fields:
            raise InputError(f"{where}.{key} is not a field; {suggest(str(key), fields)}")
    for name, field in fields.items():
        if name not in data and field.default is dataclasses.MISSING:
            raise InputError(f"{where}.{name} is missing; add it")
    return kind(**{key: _typed(_hints(kind)[key], value, f"{where}.{key}") for key, value in data.items()})


def _typed(hint: Any, value: Any, where: str) -> Any:
    members = typing.get_args(hint)
    if type(None) in members:
        return None if value is None else _typed(members[0], value, where)
    if members:
        if not isinstance(value, list | tuple):
            raise InputError(f"{where} is {value!r:.60}; give a list")
        return tuple(_typed(members[0], item, f"{where}[{i}]") for i, item in enumerate(value))
    if dataclasses.is_dataclass(hint):
        return _record(hint, value, where)
    if isinstance(value, bool) or not isinstance(value, str if hint is str else numbers.Real):
        raise InputError(f"{where} is {value!r:.60}; give {'text' if hint is str else 'a number'}")
    try:
        return hint(value)
    except OverflowError:
        raise InputError(f"{where} is too large; give a number that a float can hold") from None
