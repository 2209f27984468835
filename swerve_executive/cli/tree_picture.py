"""Draws a behaviour tree as an SVG picture, with the root at the left. It needs no Graphviz."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from xml.sax.saxutils import escape

from swerve_executive.model.tree import TreeNode

_ROW, _HEIGHT, _GAP, _PADDING, _LETTER = 48, 38, 36, 10, 7.9  # px; a letter of 13 px monospace is that wide
_FILLS = {"selector": "#cfe8f7", "sequence": "#fde3c0"}
_LEAF = "#eeeeee"


def caption(node: TreeNode) -> tuple[str, str]:
    """A node's name; and its kind, where that is not its name, with its options."""
    details = [node.kind] * (node.kind != node.name) + [_option(*pair) for pair in node.options.items()]
    return _printable(node.name), _printable(", ".join(details))


def _option(key: str, value: object) -> str:
    return f"{key}: {value:g}" if isinstance(value, float) else f"{key}: {value}"


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def as_svg(root: TreeNode) -> str:
    shapes: list[str] = []
    rows = itertools.count()
    _, right = _draw(root, _PADDING, rows, shapes)
    size = f'width="{right + _PADDING:.0f}" height="{next(rows) * _ROW + _PADDING}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="monospace" font-size="13">'
    return "\n".join([opening, f'<rect {size} fill="white"/>', *shapes, "</svg>\n"])


def _draw(node: TreeNode, left: float, rows: Iterator[int], shapes: list[str]) -> tuple[float, float]:
    """Add a subtree's shapes; each leaf takes the next row. Returns its root's y, and its right edge."""
    name, detail = caption(node)
    right = left + max(len(name), len(detail)) * _LETTER + 2 * _PADDING
    children = [_draw(child, right + _GAP, rows, shapes) for child in node.children]
    y = (children[0][0] + children[-1][0]) / 2 if children else next(rows) * _ROW + _PADDING + _HEIGHT / 2
    for child_y, _ in children:
        shapes.append(f'<path d="M{right:g} {y:g}h{_GAP / 2:g}V{child_y:g}h{_GAP / 2:g}" fill="none" stroke="#555"/>')
    box = f'x="{left:g}" y="{y - _HEIGHT / 2:g}" width="{right - left:g}" height="{_HEIGHT}"'
    shapes.append(f'<rect {box} rx="6" fill="{_FILLS.get(node.kind, _LEAF)}" stroke="#555"/>')
    shapes.append(f'<text x="{left + _PADDING:g}" y="{y + (-3 if detail else 4):g}">{escape(name)}</text>')
    if detail:
        shapes.append(f'<text x="{left + _PADDING:g}" y="{y + 13:g}" fill="#666">{escape(detail)}</text>')
    return y, max([right, *(edge for _, edge in children)])
