"""Show a behaviour tree, as text or as a picture."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from swerve_executive.cli.tree_picture import as_svg, caption
from swerve_executive.files.outputs import check_outputs, replacing
from swerve_executive.files.text import noting_reads
from swerve_executive.files.trees import load_tree
from swerve_executive.model.config import TREE
from swerve_executive.model.errors import InputError
from swerve_executive.model.tree import TreeNode

PLAIN_LINES = str.maketrans("├└│─", "|`|-")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("tree", metavar="NAME|FILE", nargs="?", default=TREE.default, help="a bundled tree, or a file")
    parser.add_argument("--picture", metavar="FILE.svg", type=Path, help="draw it, in place of printing it")


def run(args: argparse.Namespace) -> int:
    with noting_reads() as inputs:
        tree = load_tree(args.tree)
    if args.picture is None:
        text = "\n".join(_lines(tree))
        print(text if (sys.stdout.encoding or "utf-8").lower().startswith("utf") else text.translate(PLAIN_LINES))
        return 0
    check_outputs([args.picture], inputs)
    if args.picture.suffix.lower() != ".svg":
        raise InputError(f"{args.picture}: the picture is an SVG file; end its name with .svg")
    with replacing(args.picture) as draft:
        draft.write_text(as_svg(tree), encoding="utf-8")
    return 0


def _lines(node: TreeNode, own: str = "", below: str = "") -> Iterator[str]:
    name, detail = caption(node)
    yield f"{own}{name}  [{detail}]" if detail else own + name
    for number, child in enumerate(node.children, 1):
        last = number == len(node.children)
        yield from _lines(child, below + ("└─ " if last else "├─ "), below + ("   " if last else "│  "))
