"""Reads tree files, whose syntax mission files share. Nothing is evaluated: a file names behaviours from a table."""

from __future__ import annotations

import difflib
import functools
import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from swerve_executive.executive.phases.base import checked_options
from swerve_executive.executive.tree.catalogue import COMPOSITES, DECORATORS, LEAVES, Branch, offered
from swerve_executive.files import fields
from swerve_executive.files.bundled import bundled
from swerve_executive.files.text import blaming
from swerve_executive.files.yaml_file import read_yaml, unquoted
from swerve_executive.model.errors import InputError, suggest
from swerve_executive.model.parameter import Parameter
from swerve_executive.model.tree import TreeNode

MAX_NODES = 500


class Vocabulary(NamedTuple):
    """What one kind of file may name, besides the behaviours of other packages."""

    top_key: str
    """The key above the root node, which is also the word for this kind of file."""
    branches: Mapping[str, Branch]
    leaves: Mapping[str, Mapping[str, Parameter]]
    """Each leaf with the options that it declares."""
    readers: Mapping[str, Callable[[str, Any], object]] = {}
    """Leaves that a function makes from their name and options. Its result becomes the node's option `step`."""


_TREE = Vocabulary("tree", COMPOSITES | DECORATORS, {kind: leaf.OPTIONS for kind, leaf in LEAVES.items()})


def find_file(kind: str, folder: str, name_or_path: str | Path, relative_to: Path | None) -> Path:
    """Return the file of that name in a bundled folder, or else the user's file."""
    shipped = {path.stem: path for path in bundled(folder).glob("*.yaml")}
    path = shipped.get(str(name_or_path).lower()) or (relative_to or Path()) / name_or_path
    if not path.suffix and not path.is_file():
        hint = suggest(path.name, shipped)
        raise InputError(f"{kind} {str(name_or_path)!r} is neither a file nor a bundled {kind}; {hint}")
    return path


def tree_path(name_or_path: str | Path, relative_to: Path | None = None) -> Path:
    """A bundled tree's file, or else the file of that name."""
    return find_file("tree", "trees", name_or_path, relative_to)


def load_tree(name_or_path: str | Path, relative_to: Path | None = None) -> TreeNode:
    return read_tree_file(tree_path(name_or_path, relative_to), _TREE)


def read_tree_file(path: Path, vocabulary: Vocabulary) -> TreeNode:
    """Return the root of a tree file or a mission file. Raises `InputError`, which names the file and the node."""
    data, top = read_yaml(path), vocabulary.top_key
    with blaming(path):
        if not isinstance(data, dict):
            raise InputError(f"this is no {top} file; it needs the keys format and {top}")
        keys = fields.top_level(data, (top,), "known")
        if top not in keys:
            raise InputError(f"{top} is missing; add it, with a selector or a sequence below it")
        root = _node(keys[top], top, vocabulary, functools.cache(offered), itertools.count(1))
        if _count(root) > MAX_NODES:
            raise InputError(f"{top} has {_count(root)} nodes; at most {MAX_NODES} fit into a tick")
        return root


def _node(
    data: Any, where: str, vocabulary: Vocabulary, others: Callable[[], Iterable[str]], steps: Iterator[int]
) -> TreeNode:
    """`Kind`, or `Kind:` with its options or children. Beside it stand its `name`, and a branch's options."""
    if isinstance(data, str):
        data = {data: None}
    if not isinstance(data, dict):
        raise InputError(f"{where} is not a behaviour; write its name, or selector: or sequence: with a list")
    branches = vocabulary.branches
    beside = ("name", *{key: None for branch in branches.values() for key in branch.options})
    known = (*branches, *vocabulary.readers, *vocabulary.leaves, *beside)
    ours = {key.lower() for key in data} <= {key.lower() for key in known}
    known = known if ours else (*others(), *known)
    for key in (key for key in data if key.lower() not in map(str.lower, known)):
        hint = "".join(f"did you mean {near}? " for near in difflib.get_close_matches(key, known, n=1))
        raise InputError(
            f"{where}.{key} is not known here; {hint or f'docs/{vocabulary.top_key}s.md lists what is. '}"
            "If it is a behaviour from another package, install that package"
        )
    keys = fields.group(where, data, known)
    options = {key: keys.pop(key) for key in beside if key in keys}
    name = options.pop("name", None)
    if len(keys) != 1:
        found = " and ".join(keys) or "nothing"
        raise InputError(f"{where} holds {found}; give it one behaviour or composite, and start each with a dash")
    ((kind, body),) = keys.items()
    if isinstance(name, dict | list):
        raise InputError(f"{where}.name is not text; write a few words")
    name, where = kind if name is None else str(name), f"{where}.{kind}"
    if kind not in branches and not vocabulary.readers:
        return _leaf(kind, name, body, options, where, vocabulary)
    if kind not in branches:  # a mission's messages count its leaves, as the executive's do
        if (number := next(steps)) > MAX_NODES:
            raise InputError(f"it has more than {MAX_NODES} steps; split it into several missions")
        with blaming(f"step {number} ({name})"):
            return _leaf(kind, name, body, options, kind, vocabulary)
    options = _checked(options, branches[kind].options, where)
    if kind in DECORATORS:
        return TreeNode(kind, name, options, (_node(body, where, vocabulary, others, steps),))
    if not isinstance(body, list) or not body:
        raise InputError(f"{where} has no children; list them below it, each after a dash")
    children = (_node(child, f"{where}[{i}]", vocabulary, others, steps) for i, child in enumerate(body))
    return TreeNode(kind, name, options, tuple(children))


def _leaf(kind: str, name: str, body: Any, beside: Iterable[str], where: str, vocabulary: Vocabulary) -> TreeNode:
    """Another package's behaviour checks its own options, when it is made."""
    for key in beside:
        raise InputError(f"{where} has {key} beside it; write its options below it, as in {kind}: {{{key}: 1}}")
    if kind in vocabulary.readers:
        return TreeNode(kind, name, {"step": vocabulary.readers[kind]("" if name == kind else name, body)})
    declared = vocabulary.leaves.get(kind)
    if body not in (None, {}) and declared == {}:
        raise InputError(f"{where} takes no options; write its name alone")
    if not isinstance(body, dict | None):
        key = next(iter(declared or ["speed"]))
        example = "NAME" if declared and declared[key].kind is str else "0.5"
        raise InputError(f"{where} takes its options by name, as in {{{key}: {example}}}")
    if declared is None:
        return TreeNode(kind, name, dict(body or {}))
    return TreeNode(kind, name, _checked(fields.group(where, body or {}, tuple(declared), "known"), declared, where))


def _checked(given: dict[str, Any], declared: Mapping[str, Parameter], where: str) -> dict[str, Any]:
    texts = [key for key, option in declared.items() if option.kind is str]
    values = checked_options(where, declared, {k: v if k in texts else unquoted(v) for k, v in given.items()})
    return {key: values[key] for key in given}


def _count(node: TreeNode) -> int:
    return 1 + sum(map(_count, node.children))
