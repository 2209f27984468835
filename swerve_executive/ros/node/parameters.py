"""Reads the node's ROS parameters into a `Config`, declares them from the one schema, and applies changes.

A change takes effect or is refused with its reason.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult
from rclpy.node import Node
from rclpy.parameter import Parameter as RosParameter

from swerve_executive.executive.executive import Executive
from swerve_executive.files.config import as_declared
from swerve_executive.files.text import blaming
from swerve_executive.files.trees import load_tree
from swerve_executive.model.config import TREE, Config, build_config, schema
from swerve_executive.model.errors import InputError
from swerve_executive.model.parameter import REQUIRED, Parameter
from swerve_executive.model.settings.layout import MAX_MODULES
from swerve_executive.ros.node.unused_settings import unused_settings, why_unused


def given_parameters(node: Node) -> dict[str, Any]:
    """rclpy has no public way to see the parameters that nobody declares, and a misspelt key must not be ignored."""
    return {name: _plain(parameter.value) for name, parameter in node._parameter_overrides.items()}


def read_config(node: Node) -> Config:
    """Check what the node was started with. There is no default robot."""
    given, files = given_parameters(node), _parameter_files()
    if not given.keys() - {"use_sim_time"}:
        raise InputError(
            f"no robot was given{''.join(f' in {path}' for path in files)}; check the path after --params-file, and "
            f"that the file has its parameters under /** or {node.get_fully_qualified_name()}, then ros__parameters"
        )
    with blaming(", ".join(map(str, files)) or "the command line"):
        names = next((value for key, value in given.items() if key.lower() == "modules"), None)
        given = as_declared(given, [str(name) for name in names[:MAX_MODULES]] if isinstance(names, list) else [])
        tree = TREE.check("tree", given.get("tree", TREE.default))
        return build_config(given, load_tree(tree, folder_of(tree)))


def folder_of(file: str) -> Path | None:
    """Return the folder that a parameter's file name is relative to: that of the last parameter file beside it."""
    folders = [path.parent for path in reversed(_parameter_files())]
    return next((folder for folder in folders if (folder / file).is_file()), folders[0] if folders else None)


def _parameter_files() -> list[Path]:
    files = [Path(path) for flag, path in zip(sys.argv, sys.argv[1:]) if flag == "--params-file"]
    # `launch` writes a parameter of its own, such as use_sim_time, to a file of this name.
    return [path for path in files if not path.name.startswith("launch_params_")] or files


class Parameters:
    """Shows a config as ROS parameters, and passes on the changes that are allowed."""

    def __init__(self, node: Node, executive: Executive, reconfigure: Callable[[Config], None]) -> None:
        self._node, self._executive, self._reconfigure = node, executive, reconfigure
        self._shown = config = executive.config
        self._schema = schema((each.name for each in config.modules), (each.name for each in config.suspensions))
        for name, declared in self._schema.items():
            overrides = name.startswith("module.") and name.count(".") == 3
            value = config.parameters.get(name, REQUIRED if overrides else declared.default)
            if value is not REQUIRED:  # an override that is not given has no value of its own to show
                value = list(value) if declared.is_list else value
                node.declare_parameter(name, value, _descriptor(declared), ignore_override=True)
        overrides_of_qos = [name for name in given_parameters(node) if name.startswith("qos_overrides.")]
        self.warnings = unused_settings(config)
        """A message for each parameter that was given to no effect."""
        self.warnings += ["qos_overrides have no effect on this node; remove them"] * bool(overrides_of_qos)
        node.add_on_set_parameters_callback(self._change)

    def show_changes(self) -> None:
        """Call it after each tick. A payload that a mission has set becomes a ROS parameter, and reaches the guard."""
        before, self._shown = self._shown, self._executive.config
        if self._shown is not before:
            changes = [
                RosParameter(name, value=list(value) if isinstance(value, tuple) else value)
                for name, value in self._shown.parameters.items()
                if value != before.parameters.get(name)
            ]
            if changes:
                self._node.set_parameters_atomically(changes)

    def _change(self, parameters: Sequence[Any]) -> SetParametersResult:
        changes = {parameter.name: _plain(parameter.value) for parameter in parameters}
        if "use_sim_time" in changes:
            return SetParametersResult(successful=False, reason="use_sim_time is fixed at the start; restart the node")
        try:
            config = self._executive.config.with_parameters(changes)
            if unused := next(filter(None, (why_unused(name, config) for name in changes)), ""):
                raise InputError(unused)
            self._reconfigure(config)
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        self._shown = self._executive.config
        return SetParametersResult(successful=True)


def _descriptor(declared: Parameter) -> ParameterDescriptor:
    rules = [f"one of {', '.join(map(str, declared.choices))}"] if declared.choices else []
    bounds = (("at least", declared.low), ("at most", declared.high))
    rules += [f"{words} {bound:g}" for words, bound in bounds if math.isfinite(bound)]
    return ParameterDescriptor(
        description=declared.description + (f" [{declared.unit}]" if declared.unit else ""),
        additional_constraints="; ".join(rules),
        read_only=not declared.live,
        dynamic_typing=declared.live,  # so that `1` may stand for 1.0, and the schema words any refusal
    )


def _plain(value: Any) -> Any:
    """rclpy gives a list of numbers as an `array`."""
    return value.tolist() if hasattr(value, "tolist") else value
