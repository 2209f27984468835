"""Parses XML, within limits on its size, into elements that know their line number."""

from __future__ import annotations

import itertools
import math
import re
from typing import cast
from xml.etree import ElementTree
from xml.parsers import expat

from swerve_executive.model.errors import InputError

MAX_BYTES = 10_000_000
MAX_DEPTH = 64
MAX_ELEMENTS = 200_000

_COMMENT = re.compile(r"<!\[CDATA\[.*?(?:]]>|\Z)|<!--.*?(?:-->|\Z)|<\?xml\s.*?(?:\?>|\Z)", re.DOTALL)
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|[-+]?inf(inity)?", re.ASCII | re.IGNORECASE)


class Element(ElementTree.Element):
    """An element that knows its line. Its readers raise `InputError`."""

    line = 0

    def all(self, path: str) -> list[Element]:
        return cast(list[Element], self.findall(path))

    def first(self, path: str) -> Element:
        """The first match, or else an empty element."""
        return next(iter(self.all(path)), Element(path))

    def word(self, key: str) -> str:
        """A required attribute that names something."""
        value = self.get(key, "")
        if not value.strip():
            raise InputError(f'<{self.tag} {key}="..."> is missing; add it')
        if not value.isprintable() or len(value) > 255:
            raise InputError(f"<{self.tag}> has the {key} {value[:60]!r}; use at most 255 printable characters")
        return value

    def numbers(self, key: str, default: tuple[float, ...], bound: float = 1e6) -> tuple[float, ...]:
        """An attribute with as many numbers as its default, none larger than `bound`."""
        text = self.get(key, "")
        words = text.split()
        if not words:
            return default
        shown = f"<{self.tag}> has {key}={text[:60]!r}"
        if "${" in text or "$(" in text:
            raise InputError(f"{shown}, which is xacro; declare xmlns:xacro on <robot>, or expand it with xacro first")
        if len(words) != len(default) or not all(_NUMBER.fullmatch(word) for word in words):
            wanted = "one number" if len(default) == 1 else f"{len(default)} numbers with spaces between them"
            raise InputError(f"{shown}; write {wanted}, with a point for decimals")
        values = tuple(map(float, words))
        if max(map(abs, values)) > bound:
            raise InputError(f"{shown}; give metres and radians, of at most {bound:g}")
        return values

    def number(self, key: str, default: float) -> float:
        return self.numbers(key, (default,), math.inf)[0]


def without_comments(text: str) -> str:
    """The text with no comments or XML declaration, on the same lines.

    ROS reads files that strict XML refuses: `--` in a comment, or a comment before the declaration.
    """

    def blank(match: re.Match[str]) -> str:
        comment = match[0]
        return "\n" * comment.count("\n") if comment.endswith(("-->", "?>")) and comment[2] != "[" else comment

    if len(text) > MAX_BYTES:
        raise InputError(f"is larger than {MAX_BYTES / 1e6:g} MB, the limit for a URDF; trim it to the base")
    return _COMMENT.sub(blank, text.lstrip("\ufeff").rstrip("\0"))


def parse_xml(text: str) -> Element:
    """The outermost element. Raises `InputError`, naming the line."""
    if not text.strip():
        raise InputError("is empty; give a URDF or xacro file")
    # ElementTree's own parser tells no lines, and refuses an undeclared prefix (<sensor:camera>), which ROS reads.
    parser, builder = expat.ParserCreate(), ElementTree.TreeBuilder(element_factory=Element)
    unclosed: list[Element] = []
    count = itertools.count(1)

    def start(tag: str, attributes: dict[str, str]) -> None:
        unclosed.append(element := cast(Element, builder.start(tag, attributes)))
        element.line = parser.CurrentLineNumber
        if len(unclosed) > MAX_DEPTH:
            raise InputError(f"line {element.line}: elements are nested more than {MAX_DEPTH} deep; close some")
        if next(count) > MAX_ELEMENTS:
            raise InputError(f"has more than {MAX_ELEMENTS} elements, the limit for a URDF; trim it to the base")

    def refuse_entity(name: str, *_: object) -> None:
        raise InputError(
            f"line {parser.CurrentLineNumber}: declares the XML entity {name[:60]}, which ROS does not "
            "read; write its value in place, or use a xacro property"
        )

    parser.StartElementHandler, parser.EndElementHandler = start, lambda tag: builder.end(unclosed.pop().tag)
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, refuse_entity
    try:
        parser.Parse(text.encode(errors="replace"), True)
    except expat.ExpatError as error:
        cause, way_out = expat.ErrorString(error.code), "a URDF is one <robot> element, with nothing before or after it"
        if unclosed:
            cause = "the text ends too early" if cause == expat.errors.XML_ERROR_NO_ELEMENTS else cause
            way_out = f"mend it, inside the <{unclosed[-1].tag}> of line {unclosed[-1].line}"
        raise InputError(f"line {error.lineno}: broken XML ({cause}); {way_out}") from None
    return cast(Element, builder.close())
