"""Show a behaviour tree or a mission, as text or as a picture."""

from __future__ import annotations

import argparse
import dataclasses
from pathlib import Path

from py_trees.behaviour import Behaviour
from py_trees.behaviours import Dummy
from py_trees.common import ParallelPolicy
from py_trees.composites import Parallel, Selector, Sequence
from py_trees.decorators import PassThrough
from py_trees.display import ascii_tree

from swerve_executive.cli.tree_picture import as_svg, caption
from swerve_executive.executive.missions.outline import with_tasks
from swerve_executive.executive.missions.tree import described
from swerve_executive.executive.tree.build import build_tree, task_subtree
from swerve_executive.files.missions import is_mission, load_mission
from swerve_executive.files.outputs import check_outputs, replacing
from swerve_executive.files.text import blaming, noting_reads
from swerve_executive.files.trees import load_tree
from swerve_executive.model.config import TREE
from swerve_executive.model.errors import InputError
from swerve_executive.model.tree import TreeNode


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "tree", metavar="NAME|FILE", nargs="?", default=TREE.default, help="a bundled tree or mission, or a file"
    )
    parser.add_argument("--picture", metavar="FILE.svg", type=Path, help="draw it, in place of printing it")


def run(args: argparse.Namespace) -> int:
    with noting_reads() as inputs:
        if is_mission(args.tree):
            mission = load_mission(args.tree)
            with blaming(args.tree):
                tree = with_tasks(described(mission.tree))
        else:
            build_tree(tree := load_tree(args.tree))  # another package's behaviour checks its options when it is made
            tree = _with_task_subtrees(tree)
    if args.picture is None:
        print(ascii_tree(_printable_tree(tree)), end="")
        return 0
    check_outputs([args.picture], inputs)
    if args.picture.suffix.lower() != ".svg":
        raise InputError(f"{args.picture}: the picture is an SVG file; end its name with .svg")
    with replacing(args.picture) as draft:
        draft.write_text(as_svg(tree), encoding="utf-8")
    return 0


def _with_task_subtrees(node: TreeNode) -> TreeNode:
    children = (task_subtree(),) if node.kind == "RunTask" else tuple(map(_with_task_subtrees, node.children))
    return dataclasses.replace(node, children=children)


def _printable_tree(node: TreeNode) -> Behaviour:
    """Make a py_trees tree that only has the shape and the captions, so that py_trees can print it."""
    name, detail = caption(node)
    text, children = f"{name}  [{detail}]" if detail else name, list(map(_printable_tree, node.children))
    if node.kind in ("selector", "sequence"):
        return (Selector if node.kind == "selector" else Sequence)(text, bool(node.options.get("memory")), children)
    if node.kind == "parallel" or len(children) > 1:
        return Parallel(text, ParallelPolicy.SuccessOnAll(), children)
    return PassThrough(text, children[0]) if children else Dummy(text)
