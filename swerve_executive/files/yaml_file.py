"""YAML as people write it, read into plain data within stated bounds."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import yaml
from yaml.composer import Composer
from yaml.constructor import SafeConstructor

from swerve_executive.files.text import blaming, clipped, read_text
from swerve_executive.files.yaml_scalars import scalar
from swerve_executive.model.errors import InputError

MAX_BYTES = 1_000_000
MAX_DEPTH = 64
MAX_VALUES = 200_000
"""Keys and values, counted with every alias expanded."""

PARSER: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
"""libyaml, which ROS uses too, where PyYAML has it."""

_TAG = "tag:yaml.org,2002:"
_TAGS = (None, "!", *(_TAG + name for name in ("str", "float", "int", "bool", "null", "seq", "map")))
_WHOLE, _FRACTION = re.compile(r"[-+−]?\d+"), re.compile(r"\d+([eE][-+]?\d+)?")


def read_yaml(path: str | Path) -> Any:
    """A YAML file as dicts with text keys, lists, text, numbers, booleans and None.

    Raises `InputError`, naming the file and the line.
    """
    text = read_text(path, MAX_BYTES).replace("\N{NO-BREAK SPACE}", " ")
    text = re.sub(r"(?m)^[ \t]+(?=#|$)", "", text)  # a tab on a line with no data is harmless
    with blaming(path):
        try:
            return _Loader(text).document()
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


class _Loader(Composer, SafeConstructor, yaml.resolver.BaseResolver):
    """PyYAML's safe loader, with our bounds and our reading of scalars."""

    DEFAULT_SCALAR_TAG = "!"  # type: ignore[misc]

    def __init__(self, text: str) -> None:
        for base in _Loader.__bases__:
            base.__init__(self)  # type: ignore[misc]
        parser = PARSER(text)
        self.check_event, self.peek_event, self.get_event = parser.check_event, parser.peek_event, parser.get_event
        self._depth = 0
        self._sizes: dict[yaml.Node, tuple[int, int]] = {}  # each whole node's count of values, and its height

    def document(self) -> Any:
        found = None
        while self.check_node():
            if (value := self.construct_document(node := self.get_node())) is not None and found is not None:
                raise _at(node, "a second document begins here; remove the --- above it")
            found = found if value is None else value
        return found

    def compose_node(self, parent: Any, index: Any) -> Any:
        event = self.peek_event()
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors or self.anchors[event.anchor] not in self._sizes:
                raise _at(event, f"*{event.anchor} has no complete &{event.anchor} above it; put the value in quotes")
            return super().compose_node(parent, index)
        if event.tag not in _TAGS:
            raise _at(event, f"the tag {clipped(event.tag)} means nothing here; remove it")
        _check_size(event, 0, self._depth)
        self.anchors.pop(event.anchor, None)  # YAML lets an anchor be given again
        self._depth += 1
        node: Any = super().compose_node(parent, index)
        self._depth -= 1
        parts = _settled(node)
        sizes = [self._sizes.get(part, (1, 0)) for part in parts]
        self._sizes[node] = (1 + sum(count for count, _ in sizes), max((height + 1 for _, height in sizes), default=0))
        _check_size(event, *self._sizes[node])
        return node

    def _construct_scalar(self, node: yaml.ScalarNode) -> Any:
        with blaming(f"line {node.start_mark.line + 1}"):
            return node.value if node.style else scalar(node.value)


_Loader.add_constructor("!", _Loader._construct_scalar)  # type: ignore[type-var]


def _check_size(event: Any, count: int, depth: int) -> None:
    if depth > MAX_DEPTH:
        raise _at(event, f"this is nested more than {MAX_DEPTH} deep; flatten it")
    if count > MAX_VALUES:
        raise _at(event, f"the file holds more than {MAX_VALUES} values, aliases expanded; shorten it")


def _settled(node: Any) -> list[Any]:
    """Give a node the tag that it is built by, and refuse what could mean two things. Returns the nodes in it."""
    if isinstance(node, yaml.ScalarNode):
        node.tag = node.tag if node.tag == _TAG + "str" else "!"
        return []
    if isinstance(node, yaml.MappingNode):
        node.tag, node.value = _TAG + "map", _pairs(node.value)
        return [part for pair in node.value for part in pair]
    node.tag, neighbours = _TAG + "seq", list(zip(node.value, node.value[1:]))
    for left, right in () if all(_touching(*pair) for pair in neighbours) else neighbours:
        if number := _split_number(left, right):
            raise _at(left, f"{number} in a list may be one number or two; write a decimal point, or a space")
    return list(node.value)


def _pairs(given: list[tuple[Any, Any]]) -> list[tuple[Any, Any]]:
    """Keys as text, each once. YAML reads {x: 0,35} as {x: 0, 35: null}, which is put together again."""
    pairs: dict[str, tuple[Any, Any]] = {}
    last: Any = None
    for key, value in given:
        if not isinstance(key, yaml.ScalarNode):
            raise _at(key, "a key must be a plain word; check the brackets and colons")
        if number := _split_number(last, key):
            if value.value != "":
                raise _at(last, f"{number} may be a number, or a value and a key; put a space after the comma")
            last.value = number
        elif key.value in pairs:
            raise _at(key, f"{clipped(key.value)} stands twice in one group; remove one")
        else:
            tag = _TAG + ("merge" if key.value == "<<" else "str")
            pairs[key.value], last = (yaml.ScalarNode(tag, key.value, key.start_mark), value), value
    return list(pairs.values())


def _touching(left: Any, right: Any) -> bool:
    """Whether only a comma parts two values."""
    return bool((left.end_mark.line, left.end_mark.column + 1) == (right.start_mark.line, right.start_mark.column))


def _split_number(left: Any, right: Any) -> str:
    """The number with a decimal comma that two neighbours may be; "" if they cannot."""
    plain = all(isinstance(node, yaml.ScalarNode) and not node.style for node in (left, right))
    if plain and _touching(left, right) and _WHOLE.fullmatch(left.value) and _FRACTION.fullmatch(right.value):
        return f"{left.value},{right.value}"
    return ""


def _at(part: Any, message: str) -> InputError:
    return InputError(f"line {part.start_mark.line + 1}: {message}")
