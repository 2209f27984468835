"""Warns of what we accept in a parameter file, but ROS's own parser refuses or reads differently."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from swerve_executive.files.ros_sections import MARK
from swerve_executive.files.yaml_file import PARSER, unquoted

_Finding = tuple[Any, str]
_KINDS = {  # in the order in which ROS tries them
    "booleans": re.compile(r"[YyNn]|yes|Yes|YES|no|No|NO|true|True|TRUE|false|False|FALSE|on|On|ON|off|Off|OFF"),
    "whole numbers": re.compile(r"[-+]?(0[0-7]*|[1-9]\d{0,17}|0[xX][\da-fA-F]+)", re.ASCII),
    "decimals": re.compile(r"[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|\.?inf|infinity|\.?nan)", re.ASCII | re.IGNORECASE),
}
_NAME = re.compile(r"/?(([A-Za-z_]\w*|\*\*?)(/|$))+", re.ASCII)


def ros_warnings(path: str | Path) -> list[str]:
    """For a file that `load_config` has read: why `--params-file` would not give the same robot, line by line."""
    if not Path(path).is_file():  # a pipe cannot be read again
        return []
    data = Path(path).read_bytes()
    try:
        aliases = [event for event in yaml.parse(data, PARSER) if isinstance(event, yaml.AliasEvent)]
        documents = [] if aliases else list(yaml.compose_all(data, PARSER))
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        return [f"line {line}: ROS cannot parse this; indent with plain spaces, even on a line with no data"]
    except yaml.YAMLError:
        return ["ROS cannot read this file's characters; save it as UTF-8, with no control character"]
    found: list[_Finding] = [
        (alias, f"ROS refuses the alias *{alias.anchor}; write the values out") for alias in aliases
    ]
    found += [finding for root in documents[:1] for finding in _sections(root, "")]
    found += [(root, "ROS refuses a second document; remove the ---") for root in documents[1:]]
    return [f"line {part.start_mark.line + 1}: {message}" for part, message in found]


def _sections(node: Any, name: str) -> Iterator[_Finding]:
    for key, value in node.value if isinstance(node, yaml.MappingNode) else ():
        if key.value == MARK and _NAME.fullmatch(name):
            if not isinstance(value, yaml.MappingNode) or value.value:
                yield from _values(key, value)
        elif key.value == MARK:
            yield (
                key,
                f"ROS refuses the node name {name!r}; put `/**:` above {MARK}, or a name of letters, digits and _",
            )
        elif key.value.lower() == MARK:
            yield key, f"ROS does not know {key.value}; write {MARK}"
        elif isinstance(value, yaml.MappingNode):
            yield from _sections(value, f"{name}/{key.value.strip('/')}")
        else:
            yield key, f"ROS refuses {key.value} outside a section; indent the parameters under `/**:` and `{MARK}:`"
            return


def _values(key: Any, node: Any) -> Iterator[_Finding]:
    name = key.value
    if not node.value and not getattr(node, "style", None):
        yield key, f"{name} is empty, which ROS cannot load; remove it"
    elif name == "<<":
        yield key, "ROS does not merge; write the values out"
    elif isinstance(node, yaml.MappingNode):
        for inner, value in node.value:
            if inner.value.isdigit() and node.flow_style and not value.value:
                yield inner, f"ROS splits the number before {inner.value} at its comma; write a decimal point"
            else:
                yield from _values(inner, value)
    elif isinstance(node, yaml.SequenceNode):
        kinds = sorted({_kind(item) for item in node.value if isinstance(item, yaml.ScalarNode)})
        if len(kinds) > 1:
            way_out = "give each a decimal point" if kinds == ["decimals", "whole numbers"] else "put names in quotes"
            yield key, f"{name} mixes {' and '.join(kinds)}, which ROS refuses in a list; {way_out}"
        else:
            yield from (finding for item in node.value for finding in _values(key, item))
    elif misreading := _misreading(node):
        yield node, f"ROS takes {node.value} in {name} for {misreading}"


def _kind(node: Any) -> str:
    plain = not node.style
    return next((kind for kind, form in _KINDS.items() if plain and form.fullmatch(node.value)), "text")


def _misreading(node: Any) -> str:
    ours, theirs = node.value if node.style else unquoted(node.value), _kind(node)
    if theirs == "text" and not isinstance(ours, str):
        return f"text; {'remove it' if ours is None else f'write {str(ours).lower()}'}"
    if theirs != "text" and isinstance(ours, str):
        return f"one of its {theirs}; put it in quotes"
    if theirs == "whole numbers" and re.match(r"[-+]?0", node.value) and int(node.value, 8) != ours:
        return f"octal, which makes it {int(node.value, 8)}; write {ours}"
    return ""
