"""Reads tree files, whose syntax mission files share. Nothing is evaluated: a file names behaviours from a table."""

from __future__ import annotations

import difflib
import functools
import itertools
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from swerve_executive.executive.phases.base import checked_options
from swerve_executive.executive.tree.catalogue import COMPOSITES, DECORATORS, LEAVES, Branch, offered
from swerve_executive.files import fields
from swerve_executive.files.bundled import bundled_files
from swerve_executive.files.text import blaming
from swerve_executive.files.yaml_file import read_yaml, unquoted
from swerve_executive.model.errors import InputError, suggest
from swerve_executive.model.parameter import Parameter
from swerve_executive.model.tree import TreeNode

MAX_NODES = 500


def find_file(kind: str, folder: str, name_or_path: str | Path, relative_to: Path | None) -> Path:
    """Return the file of that name in a bundled folder, or else the user's file."""
    shipped = bundled_files(folder)
    path = shipped.get(str(name_or_path).lower()) or (relative_to or Path()) / name_or_path
    if not path.suffix and not path.is_file():
        hint = suggest(path.name, shipped)
        raise InputError(f"{kind} {str(name_or_path)!r} is neither a file nor a bundled {kind}; {hint}")
    return path


def load_tree(name_or_path: str | Path, relative_to: Path | None = None) -> TreeNode:
    """Read a bundled tree, or else the file of that name."""
    root: TreeNode = TreeReader(find_file("tree", "trees", name_or_path, relative_to)).read()
    return root


class TreeReader:
    """Reads one tree file into `TreeNode`s. The reader of mission files overrides what is named and what is made."""

    top_key = "tree"
    """The key above the root node, which is also the word for this kind of file."""
    branches: Mapping[str, Branch] = COMPOSITES | DECORATORS
    leaves: Mapping[str, Mapping[str, Parameter]] = {kind: leaf.OPTIONS for kind, leaf in LEAVES.items()}
    """Each leaf with the options that it declares. A file may also name the behaviours of other packages."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._nodes = itertools.count(1)
        self._offered = functools.cache(offered)

    def read(self) -> Any:
        """Return the root node. Raises `InputError`, which names the file and the node."""
        data, top = read_yaml(self.path), self.top_key
        with blaming(self.path):
            if not isinstance(data, dict):
                raise InputError(f"this is no {top} file; it needs the keys format and {top}")
            keys = fields.top_level(data, (top,), "known")
            if top not in keys:
                raise InputError(f"{top} is missing; add it, with a selector or a sequence below it")
            return self._node(keys[top], top)

    def make_branch(self, kind: str, name: str, options: dict[str, Any], children: list[Any]) -> Any:
        return TreeNode(kind, name, options, tuple(children))

    def make_leaf(self, kind: str, name: str, body: Any, where: str) -> Any:
        """`body` holds its options. Another package's behaviour checks its own, when it is made."""
        declared = self.leaves.get(kind)
        if body not in (None, {}) and declared == {}:
            raise InputError(f"{where} takes no options; write its name alone")
        if not isinstance(body, dict | None):
            key = next(iter(declared or ["speed"]))
            example = "NAME" if declared and declared[key].kind is str else "0.5"
            raise InputError(f"{where} takes its options by name, as in {{{key}: {example}}}")
        if declared is None:
            return TreeNode(kind, name, dict(body or {}))
        given = fields.group(where, body or {}, tuple(declared), "known")
        return TreeNode(kind, name, _checked(given, declared, where))

    def _node(self, data: Any, where: str) -> Any:
        """`Kind`, or `Kind:` with its options or children. Beside it stand its `name`, and a branch's options."""
        if next(self._nodes) > MAX_NODES:
            raise InputError(f"{self.top_key} has too many nodes; at most {MAX_NODES} fit into a tick, so split it")
        if not isinstance(data, str | dict):
            raise InputError(f"{where} is not a behaviour; write its name, or selector: or sequence: with a list")
        beside = ("name", *{key: None for branch in self.branches.values() for key in branch.options})
        keys = self._known_keys({data: None} if isinstance(data, str) else data, beside, where)
        options = {key: keys.pop(key) for key in beside if key in keys}
        name = options.pop("name", None)
        if len(keys) != 1:
            found = " and ".join(keys) or "nothing"
            raise InputError(f"{where} holds {found}; give it one behaviour or composite, and start each with a dash")
        ((kind, body),) = keys.items()
        if isinstance(name, dict | list):
            raise InputError(f"{where}.name is not text; write a few words")
        name, where = kind if name is None else str(name), f"{where}.{kind}"
        if kind not in self.branches:
            for key in options:
                raise InputError(f"{where} has {key} beside it; write its options below it, as in {kind}: {{{key}: 1}}")
            return self.make_leaf(kind, name, body, where)
        options = _checked(options, self.branches[kind].options, where)
        if kind in DECORATORS:
            return self.make_branch(kind, name, options, [self._node(body, where)])
        if not isinstance(body, list) or not body:
            raise InputError(f"{where} has no children; list them below it, each after a dash")
        children = [self._node(child, place) for place, child in fields.items(where, body)]
        return self.make_branch(kind, name, options, children)

    def _known_keys(self, data: dict[str, Any], beside: Iterable[str], where: str) -> dict[str, Any]:
        """Return a node's keys in their own spelling. Other packages are searched only for one that is not ours."""
        known = [*self.branches, *self.leaves, *beside]
        for key in data:
            if key.lower() not in map(str.lower, known):
                known = [*self._offered(), *known]
            if key.lower() not in map(str.lower, known):
                hint = "".join(f"did you mean {near}? " for near in difflib.get_close_matches(key, known, n=1))
                raise InputError(
                    f"{where}.{key} is not known here; {hint or f'docs/{self.top_key}s.md lists what is. '}"
                    "If it is a behaviour from another package, install that package"
                )
        return fields.group(where, data, known)


def _checked(given: dict[str, Any], declared: Mapping[str, Parameter], where: str) -> dict[str, Any]:
    texts = [key for key, option in declared.items() if option.kind is str]
    values = checked_options(where, declared, {k: v if k in texts else unquoted(v) for k, v in given.items()})
    return {key: values[key] for key in given}
