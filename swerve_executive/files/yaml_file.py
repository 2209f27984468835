"""YAML as people write it, read into plain data within stated bounds."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from swerve_executive.files.text import blaming, clipped, read_text
from swerve_executive.files.yaml_scalars import scalar
from swerve_executive.model.errors import InputError

MAX_BYTES = 1_000_000
MAX_DEPTH = 64
MAX_VALUES = 200_000
"""Keys and values, counted with every alias expanded."""

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)  # libyaml, which ROS uses too, where PyYAML has it
_TEXT_TAG = "tag:yaml.org,2002:str"
_TAGS = (None, "!", *(f"tag:yaml.org,2002:{name}" for name in ("str", "float", "int", "bool", "null", "seq", "map")))
_WHOLE, _FRACTION = re.compile(r"[-+−]?\d+"), re.compile(r"\d+([eE][-+]?\d+)?")


def read_yaml(path: str | Path) -> Any:
    """A YAML file as dicts with text keys, lists, text, numbers, booleans and None.

    Raises `InputError`, naming the file and the line.
    """
    text = read_text(path, MAX_BYTES).replace("\N{NO-BREAK SPACE}", " ")
    text = re.sub(r"(?m)^[ \t]+(?=#|$)", "", text)  # a tab on a line with no data is harmless
    with blaming(path):
        try:
            return _Builder(yaml.parse(text, _LOADER)).document()
        except yaml.MarkedYAMLError as error:
            raise InputError(_syntax(error, text.split("\n"))) from None
        except yaml.reader.ReaderError as error:
            line = text.count("\n", 0, max(0, text.find(chr(max(0, int(error.character)))))) + 1
            raise InputError(f"line {line} has a control character; delete it") from None


def _syntax(error: yaml.MarkedYAMLError, lines: list[str]) -> str:
    number = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
    if re.match(r" *\t", lines[number]):
        return f"line {number + 1} is indented with a tab; YAML needs spaces"
    begun = error.context_mark.line if error.context_mark else number
    where = f", in what begins on line {begun + 1}" if begun < number else ""
    return f"line {number + 1}: {error.problem}{where}; check the indentation, colons, quotes and brackets there"


class _Builder:
    """Builds from the parser's events, not its nodes, so that a bound is enforced before the work is done."""

    def __init__(self, events: Iterator[Any]) -> None:
        self._events = events
        self._next = next(events)
        self._anchors: dict[str, tuple[Any, int, int]] = {}  # the value, its count of values and its height
        self._values = self._deepest = 0

    def document(self) -> Any:
        found = None
        self._take()
        while isinstance(self._take(), yaml.DocumentStartEvent):
            start, value = self._next, self._value(0)
            if found is not None and value is not None:
                raise _at(start, "a second document begins here; remove the --- above it")
            found = found if value is None else value
            self._take()
        return found

    def _take(self) -> Any:
        event, self._next = self._next, next(self._events, None)
        return event

    def _value(self, depth: int) -> Any:
        event = self._take()
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise _at(event, f"*{event.anchor} has no complete &{event.anchor} above it; put the value in quotes")
            value, count, height = self._anchors[event.anchor]
            self._count(event, count, depth + height)
            return value
        if event.tag not in _TAGS:
            raise _at(event, f"the tag {clipped(event.tag)} means nothing here; remove it")
        values, deepest, self._deepest = self._values, self._deepest, depth
        self._count(event, 1, depth)
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style or event.tag == _TEXT_TAG else _scalar(event, event.value)
        else:
            value = self._mapping(depth + 1) if isinstance(event, yaml.MappingStartEvent) else self._list(depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = (value, self._values - values, self._deepest - depth)
        self._deepest = max(self._deepest, deepest)
        return value

    def _count(self, event: Any, values: int, depth: int) -> None:
        self._values, self._deepest = self._values + values, max(self._deepest, depth)
        if depth > MAX_DEPTH:
            raise _at(event, f"this is nested more than {MAX_DEPTH} deep; flatten it")
        if self._values > MAX_VALUES:
            raise _at(event, f"the file holds more than {MAX_VALUES} values, aliases expanded; shorten it")

    def _list(self, depth: int) -> list[Any]:
        items, splits = [], []
        while not isinstance(event := self._next, yaml.SequenceEndEvent):
            items.append(self._value(depth))
            if not isinstance(self._next, yaml.SequenceEndEvent):
                splits.append((_touching(event, self._next), _split_number(event, self._next), event))
        self._take()
        for _, number, event in splits if not all(touching for touching, _, _ in splits) else ():
            if number:
                raise _at(event, f"{number} in a list may be one number or two; write a decimal point, or a space")
        return items

    def _mapping(self, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        while not isinstance(key := self._take(), yaml.MappingEndEvent):
            if not isinstance(key, yaml.ScalarEvent):
                raise _at(key, "a key must be a plain word; check the brackets and colons")
            if key.value in own:
                raise _at(key, f"{clipped(key.value)} stands twice in one group; remove one")
            self._count(key, 1, depth)
            first, own[key.value] = self._next, self._value(depth)
            if number := _split_number(first, self._next):  # YAML reads {x: 0,35} as {x: 0, 35: null}
                self._take()
                if self._value(depth) is not None:
                    raise _at(first, f"{number} may be a number, or a value and a key; put a space after the comma")
                own[key.value] = _scalar(first, number)
        return _merged(key, own)


def _merged(event: Any, own: dict[str, Any]) -> dict[str, Any]:
    """A group with what its `<<` key brings in."""
    bases = own.pop("<<", [])
    for base in bases if isinstance(bases, list) else [bases]:
        if not isinstance(base, dict):
            raise _at(event, "the << in the group that ends here needs a group of keys, such as *name")
        own.update({key: value for key, value in base.items() if key not in own})
    return own


def _touching(left: Any, right: Any) -> bool:
    """Whether only a comma parts two values."""
    return bool((left.end_mark.line, left.end_mark.column + 1) == (right.start_mark.line, right.start_mark.column))


def _split_number(left: Any, right: Any) -> str:
    """The number with a decimal comma that two neighbours may be; "" if they cannot."""
    plain = all(isinstance(event, yaml.ScalarEvent) and not event.style for event in (left, right))
    if plain and _touching(left, right) and _WHOLE.fullmatch(left.value) and _FRACTION.fullmatch(right.value):
        return f"{left.value},{right.value}"
    return ""


def _scalar(event: Any, text: str) -> Any:
    try:
        return scalar(text)
    except InputError as error:
        raise _at(event, str(error)) from None


def _at(event: Any, message: str) -> InputError:
    return InputError(f"line {event.start_mark.line + 1}: {message}")
