"""Reads a mission file: a tree of moves, waits and events in the syntax of a tree file. See docs/missions.md."""

from __future__ import annotations

import contextlib
import functools
from pathlib import Path

from py_trees.behaviour import Behaviour
from py_trees.common import ParallelPolicy
from py_trees.composites import Parallel

from swerve_executive.executive.missions.steps import SendEvent, SetPayload, WaitFor
from swerve_executive.executive.phases.base import checked_options
from swerve_executive.executive.tree.build import build_tree
from swerve_executive.executive.tree.catalogue import COMPOSITES, DECORATORS, LEAVES, Branch
from swerve_executive.files.bundled import bundled
from swerve_executive.files.mission_steps import MOVES, read_move
from swerve_executive.files.text import blaming
from swerve_executive.files.trees import Vocabulary, find_file, read_tree_file
from swerve_executive.files.yaml_file import read_yaml
from swerve_executive.model.commands import Mission
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.parameter import Parameter
from swerve_executive.model.tree import TreeNode


def _parallel(name: str, children: list[Behaviour], succeed_on: str, memory: bool) -> Behaviour:
    policy = ParallelPolicy.SuccessOnOne() if succeed_on == "one" else ParallelPolicy.SuccessOnAll(synchronise=memory)
    return Parallel(name, policy, children)


_MEMORY = {"memory": Parameter(bool, True, "Do not tick a child again once it has ended.")}
_BRANCHES = {
    **{kind: Branch(branch.make, {**branch.options, **_MEMORY}) for kind, branch in COMPOSITES.items()},
    "parallel": Branch(_parallel, {**COMPOSITES["parallel"].options, **_MEMORY}),
    **DECORATORS,
}
_STEPS = {kind.__name__: kind for kind in (WaitFor, SendEvent, SetPayload)}
_SHARED_LEAVES = ("Wait", "Halt", "SpeedBelow", "SignalOn", "SignalAbove", "SignalBelow", "SignalSilent")
_DEFAULT_NAMES = {"WaitFor": "wait for {signal}", "Wait": "wait {seconds:g} s", "SendEvent": "send {event}"}
"""A step is named after what it does, so that progress and messages tell two of one kind apart."""


def mission_path(name_or_path: str | Path, relative_to: Path | None = None) -> Path:
    """Return the file of a bundled mission, or else the file of that name."""
    return find_file("mission", "trees/missions", name_or_path, relative_to)


def is_mission(name_or_path: str | Path) -> bool:
    """Whether this is the name of a bundled mission, or a YAML file with the key `mission` at its top."""
    path = Path(name_or_path)
    if not path.is_file():
        return str(name_or_path).lower() in {file.stem for file in bundled("trees/missions").glob("*.yaml")}
    with contextlib.suppress(InputError):  # the loader that the caller tries instead reports it
        data = read_yaml(path) if path.suffix.lower() in (".yaml", ".yml", ".json") else None
        return isinstance(data, dict) and "mission" in map(str.lower, data)
    return False


def load_mission(path: str | Path, config: Config | None = None) -> Mission:
    """Read a mission file, or a bundled mission by its name. Raises `InputError`, which names the file and the step.

    Each call makes a new tree, which serves one executive. `config` matters only for a PathPlanner file: a robot
    with fixed wheels faces along that path.
    """
    path = mission_path(path)
    vocabulary = Vocabulary(
        "mission",
        _BRANCHES,
        {kind: leaf.OPTIONS for kind, leaf in (_STEPS | {name: LEAVES[name] for name in _SHARED_LEAVES}).items()},
        {kind: functools.partial(read_move, kind, folder=path.parent, config=config) for kind in MOVES},
    )
    root = read_tree_file(path, vocabulary)
    with blaming(path):
        return Mission(_build(root))


def _build(node: TreeNode) -> Behaviour:
    if node.kind in MOVES:
        step: Behaviour = node.options["step"]
        return step
    is_unnamed = node.name == node.kind and node.kind in _DEFAULT_NAMES
    name = _DEFAULT_NAMES[node.kind].format(**node.options) if is_unnamed else node.name
    if branch := _BRANCHES.get(node.kind):
        children = [_build(child) for child in node.children]
        below = children if node.kind in COMPOSITES else children[0]
        return branch.make(name, below, **checked_options(node.kind, branch.options, node.options))
    if node.kind in _STEPS:
        return _STEPS[node.kind](name, **node.options)
    with blaming(f"the step {name!r}"):
        return build_tree(TreeNode(node.kind, name, node.options))
