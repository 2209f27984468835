"""Reading a tree file. Nothing in one is evaluated: it names behaviours from a fixed table."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from swerve_executive.executive.tree import COMPOSITES, NOT, leaves
from swerve_executive.files.bundled import bundled
from swerve_executive.files.text import blaming
from swerve_executive.files.yaml_file import read_yaml
from swerve_executive.files.yaml_scalars import unquoted
from swerve_executive.model.errors import InputError, suggest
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
        root = _node(keys["tree"], "tree")
        if _count(root) > MAX_NODES:
            raise InputError(f"tree has {_count(root)} nodes; at most {MAX_NODES} fit into a tick")
        return root


def _node(data: Any, where: str) -> TreeNode:
    """`Kind`, or `Kind:` with its options or children, and beside it an optional `name`."""
    if isinstance(data, str):
        data = {data: None}
    if not isinstance(data, dict):
        raise InputError(f"{where} is not a behaviour; write its name, or selector: or sequence: with a list")
    keys = _keys(data, f"{where}.", (*COMPOSITES, NOT, *leaves(), "name"))
    name = keys.pop("name", None)
    if len(keys) != 1:
        found = " and ".join(keys) or "nothing"
        raise InputError(f"{where} holds {found}; give it one behaviour or composite, and start each with a dash")
    ((kind, body),) = keys.items()
    if isinstance(name, dict | list):
        raise InputError(f"{where}.name is not text; write a few words")
    name, where = kind if name is None else str(name), f"{where}.{kind}"
    if kind == NOT:
        return TreeNode(kind, name, children=(_node(body, where),))
    if kind in COMPOSITES:
        if not isinstance(body, list) or not body:
            raise InputError(f"{where} has no children; list them below it, each after a dash")
        return TreeNode(kind, name, children=tuple(_node(child, f"{where}[{i}]") for i, child in enumerate(body)))
    declared = leaves()[kind].OPTIONS
    if body not in (None, {}) and not declared:
        raise InputError(f"{where} takes no options; write its name alone")
    if not isinstance(body, dict | None):
        raise InputError(f"{where} takes its options by name, as in {{{next(iter(declared))}: 0.5}}")
    options = _keys(body or {}, f"{where}.", tuple(declared))
    checked = {key: declared[key].check(f"{where}.{key}", unquoted(value)) for key, value in options.items()}
    return TreeNode(kind, name, checked)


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
