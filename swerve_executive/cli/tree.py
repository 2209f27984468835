"""Show a behaviour tree, as text or as a picture."""

from __future__ import annotations

import argparse
from pathlib import Path

from py_trees.behaviour import Behaviour
from py_trees.display import ascii_tree

from swerve_executive.cli.tree_picture import as_svg, caption
from swerve_executive.executive.tree.build import build_tree
from swerve_executive.files.outputs import check_outputs, replacing
from swerve_executive.files.text import noting_reads
from swerve_executive.files.trees import load_tree
from swerve_executive.model.config import TREE
from swerve_executive.model.errors import InputError
from swerve_executive.model.tree import TreeNode


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("tree", metavar="NAME|FILE", nargs="?", default=TREE.default, help="a bundled tree, or a file")
    parser.add_argument("--picture", metavar="FILE.svg", type=Path, help="draw it, in place of printing it")


def run(args: argparse.Namespace) -> int:
    with noting_reads() as inputs:
        tree = load_tree(args.tree)
    if args.picture is None:
        print(ascii_tree(_captioned(build_tree(tree), tree)), end="")
        return 0
    check_outputs([args.picture], inputs)
    if args.picture.suffix.lower() != ".svg":
        raise InputError(f"{args.picture}: the picture is an SVG file; end its name with .svg")
    with replacing(args.picture) as draft:
        draft.write_text(as_svg(tree), encoding="utf-8")
    return 0


def _captioned(behaviour: Behaviour, node: TreeNode) -> Behaviour:
    name, detail = caption(node)
    behaviour.name = f"{name}  [{detail}]" if detail else name
    for pair in zip(behaviour.children, node.children):
        _captioned(*pair)
    return behaviour
