"""XML, read within stated bounds into elements that know their line."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from swerve_executive.model.errors import InputError

MAX_BYTES = 10_000_000
MAX_DEPTH = 64
MAX_ELEMENTS = 200_000

_ASIDE = re.compile(r"<!\[CDATA\[.*?(?:]]>|\Z)|<!--.*?(?:-->|\Z)|<\?xml\s.*?(?:\?>|\Z)", re.DOTALL)
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|[-+]?inf(inity)?", re.ASCII | re.IGNORECASE)


@dataclass
class Element:
    """An XML element. Its readers raise `InputError`."""

    tag: str
    attributes: dict[str, str]
    line: int
    children: list[Element] = field(default_factory=list)
    text: str = ""

    def all(self, tag: str) -> list[Element]:
        return [child for child in self.children if child.tag == tag]

    def first(self, tag: str) -> Element:
        """The first child with this tag, or else an empty one."""
        return next((child for child in self.children if child.tag == tag), Element(tag, {}, self.line))

    def walk(self) -> Iterator[Element]:
        yield self
        for child in self.children:
            yield from child.walk()

    def word(self, key: str) -> str:
        """A required attribute that names something."""
        value = self.attributes.get(key, "")
        if not value.strip():
            raise InputError(f'<{self.tag} {key}="..."> is missing; add it')
        if not value.isprintable() or len(value) > 255:
            raise InputError(f"<{self.tag}> has the {key} {value[:60]!r}; use at most 255 printable characters")
        return value

    def numbers(self, key: str, default: tuple[float, ...], bound: float = 1e6) -> tuple[float, ...]:
        """An attribute with as many numbers as its default, none larger than `bound`."""
        text = self.attributes.get(key, "")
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


def without_asides(text: str) -> str:
    """The text with no comments or XML declaration, on the same lines.

    ROS reads files that strict XML refuses: `--` in a comment, or a comment before the declaration.
    """

    def blank(match: re.Match[str]) -> str:
        aside = match[0]
        return "\n" * aside.count("\n") if aside.endswith(("-->", "?>")) and aside[2] != "[" else aside

    if len(text) > MAX_BYTES:
        raise InputError(f"is larger than {MAX_BYTES / 1e6:g} MB, the limit for a URDF; trim it to the base")
    return _ASIDE.sub(blank, text.lstrip("\ufeff").rstrip("\0"))


def parse_xml(text: str) -> Element:
    """The outermost element. Raises `InputError`, naming the line."""
    if not text.strip():
        raise InputError("is empty; give a URDF or xacro file")
    return _Builder().build(text)


class _Builder:
    def __init__(self) -> None:
        self._open = [Element("", {}, 0)]
        self._count = 0
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = lambda tag: self._open.pop()
        self._parser.CharacterDataHandler = self._characters
        self._parser.EntityDeclHandler = self._entity

    def build(self, text: str) -> Element:
        try:
            self._parser.Parse(text.encode(errors="replace"), True)
        except expat.ExpatError as error:
            inner = self._open[-1]
            way_out = f"mend it, inside the <{inner.tag}> of line {inner.line}"
            if not inner.tag:
                way_out = "a URDF is one <robot> element, with nothing before or after it"
            cause = "the text ends too early" if inner.tag and error.code == 3 else expat.ErrorString(error.code)
            raise InputError(f"line {error.lineno}: broken XML ({cause}); {way_out}") from None
        return self._open[0].children[0]

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes, self._parser.CurrentLineNumber)
        self._count += 1
        if len(self._open) > MAX_DEPTH:
            raise InputError(f"line {element.line}: elements are nested more than {MAX_DEPTH} deep; close some")
        if self._count > MAX_ELEMENTS:
            raise InputError(f"has more than {MAX_ELEMENTS} elements, the limit for a URDF; trim it to the base")
        self._open[-1].children.append(element)
        self._open.append(element)

    def _characters(self, text: str) -> None:
        self._open[-1].text = (self._open[-1].text + text).strip()[:100]

    def _entity(self, name: str, *_: object) -> None:
        raise InputError(
            f"line {self._parser.CurrentLineNumber}: declares the XML entity {name[:60]}, which ROS does not "
            "read; write its value in place, or use a xacro property"
        )
