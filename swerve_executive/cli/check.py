"""Validate a parameter file, compare it with a URDF, and say what the robot can do."""

from __future__ import annotations

import argparse
import math
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from swerve_executive.cli.check_loads import loadings, print_loads
from swerve_executive.cli.check_motion import print_loops, print_motions
from swerve_executive.cli.printing import print_table
from swerve_executive.files.config import find_config, load_config
from swerve_executive.files.ros_loading import ros_warnings
from swerve_executive.files.urdf import compare, read_urdf, remarks
from swerve_executive.model.config import Config
from swerve_executive.model.settings.robot import Module
from swerve_executive.simulation.abilities import abilities


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("config", metavar="CONFIG", help="a parameter file, or a bundled robot's name")
    parser.add_argument("--urdf", metavar="FILE", type=Path, help="a URDF or xacro file to compare it with")


def run(args: argparse.Namespace) -> int:
    config = load_config(path := find_config(args.config))
    urdf = read_urdf(args.urdf) if args.urdf else None
    disagreements = compare(config, urdf) if urdf else []
    robots = loadings(config.with_parameters({"obstacles.sources": []}))  # what it can do on an open floor
    print(f"{args.config} is valid: {_wheels(config)}, at {config.rate:g} Hz.")
    for warning in ros_warnings(path):
        print(f"Warning: {warning}")
    print()
    print_table([("module", "x, y (m)", "steering", "joints"), *map(_module_row, config.modules)])
    for name, robot in robots.items():
        print(f"\n{name.upper()}" if name else "")
        found = dict(abilities(robot))
        print_motions(robot, found)
        print_loads(robot)
        print_loops(robot, found)
    if notes := [*_notes(config), *(f"Remark: {remark}" for remark in (remarks(config, urdf) if urdf else ()))]:
        print("", *notes, sep="\n")
    if args.urdf:
        print(f"\nIt {'disagrees' if disagreements else 'agrees'} with {args.urdf}{':' if disagreements else '.'}")
    for disagreement in disagreements:
        print(f"  {disagreement}{' (the node would not move)' * disagreement.forbids_motion}")
    return int(bool(disagreements))


def _module_row(module: Module) -> tuple[str, ...]:
    low, high = math.degrees(module.steering.min_angle), math.degrees(module.steering.max_angle)
    steering = "endless" if math.isinf(low) and math.isinf(high) else f"{low:.0f}° to {high:.0f}°"
    joints = ", ".join(filter(None, (module.steering_joint, module.wheel_joint or "(rolls freely)")))
    return module.name, f"{module.x:6.3f}, {module.y:6.3f}", steering if module.steers else "fixed", joints


def _wheels(config: Config) -> str:
    counts = Counter("steered module" if module.steers else "fixed wheel" for module in config.modules)
    return " and ".join(f"{count} {kind}{'s' * (count > 1)}" for kind, count in counts.items())


def _notes(config: Config) -> Iterator[str]:
    """What is allowed, but may surprise."""
    narrow = [m.name for m in config.modules if m.steering.max_angle - m.steering.min_angle < math.pi - 0.01]
    if narrow:
        yield f"With less than 180° of steering ({', '.join(narrow)}), some commands cannot be followed."
    if any(m.steers and math.isinf(m.steering.max_acceleration) for m in config.modules):
        yield "steering.max_acceleration is not set, so the steering starts and stops at its full rate."
    if math.isinf(config.body.max_linear_acceleration) and not config.loads.limits_tipping:
        yield "body.max_linear_acceleration is not set, so only wheel.max_acceleration keeps a load from tipping."
