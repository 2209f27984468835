"""Reading a tree file. Nothing in one is evaluated: it names behaviours from a table."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from swerve_executive.executive.phases.base import checked_options
from swerve_executive.executive.tree.catalogue import COMPOSITES, DECORATORS, LEAVES, offered
from swerve_executive.files.bundled import bundled
from swerve_executive.files.text import blaming
from swerve_executive.files.yaml_file import read_yaml, unquoted
from swerve_executive.model.errors import InputError, suggest
from swerve_executive.model.parameter import Parameter
from swerve_executive.model.tree import TreeNode

FORMAT = 1
MAX_NODES = 500


def tree_path(name_or_path: str | Path, relative_to: Path | None = None) -> Path:
    """A bundled tree's file, or else the file of that name."""
    shipped = {path.stem: path for path in bundled("trees").glob("*.yaml")}
    path = shipped.get(str(name_or_path).lower()) or (relative_to or Path()) / name_or_path
    if not path.suffix and not path.is_file():
        raise InputError(
            f"tree {str(name_or_path)!r} is neither a file nor a bundled tree; {suggest(path.name, shipped)}"
        )
    return path


def load_tree(name_or_path: str | Path, relative_to: Path | None = None) -> TreeNode:
    path = tree_path(name_or_path, relative_to)
    data = read_yaml(path)
    with blaming(path):
        if not isinstance(data, dict):
            raise InputError("this is no tree file; it needs the keys format and tree")
        keys = _keys(data, "", ("format", "tree"))
        if unquoted(keys.get("format", FORMAT)) != FORMAT:
            raise InputError(f"format is {keys['format']!r}; this release reads {FORMAT}")
        if "tree" not in keys:
            raise InputError("tree is missing; add it, with a selector or a sequence below it")
        root = _node(keys["tree"], "tree", functools.cache(offered))
        if _count(root) > MAX_NODES:
            raise InputError(f"tree has {_count(root)} nodes; at most {MAX_NODES} fit into a tick")
        return root


def _node(data: Any, where: str, others: Callable[[], Iterable[str]]) -> TreeNode:
    """`Kind`, or `Kind:` with its options or children. Beside it stand its `name`, and a branch's options."""
    if isinstance(data, str):
        data = {data: None}
    if not isinstance(data, dict):
        raise InputError(f"{where} is not a behaviour; write its name, or selector: or sequence: with a list")
    branches = COMPOSITES | DECORATORS
    beside = ("name", *{key: None for branch in branches.values() for key in branch.options})
    known = (*branches, *LEAVES, *beside)
    ours = {key.lower() for key in data} <= {key.lower() for key in known}
    keys = _keys(data, f"{where}.", known if ours else (*others(), *known))
    options = {key: keys.pop(key) for key in beside if key in keys}
    name = options.pop("name", None)
    if len(keys) != 1:
        found = " and ".join(keys) or "nothing"
        raise InputError(f"{where} holds {found}; give it one behaviour or composite, and start each with a dash")
    ((kind, body),) = keys.items()
    if isinstance(name, dict | list):
        raise InputError(f"{where}.name is not text; write a few words")
    name, where = kind if name is None else str(name), f"{where}.{kind}"
    if kind not in branches:
        for key in options:
            raise InputError(f"{where} has {key} beside it; write its options below it, as in {kind}: {{{key}: 1}}")
        return TreeNode(kind, name, _leaf_options(kind, body, where))
    options = _checked(options, branches[kind].options, where)
    if kind in DECORATORS:
        return TreeNode(kind, name, options, (_node(body, where, others),))
    if not isinstance(body, list) or not body:
        raise InputError(f"{where} has no children; list them below it, each after a dash")
    return TreeNode(kind, name, options, tuple(_node(child, f"{where}[{i}]", others) for i, child in enumerate(body)))


def _leaf_options(kind: str, body: Any, where: str) -> dict[str, Any]:
    """Another package's behaviour checks its own, when it is made."""
    declared = LEAVES[kind].OPTIONS if kind in LEAVES else None
    if body not in (None, {}) and declared == {}:
        raise InputError(f"{where} takes no options; write its name alone")
    if not isinstance(body, dict | None):
        raise InputError(f"{where} takes its options by name, as in {{{next(iter(declared or ['speed']))}: 0.5}}")
    if declared is None:
        return dict(body or {})
    return _checked(_keys(body or {}, f"{where}.", tuple(declared)), declared, where)


def _checked(given: dict[str, Any], declared: Mapping[str, Parameter], where: str) -> dict[str, Any]:
    texts = [key for key, option in declared.items() if option.kind is str]
    values = checked_options(where, declared, {k: v if k in texts else unquoted(v) for k, v in given.items()})
    return {key: values[key] for key in given}


def _keys(data: dict[str, Any], where: str, known: tuple[str, ...]) -> dict[str, Any]:
    """The mapping with its keys spelt as in `known`, whatever their letter case."""
    spelt, found = {key.lower(): key for key in known}, {}
    for key, value in data.items():
        if key.lower() not in spelt:
            raise InputError(f"{where}{key} is not known here; {suggest(key, known)}")
        if spelt[key.lower()] in found:
            raise InputError(f"{where}{key} is given twice; keep one")
        found[spelt[key.lower()]] = value
    return found


def _count(node: TreeNode) -> int:
    return 1 + sum(map(_count, node.children))
