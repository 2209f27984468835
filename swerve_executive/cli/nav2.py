"""Print Nav2's parameters for a robot: its limits, its footprint and the size of its costmap."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from swerve_executive.cli.nav2_parameters import Parameters, as_yaml, merged, nav2_parameters, outline_radius
from swerve_executive.files.config import find_config, load_config
from swerve_executive.files.text import blaming
from swerve_executive.files.yaml_file import read_yaml
from swerve_executive.model.errors import InputError

_HEADER = "# Written by `swerve-executive nav2`. docs/ros_nav2_controller.md gives the reason for each setting.\n"
_PARTIAL = "# These are only the changes to Nav2's nav2_params.yaml. With --merge, the command prints the whole file.\n"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("config", metavar="CONFIG", help="the robot's parameter file, or a bundled robot's name")
    parser.add_argument("--merge", metavar="FILE", type=Path, help="a nav2_params.yaml, to print with the changes made")


def run(args: argparse.Namespace) -> int:
    path = find_config(args.config)
    config, stock = load_config(path), read_nav2_file(args.merge) if args.merge else {}
    with blaming(path):
        print(_HEADER + _PARTIAL * (not stock) + as_yaml(merged(stock, nav2_parameters(config))), end="")
    if not config.footprint:
        print(
            f"warning: {path} has no body.footprint, so Nav2 gets a circle of {outline_radius(config):g} m round the "
            "wheels; add the footprint if the body reaches further",
            file=sys.stderr,
        )
    return 0


def read_nav2_file(path: Path) -> Parameters:
    """Read a whole parameter file of Nav2's. Raises `InputError`."""
    parameters = read_yaml(path)
    if not isinstance(parameters, dict) or "controller_server" not in parameters:
        raise InputError(f"{path}: it has no controller_server at its top level; give a whole nav2_params.yaml")
    return parameters
