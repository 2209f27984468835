"""Write a corrected copy of a parameter file.

Values are replaced in the file's text, at the positions that PyYAML reports, so comments and layout stay as they are.
The result is read back, and is accepted only if it differs from the original by exactly the requested changes.
"""

from __future__ import annotations

import contextlib
import json
import re
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from swerve_executive.files.config import read_parameters
from swerve_executive.files.text import read_text
from swerve_executive.files.yaml_file import MAX_BYTES
from swerve_executive.model.errors import InputError

_DECIMAL_COMMA = re.compile(r"(,\d+)?")  # YAML ends the value of `{x: 0,35}` at the comma, but our reader does not


def corrected(path: Path, changes: Mapping[str, object]) -> str:
    """Return the text of the file at `path`, with the parameters of these dotted names changed or added."""
    text, expected = read_text(path, MAX_BYTES), read_parameters(path) | dict(changes)
    if not changes:
        return text
    with contextlib.suppress(yaml.YAMLError):
        for section in reversed(range(len(_Document(text).sections))):  # other nodes may share the file
            edited = text
            for name, value in changes.items():
                edited = _with_parameter(edited, section, name, value)
            if _reads_as(edited, expected):
                return edited
    values = ", ".join(f"{name}: {value}" for name, value in changes.items())
    raise InputError(f"{path}: its layout cannot be kept; see what `check` says of it, or set these by hand: {values}")


def check_new(*paths: Path | None) -> None:
    """Raise `InputError` unless each path is a new file in an existing folder. Call it before any long work."""
    for path in filter(None, paths):
        if path.exists() or path.is_symlink() or paths.count(path) > 1:
            raise InputError(f"{path}: this would overwrite a file; choose a new name")
        if not path.parent.is_dir():
            raise InputError(f"{path}: the folder {path.parent} does not exist; make it, or choose another")


def write_new(path: Path, text: str) -> None:
    """Write a file that must not exist yet."""
    with path.open("x", encoding="utf-8") as file:
        file.write(text)


class _Alias(yaml.Node):
    """An alias such as `*wheel`, with its own position in the text. Its `value` is the node that it stands for."""


class _Document(yaml.BaseLoader):
    """A file's YAML nodes, each with its position in the text."""

    def __init__(self, text: str) -> None:
        super().__init__(re.sub("[\t\N{NO-BREAK SPACE}]", " ", text))
        self.aliases: list[_Alias] = []
        self.sections: list[yaml.Node] = []
        """The groups that may hold the robot's parameters: the top level, and each `ros__parameters`."""
        while self.check_node():
            if isinstance(root := self.get_node(), yaml.MappingNode):
                self.sections += [root, *_ros_sections(root)]

    def compose_node(self, parent: Any, index: Any) -> Any:
        event: Any = self.peek_event()  # type: ignore[no-untyped-call]
        if not isinstance(event, yaml.AliasEvent):
            self.anchors.pop(event.anchor, None)  # YAML lets an anchor be defined again
            return super().compose_node(parent, index)
        marks: Any = (event.start_mark, event.end_mark)
        self.aliases.append(_Alias("", super().compose_node(parent, index), *marks))
        return self.aliases[-1]


def _ros_sections(group: yaml.MappingNode) -> Iterator[yaml.Node]:
    for key, value in group.value:
        if isinstance(value, yaml.MappingNode):
            yield from [value] if key.value.lower() == "ros__parameters" else _ros_sections(value)


def _with_parameter(text: str, section: int, name: str, value: object) -> str:
    """Return the text with one parameter set. A new key goes into the group that has the longest part of its name."""
    document = _Document(text)
    nodes, rest = min(_paths(document.sections[section], name), key=lambda path: len(path[1]))
    if shared := [alias for alias in document.aliases if alias.value in nodes]:
        # Other parameters share this value through an alias. They get a copy, so that they keep the old value.
        for alias in reversed(shared):
            text = text[: alias.start_mark.index] + _flow_text(alias) + text[alias.end_mark.index :]
        return _with_parameter(text, section, name, value)
    node, written = nodes[-1], yaml.safe_dump([value], default_flow_style=True).strip()[1:-1]
    if rest:
        return _with_new_key(text, node, rest, written)
    start, end = int(node.start_mark.index), int(node.end_mark.index)
    return text[:start] + " " * (start == end) + str(written) + _DECIMAL_COMMA.sub("", text[end:], count=1)


def _paths(node: Any, name: str) -> Iterator[tuple[list[Any], str]]:
    """Yield each chain of nodes along a dotted name, with the rest of the name. Keys may be nested, dotted or both."""
    node = node.value if isinstance(node, _Alias) else node
    if not name or isinstance(node, yaml.MappingNode):
        yield [node], name
    if name and isinstance(node, yaml.MappingNode):
        for key, child in sorted(node.value, key=lambda pair: pair[0].value == "<<"):  # own keys override merged ones
            if key.value == "<<" or f"{name}.".lower().startswith(f"{key.value}.".lower()):
                for nodes, rest in _paths(child, name if key.value == "<<" else name[len(key.value) + 1 :]):
                    yield [node, *nodes], rest


def _with_new_key(text: str, group: Any, name: str, written: str) -> str:
    """Return the text with `name: written` added at the end of a group, in the style of its other keys."""
    keys = [key.value for key, _ in group.value]
    dotted = any("." in key or key == name.partition(".")[0] for key in keys)
    first, *inner = [name] if dotted else name.split(".")
    entry = f"{first}: " + "".join(f"{{{key}: " for key in inner) + written + "}" * len(inner)
    if not keys:
        at = group.end_mark.index - 1
    elif group.flow_style:
        at, entry = _end(group.value[-1][1]), f", {entry}"
    else:
        at, entry = f"{text}\n".index("\n", _end(group) - 1), "\n" + " " * group.value[0][0].start_mark.column + entry
    return text[:at] + entry + text[at:]


def _end(node: Any) -> int:
    """Return where a node's last value ends. PyYAML's own end of a block includes the comments that follow it."""
    if isinstance(node, yaml.CollectionNode) and not node.flow_style:
        return _end(node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1])
    return int(node.end_mark.index)


def _flow_text(node: Any) -> str:
    """Return a node as YAML on one line, with no aliases."""
    if isinstance(node, _Alias):
        return _flow_text(node.value)
    if isinstance(node, yaml.MappingNode):
        return "{" + ", ".join(f"{_flow_text(key)}: {_flow_text(value)}" for key, value in node.value) + "}"
    if isinstance(node, yaml.SequenceNode):
        return "[" + ", ".join(map(_flow_text, node.value)) + "]"
    return json.dumps(node.value) if node.style else str(node.value)


def _reads_as(text: str, expected: Mapping[str, object]) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        (draft := Path(folder, "draft.yaml")).write_text(text, encoding="utf-8")
        try:
            return read_parameters(draft) == expected
        except InputError:
            return False
