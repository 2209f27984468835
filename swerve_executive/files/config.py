"""Reading a ROS 2 parameter file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from swerve_executive.files.text import blaming
from swerve_executive.files.trees import load_tree
from swerve_executive.files.yaml_file import read_yaml
from swerve_executive.model.config import TREE, Config, build_config


def load_config(path: str | Path, tree: str | None = None) -> Config:
    """Read and check a parameter file. `tree`, a bundled tree's name or a file, overrides the file's own."""
    parameters = read_parameters(path)
    chosen = None if tree is None else load_tree(tree)
    with blaming(path):
        chosen = chosen or load_tree(TREE.check("tree", parameters.get("tree", TREE.default)), Path(path).parent)
        return build_config(parameters, chosen)


def read_parameters(path: str | Path) -> dict[str, Any]:
    """The executive's parameters in a file, unchecked, by their dotted names."""
    return {key.split("ros__parameters.")[-1]: value for key, value in _flatten(read_yaml(path)).items()}


def _flatten(data: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    flat = {}
    for key, value in data.items():
        flat.update(_flatten(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value})
    return flat
