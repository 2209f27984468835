"""Reads a mission file: a tree of moves, waits and events in the syntax of a tree file. See docs/missions.md."""

from __future__ import annotations

import contextlib
import itertools
from pathlib import Path
from typing import Any

from py_trees.behaviour import Behaviour
from py_trees.common import ParallelPolicy
from py_trees.composites import Parallel

from swerve_executive.executive.missions.steps import SendEvent, SetPayload, WaitFor
from swerve_executive.executive.phases.base import checked_options
from swerve_executive.executive.tree.build import build_tree
from swerve_executive.executive.tree.catalogue import COMPOSITES, DECORATORS, LEAVES, Branch
from swerve_executive.files.bundled import bundled_files
from swerve_executive.files.mission_steps import MOVES, read_move
from swerve_executive.files.text import blaming
from swerve_executive.files.trees import TreeReader, find_file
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
        return str(name_or_path).lower() in bundled_files("trees/missions")
    with contextlib.suppress(InputError):  # the loader that the caller tries instead reports it
        data = read_yaml(path) if path.suffix.lower() in (".yaml", ".yml", ".json") else None
        return isinstance(data, dict) and "mission" in map(str.lower, data)
    return False


def load_mission(path: str | Path, config: Config | None = None) -> Mission:
    """Read a mission file, or a bundled mission by its name. Raises `InputError`, which names the file and the step.

    Each call makes a new tree, which serves one executive. `config` gives the name of the base frame (by default
    `base_link`), and says whether the robot has fixed wheels, with which it faces along a PathPlanner file's path.
    """
    return Mission(_MissionReader(mission_path(path), config).read())


class _MissionReader(TreeReader):
    """Makes py_trees behaviours. Its messages count the leaves as steps, as the executive's messages do."""

    top_key = "mission"
    branches = {
        **{kind: Branch(branch.make, {**branch.options, **_MEMORY}) for kind, branch in COMPOSITES.items()},
        "parallel": Branch(_parallel, {**COMPOSITES["parallel"].options, **_MEMORY}),
        **DECORATORS,
    }
    leaves = {
        **{kind: {} for kind in MOVES},  # `read_move` checks their options
        **{kind: step.OPTIONS for kind, step in _STEPS.items()},
        **{kind: LEAVES[kind].OPTIONS for kind in _SHARED_LEAVES},
    }

    def __init__(self, path: Path, config: Config | None) -> None:
        super().__init__(path)
        self._config, self._steps = config, itertools.count(1)

    def make_branch(self, kind: str, name: str, options: dict[str, Any], children: list[Behaviour]) -> Behaviour:
        branch, below = self.branches[kind], children if kind in COMPOSITES else children[0]
        return branch.make(name, below, **checked_options(kind, branch.options, options))

    def make_leaf(self, kind: str, name: str, body: Any, where: str) -> Behaviour:
        with blaming(f"step {next(self._steps)} ({name})"):
            if kind in MOVES:
                return read_move(kind, "" if name == kind else name, body, self.path.parent, self._config)
            options = super().make_leaf(kind, name, body, kind).options
            if name == kind and kind in _DEFAULT_NAMES:
                name = _DEFAULT_NAMES[kind].format(**options)
            return _STEPS[kind](name, **options) if kind in _STEPS else build_tree(TreeNode(kind, name, options))
