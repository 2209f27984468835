"""The command-line options that choose the simulated robot (the plant) and its imperfections."""

from __future__ import annotations

import argparse
import dataclasses
from collections.abc import Callable
from pathlib import Path
from typing import Any

from swerve_executive.files.config import find_config, load_config
from swerve_executive.files.scenario import Scenario, check_truth, read_imperfections
from swerve_executive.files.text import blaming
from swerve_executive.files.urdf import read_urdf
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.imperfections import IMPERFECTIONS
from swerve_executive.simulation.gazebo import GazeboPlant
from swerve_executive.simulation.plant import PRESETS, JointPlant, Plant, preset


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--plant", choices=(*PRESETS, "gazebo"), default="ideal", help="what stands in for the robot (default: ideal)")
    add(
        "--imperfection",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help=f"change a built-in plant's joints; may be repeated. NAME is one of {', '.join(IMPERFECTIONS)}",
    )
    add("--true-config", metavar="FILE", help="the robot as it really is, where that differs from --config")
    add("--urdf", metavar="FILE", type=Path, help="with --plant gazebo, the model to simulate")


def chosen(args: argparse.Namespace, config: Config, scenario: Scenario | None) -> Callable[[], Plant]:
    """What makes a new plant. An option wins over the scenario, and that over `--plant`."""
    truth = scenario.truth if scenario and scenario.truth else config
    if args.true_config:
        truth = load_config(find_config(args.true_config))
        with blaming(args.true_config):
            check_truth(config, truth)
    with blaming("--imperfection"):
        changes = {**(scenario.imperfections if scenario else {}), **_imperfections(args.imperfection)}
    if args.plant == "gazebo":
        if changes:
            raise InputError(f"{', '.join(changes)}: Gazebo takes no imperfections; use --plant ideal or lagging")
        floor: dict[str, Any] = {"friction": truth.loads.floor.friction} if truth.loads.limits_grip else {}
        return lambda: GazeboPlant(truth, read_urdf(args.urdf) if args.urdf else None, **floor)
    if args.urdf:
        raise InputError("--urdf is the model for Gazebo; add --plant gazebo, or make a config of it with `from-urdf`")
    return lambda: JointPlant(truth, dataclasses.replace(preset(args.plant, truth), **changes))


def _imperfections(pairs: list[str]) -> dict[str, Any]:
    for pair in pairs:
        if "=" not in pair:
            raise InputError(f"{pair} has no value; write NAME=VALUE, such as steering_lag=0.2")
    return read_imperfections(dict(pair.split("=", 1) for pair in pairs))
