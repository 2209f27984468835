"""Reads a YAML file into plain data, with PyYAML's safe loader and limits on the file's size.

PyYAML follows YAML 1.1, which takes `1e-3` for text, `010` for 8 and `1:30` for 90. People mean none of those, so the
loader has its own table of what an unquoted value means. It also reads decimal commas, and refuses a repeated key.
"""

from __future__ import annotations

import itertools
import re
from pathlib import Path
from typing import Any

import yaml

from swerve_executive.files.text import blaming, clipped, read_text
from swerve_executive.model.errors import InputError

MAX_BYTES = 1_000_000
MAX_DEPTH = 64
MAX_VALUES = 200_000  # keys and values, counted with every alias expanded
PARSER: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)  # libyaml, which ROS uses too, where PyYAML has it

_TAG = "tag:yaml.org,2002:"
_UNQUOTED_FORMS = {
    "int": r"[-+−]?\d{1,100}",
    "float": r"[-+−]?((\d+[.,]\d+|\d+\.?|\.\d+)(e[-+−]?\d+)?|\.inf)|\.nan",
    "bool": "true|yes|on|false|no|off",
    "null": "|~|null",
}


def read_yaml(path: str | Path) -> Any:
    """Return dicts with text keys, lists, text, numbers, booleans and None. An `InputError` names the file and line."""
    text = read_text(path, MAX_BYTES).replace("\N{NO-BREAK SPACE}", " ")
    text = re.sub(r"(?m)^[ \t]+(?=#|$)", "", text)  # a tab on a line with no data is harmless
    with blaming(path):
        try:
            loader: Any = _Loader(text)
            loader.check_node()  # skips the start of the stream
            documents = [root for root in iter(loader.get_node, None) if root.tag != _TAG + "null"]
            if len(documents) > 1:
                raise _error_at(documents[1], "a second document begins here; remove the --- above it")
            return loader.construct_document(_checked(documents[0])) if documents else None
        except RecursionError:
            raise InputError(f"the file is nested more than {MAX_DEPTH} deep; flatten it") from None
        except yaml.MarkedYAMLError as error:
            raise InputError(_syntax_message(error, text.split("\n"))) from None
        except yaml.reader.ReaderError as error:
            line = text.count("\n", 0, max(0, text.find(chr(max(0, int(error.character)))))) + 1
            raise InputError(f"line {line} has a control character; delete it") from None


def unquoted(value: object) -> object:
    """Read text as if it had no quotes, for a place where only a number or a boolean can stand: `"0.5"` means 0.5."""
    if not isinstance(value, str) or not (text := value.strip()):
        return value
    loader: Any = _Loader("")
    return loader.construct_object(yaml.ScalarNode(loader.resolve(yaml.ScalarNode, text, (True, False)), text))


class _Loader(yaml.composer.Composer, yaml.constructor.SafeConstructor, yaml.resolver.BaseResolver):
    """The composer is Python's, because libyaml's overflows the stack on a deeply nested file."""

    def __init__(self, text: str) -> None:
        for base in _Loader.__bases__:
            base.__init__(self)  # type: ignore[misc]
        parser = PARSER(text)
        self.check_event, self.peek_event, self.get_event = parser.check_event, parser.peek_event, parser.get_event

    def compose_node(self, parent: Any, index: Any) -> Any:
        if not isinstance(event := self.peek_event(), yaml.AliasEvent):
            self.anchors.pop(event.anchor, None)  # YAML lets an anchor be defined again, and PyYAML does not
        return super().compose_node(parent, index)

    def construct_number(self, node: yaml.ScalarNode) -> float:
        text = node.value.replace("\N{MINUS SIGN}", "-")
        if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
            raise _error_at(node, f"{text} may be {text.replace(',', '.')} or {text.replace(',', '')}; write one")
        decimal = yaml.ScalarNode(node.tag, text.replace(",", "."))
        return int(text) if node.tag == _TAG + "int" else self.construct_yaml_float(decimal)


_FORMS = {_TAG + kind: re.compile(rf"({form})\Z", re.ASCII | re.IGNORECASE) for kind, form in _UNQUOTED_FORMS.items()}
_Loader.yaml_implicit_resolvers = {None: list(_FORMS.items())}
_Loader.add_constructor(_TAG + "int", _Loader.construct_number)  # type: ignore[type-var]
_Loader.add_constructor(_TAG + "float", _Loader.construct_number)  # type: ignore[type-var]


def _checked(root: yaml.Node) -> yaml.Node:
    """Check a document level by level, with its aliases expanded, before any value is built."""
    level, room = [root], MAX_VALUES
    for _ in range(MAX_DEPTH + 1):
        level = list(itertools.islice((child for node in level for child in _checked_children(node)), room + 1))
        if (room := room - len(level)) < 0:
            raise InputError(f"the file holds more than {MAX_VALUES} values, aliases expanded; shorten it")
    if level:
        raise _error_at(level[0], f"this is nested more than {MAX_DEPTH} deep; flatten it")
    return root


def _checked_children(node: Any) -> list[Any]:
    """Return the nodes in a node, and refuse what could mean two things."""
    if node.id == "mapping" and node.tag == _TAG + "map":
        node.value = _checked_pairs(node.value)
        return [part for pair in node.value for part in pair]
    if node.id == "sequence" and node.tag == _TAG + "seq":
        neighbours = list(itertools.pairwise(node.value))
        for left, right in () if all(_only_a_comma_between(*pair) for pair in neighbours) else neighbours:
            if number := _split_number(left, right):
                raise _error_at(left, f"{number} in a list may be one number or two; write a decimal point, or a space")
        return list(node.value)
    fits = node.id == "scalar" and (node.tag in _FORMS and _FORMS[node.tag].match(node.value))
    if not fits and (node.id, node.tag) not in (("scalar", _TAG + "str"), ("scalar", _TAG + "merge")):
        raise _error_at(node, f"the tag {clipped(node.tag)} means nothing here; remove it")
    return []


def _checked_pairs(given: list[tuple[Any, Any]]) -> list[tuple[Any, Any]]:
    """Make each key text, and refuse one that repeats. YAML reads {x: 0,35} as {x: 0, 35: null}, which is mended."""
    pairs: dict[str, tuple[Any, Any]] = {}
    last: Any = None
    for key, value in given:
        if key.id != "scalar":
            raise _error_at(key, "a key must be a plain word; check the brackets and colons")
        if number := _split_number(last, key):
            if value.value != "":
                raise _error_at(last, f"{number} may be a number, or a value and a key; put a space after the comma")
            last.tag, last.value = _TAG + "float", number
        elif key.value in pairs:
            raise _error_at(key, f"{clipped(key.value)} stands twice in one group; remove one")
        else:
            tag = _TAG + ("merge" if key.value == "<<" else "str")
            pairs[key.value], last = (yaml.ScalarNode(tag, key.value, key.start_mark), value), value
    return list(pairs.values())


def _only_a_comma_between(left: Any, right: Any) -> bool:
    return bool((left.end_mark.line, left.end_mark.column + 1) == (right.start_mark.line, right.start_mark.column))


def _split_number(left: Any, right: Any) -> str:
    """Return the number with a decimal comma that two neighbouring nodes may be, or "" if they cannot be one."""
    whole = left and left.tag == _TAG + "int" and right.id == "scalar" and not right.style
    split = whole and _only_a_comma_between(left, right) and re.fullmatch(r"\d+([eE][-+]?\d+)?", right.value)
    return f"{left.value},{right.value}" if split else ""


def _syntax_message(error: yaml.MarkedYAMLError, lines: list[str]) -> str:
    number = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
    if re.match(r" *\t", lines[number]):
        return f"line {number + 1} is indented with a tab; YAML needs spaces"
    begun = error.context_mark.line if error.context_mark else number
    where = f", in what begins on line {begun + 1}" if begun < number else ""
    return f"line {number + 1}: {error.problem}{where}; check the indentation, colons, quotes and brackets there"


def _error_at(node: Any, message: str) -> InputError:
    return InputError(f"line {node.start_mark.line + 1}: {message}" if node.start_mark else message)
