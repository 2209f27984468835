"""A parameter file with some values changed, and its comments, order and other values kept."""

from __future__ import annotations

import io
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap
from ruamel.yaml.error import YAMLError
from ruamel.yaml.util import load_yaml_guess_indent

from swerve_executive.files.config import read_parameters
from swerve_executive.files.text import read_text
from swerve_executive.files.yaml_file import MAX_BYTES
from swerve_executive.model.errors import InputError


def corrected(path: Path, changes: Mapping[str, object]) -> str:
    """The text of the file at `path`, with the parameters of these dotted names changed or added."""
    text, wanted = read_text(path, MAX_BYTES), read_parameters(path) | dict(changes)
    if not changes:
        return text
    try:
        for index in reversed(range(len(list(_sections(YAML().load(text)))))):
            if _reads_as(edited := _edited(text, index, changes), wanted):
                return edited
    except YAMLError:
        pass
    values = ", ".join(f"{name}: {value}" for name, value in changes.items())
    raise InputError(f"{path}: its form cannot be kept; see what `check` says of it, or set these by hand: {values}")


def check_new(*paths: Path | None) -> None:
    """Refuse, before any work, to write where something is."""
    for path in filter(None, paths):
        if path.exists() or path.is_symlink() or paths.count(path) > 1:
            raise InputError(f"{path}: this would overwrite a file; choose a new name")
        if not path.parent.is_dir():
            raise InputError(f"{path}: the folder {path.parent} does not exist; make it, or choose another")


def write_new(path: Path, text: str) -> None:
    with path.open("x", encoding="utf-8") as file:
        file.write(text)


def _edited(text: str, section: int, changes: Mapping[str, object]) -> str:
    yaml, out = YAML(), io.StringIO()
    yaml.preserve_quotes, yaml.width = True, 4096
    _, indent, dash = load_yaml_guess_indent(text, yaml=YAML())
    yaml.indent(mapping=dash or indent or 2, sequence=(dash or 0) + 2, offset=dash or 0)
    data = yaml.load(text)
    for name, value in changes.items():
        _set(list(_sections(data))[section], name, value)
    yaml.dump(data, out)
    return out.getvalue()


def _sections(group: Any, top: bool = True) -> Iterator[CommentedMap]:
    """Every group that may hold the robot's parameters."""
    if top:
        yield group
    for key, value in group.items():
        if isinstance(value, CommentedMap):
            yield from [value] if str(key).lower() == "ros__parameters" else _sections(value, top=False)


def _set(group: CommentedMap, name: str, value: object) -> None:
    """Keys may be nested, dotted, or both. A new key goes where the longest part of its name already stands."""
    *way, (holder, _, rest) = max(
        _ways(group, name), key=lambda way: (_key(way[-1][0], way[-1][2]) is not None, len(way))
    )
    for parent, key, _ in way:
        if parent[key].anchor.value:  # other modules share this group
            parent[key] = CommentedMap(parent[key].items())
            return _set(group, name, value)
    if (key := _key(holder, rest)) is not None:
        holder[key] = value
        return None
    first, *inner = [rest] if any("." in str(key) for key in holder) else rest.split(".")
    for part in reversed(inner):
        value = CommentedMap({part: value})
        value.fa.set_flow_style()
    # In a block, the last key carries the blank lines and comments that lead to the next group.
    holder.insert(len(holder) if holder.fa.flow_style() else max(len(holder) - 1, 0), first, value)
    return None


def _ways(group: CommentedMap, name: str) -> Iterator[list[tuple[CommentedMap, Any, str]]]:
    """Each chain of groups along a dotted name: the group, the key that leads on, and the rest of the name."""
    yield [(group, None, name)]
    for key, value in group.items():
        if isinstance(value, CommentedMap) and name.lower().startswith(f"{key}.".lower()):
            for way in _ways(value, name[len(str(key)) + 1 :]):
                yield [(group, key, name), *way]


def _key(group: CommentedMap, name: str) -> Any:
    return next((key for key in group if str(key).lower() == name.lower()), None)


def _reads_as(text: str, wanted: Mapping[str, object]) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        (draft := Path(folder, "draft.yaml")).write_text(text, encoding="utf-8")
        try:
            return read_parameters(draft) == wanted
        except InputError:
            return False
