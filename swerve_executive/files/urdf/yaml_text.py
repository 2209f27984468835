"""Writes a ROS 2 parameter file with comments. PyYAML writes the values, but it cannot write comments."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import yaml


class _Dumper(yaml.SafeDumper):
    """Also quotes the names that ROS would take for a boolean or a number, such as y and 1e3."""


_Dumper.add_implicit_resolver("!ros", re.compile(r"(?i)[-+.−\d]|(y|n|yes|no|on|off|true|false|nan|inf\w*)$"), None)


class Value(NamedTuple):
    value: Any
    comment: str = ""
    active: bool = True
    """An inactive value is commented out."""


def rounded(value: float, digits: int = 9) -> float:
    return round(float(value), digits) + 0.0


def file_text(notes: Iterable[str], values: Mapping[str, Value]) -> str:
    """Return the file, with the notes as comments at its top. The dotted names of one group must be adjacent."""
    comments = (textwrap.wrap(note, 116, break_long_words=False, break_on_hyphens=False) for note in notes)
    lines = [f"# {line}" for comment in comments for line in comment]
    return "\n".join([*lines, "/**:", "  ros__parameters:", *_nested(values)]) + "\n"


def _nested(values: Mapping[str, Value]) -> Iterator[str]:
    before: list[str] = []
    active = {name.split(".")[0] for name, entry in values.items() if entry.active}
    for name, entry in values.items():
        *groups, key = name.split(".")
        for depth, group in enumerate(groups):
            if groups[: depth + 1] != before[: depth + 1]:
                yield _line(depth, f"{group}:", groups[0] in active)
        before = groups
        comment = f"  # {entry.comment}" if entry.comment else ""
        yield _line(len(groups), f"{key}: {_flow(entry.value)}{comment}", entry.active)


def _line(depth: int, text: str, active: bool) -> str:
    return f"    {'' if active else '# '}{'  ' * depth}{text}"


def _flow(value: Any) -> str:
    return yaml.dump([value], Dumper=_Dumper, default_flow_style=True, width=2**30, allow_unicode=True).strip()[1:-1]
