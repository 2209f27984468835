"""Builds a py_trees tree from plain data, out of the behaviours in `behaviours/` alone."""

from __future__ import annotations

import functools
import importlib
import pkgutil

from py_trees.behaviour import Behaviour
from py_trees.decorators import Inverter

from swerve_executive.executive import behaviours
from swerve_executive.executive.behaviours.base import Leaf
from swerve_executive.executive.composites import Selector, Sequence
from swerve_executive.model.tree import TreeNode

COMPOSITES = {"selector": Selector, "sequence": Sequence}
NOT = "not"


@functools.cache
def leaves() -> dict[str, type[Leaf]]:
    """Every behaviour that a tree may name."""
    found = {}
    for module in pkgutil.iter_modules(behaviours.__path__, f"{behaviours.__name__}."):
        for name, kind in vars(importlib.import_module(module.name)).items():
            if isinstance(kind, type) and issubclass(kind, Leaf) and kind is not Leaf:
                found[name] = kind
    return found


def build_tree(node: TreeNode) -> Behaviour:
    """The composites have no memory, so each tick decides afresh."""
    children = [build_tree(child) for child in node.children]
    if node.kind in COMPOSITES:
        return COMPOSITES[node.kind](node.name, memory=False, children=children)
    if node.kind == NOT:
        return Inverter(node.name, children[0])
    leaf = leaves()[node.kind](node.name)
    leaf.options = {key: node.options.get(key, declared.default) for key, declared in leaf.OPTIONS.items()}
    return leaf
