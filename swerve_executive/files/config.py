"""Reads the executive's configuration from a ROS 2 parameter file."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from swerve_executive.files.bundled import bundled_files
from swerve_executive.files.ros_sections import our_parameters
from swerve_executive.files.text import blaming
from swerve_executive.files.trees import load_tree
from swerve_executive.files.yaml_file import read_yaml, unquoted
from swerve_executive.model.config import MODULES, TREE, Config, build_config, schema
from swerve_executive.model.errors import InputError
from swerve_executive.model.parameter import Parameter
from swerve_executive.model.settings.layout import MAX_MODULES

DEFAULT_ROBOT = "swerve"


def load_config(path: str | Path, tree: str | None = None) -> Config:
    """Read and check a parameter file. `tree`, a bundled tree's name or a file, overrides the file's own.

    Raises `InputError`, naming the file, the key and the way out.
    """
    parameters = read_parameters(path)
    chosen = None if tree is None else load_tree(tree)
    with blaming(path):
        chosen = chosen or load_tree(TREE.check("tree", parameters.get("tree", TREE.default)), Path(path).parent)
        return build_config(parameters, chosen)


def read_parameters(path: str | Path) -> dict[str, Any]:
    """The executive's parameters in a file, unchecked, by their dotted names."""
    data = read_yaml(path)
    with blaming(path):
        parameters = our_parameters(data)
        return as_declared(parameters, _names(parameters, "modules"))


def as_declared(parameters: Mapping[str, Any], module_names: list[str]) -> dict[str, Any]:
    """Parameters in the schema's letter case and types, where their meaning is plain. The rest stay as they are."""
    declared = schema(module_names, _names(parameters, "suspensions"))
    spellings = {name.lower(): name for name in declared}
    groups = {name.rpartition(".")[0].lower() for name in declared}
    tidy: dict[str, Any] = {}
    for key, value in parameters.items():
        name = key if key in declared else spellings.get(key.lower(), key)
        if name in tidy:
            raise InputError(f"{name} is given twice, in two letter cases; remove one")
        if value is not None or key.lower() not in groups:  # a group whose keys are all commented out is no fault
            with blaming(key):
                tidy[name] = _meant(declared[name], value) if name in declared else value
    return tidy


def find_config(name: str | Path, relative_to: Path = Path()) -> Path:
    """A parameter file; or, where there is none of that name, the bundled robot that has it."""
    own = relative_to / name
    return own if own.is_file() else bundled_files("config").get(str(name).lower(), own)


def _names(parameters: Mapping[str, Any], key: str) -> list[str]:
    listed = next((value for name, value in parameters.items() if name.lower() == key), None)
    names = _meant(MODULES, listed[:MAX_MODULES]) if isinstance(listed, list) else []
    return [name for name in names if isinstance(name, str)]


def _meant(declared: Parameter, value: Any) -> Any:
    if isinstance(value, list):
        return [_meant(declared, item) for item in value]
    if declared.kind is not str:
        return unquoted(value)
    if isinstance(value, str) and value.lower() in declared.choices:
        return value.lower()
    return str(value) if type(value) is int else value
