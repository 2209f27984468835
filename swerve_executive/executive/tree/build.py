"""Builds a py_trees tree from its description as plain data, and describes a tree in that form."""

from __future__ import annotations

from py_trees.behaviour import Behaviour
from py_trees.composites import Selector, Sequence
from py_trees.decorators import Inverter

from swerve_executive.executive.phases.base import Leaf, StatelessLeaf, checked_options
from swerve_executive.executive.phases.tasks import RunTask
from swerve_executive.executive.tree import composites
from swerve_executive.executive.tree.catalogue import COMPOSITES, DECORATORS, LEAVES, offered
from swerve_executive.model.errors import InputError
from swerve_executive.model.tree import TreeNode


def _group(kind: str, name: str, *children: TreeNode | str) -> TreeNode:
    return TreeNode(kind, name, {}, tuple(TreeNode(c, c) if isinstance(c, str) else c for c in children))


def _roll_if(condition: TreeNode | str) -> TreeNode:
    phases = _group("selector", "rolling phase", "Reverse", "RotateInPlace", "Drive")
    return _group("sequence", "roll", condition, phases)


_STAND = _group("sequence", "stop and steer", "Stop", "AlignModules", _group("selector", "stand", "Park", "Idle"))
_SMALL_TURN = TreeNode("SteeringChangeBelow", "SteeringChangeBelow", {"angle": 0.35})
DEFAULT = _group("selector", "executive", "RunTask", _roll_if("RollingIsQuicker"), "MoveModules", _STAND)
STOP_TO_STEER = _group("selector", "executive", _roll_if(_SMALL_TURN), "RunTask", "MoveModules", _STAND)
"""The same as the files in trees/."""


def build_tree(node: TreeNode) -> Behaviour:
    """Raises `InputError`."""
    children = [build_tree(child) for child in node.children]
    if branch := COMPOSITES.get(node.kind) or DECORATORS.get(node.kind):
        below = children if node.kind in COMPOSITES else children[0]
        return branch.make(node.name, below, **checked_options(node.kind, branch.options, node.options))
    if node.kind in LEAVES:
        return LEAVES[node.kind](node.name, **node.options)
    if (point := offered().get(node.kind)) is None:
        raise InputError(f"no installed package offers the behaviour {node.kind}; install the one that does")
    try:
        leaf = point.load()(**node.options)
    except Exception as error:
        raise InputError(f"the behaviour {node.kind} cannot be made: {type(error).__name__}: {error}") from error
    if not isinstance(leaf, Behaviour) or leaf.children:
        raise InputError(f"{node.kind} ({point.value}) is no py_trees behaviour without children; offer one that is")
    leaf.name = node.name
    return leaf


def outline(node: Behaviour) -> TreeNode:
    """A tree from Python, as far as plain data can tell it. A class that is not ours gets its full name."""
    kind, name, children = type(node), str(node.name), tuple(map(outline, node.children))
    if kind is Inverter:
        return TreeNode("not", name, {}, children)
    if kind in (Selector, Sequence, composites.Selector, composites.Sequence):
        return TreeNode(kind.__name__.lower(), name, {"memory": True} if vars(node)["memory"] else {}, children)
    if kind is RunTask:
        return TreeNode("RunTask", name)
    if isinstance(node, Leaf) and LEAVES.get(kind.__name__) is kind:
        return TreeNode(kind.__name__, name, node.options)
    return TreeNode(f"{kind.__module__}.{kind.__name__}", name, {}, children)


def task_subtree() -> TreeNode:
    """The nodes inside `RunTask`, for a drawing of a tree."""

    def described(node: Behaviour) -> TreeNode:
        kind = type(node).__name__
        kind = kind.lower() if isinstance(node, Selector | Sequence) else kind
        return TreeNode(kind, str(node.name), {}, tuple(map(described, node.children)))

    return described(RunTask().decorated)


def is_stateless(node: TreeNode) -> bool:
    """Whether a tree is all ours and remembers nothing, so that a snapshot of the executive holds all that matters."""
    if node.kind in LEAVES:
        return issubclass(LEAVES[node.kind], StatelessLeaf | RunTask)
    plain = node.kind in ("selector", "sequence", "not") and not node.options.get("memory")
    return plain and all(map(is_stateless, node.children))
