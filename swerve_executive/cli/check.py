"""Validate a parameter file, compare it with a URDF, and say what the robot can do."""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterator
from pathlib import Path

from swerve_executive.cli.printing import print_table, seconds
from swerve_executive.files.config import find_config, load_config
from swerve_executive.files.urdf import compare, read_urdf
from swerve_executive.model.config import Config
from swerve_executive.model.robot import Module
from swerve_executive.simulation.abilities import Ability, abilities


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("config", metavar="CONFIG", help="a parameter file, or a bundled robot's name")
    parser.add_argument("--urdf", metavar="FILE", type=Path, help="a URDF or xacro file to compare it with")


def run(args: argparse.Namespace) -> int:
    config = load_config(find_config(args.config))
    disagreements = compare(config, read_urdf(args.urdf)) if args.urdf else []
    kind = "steered modules" if config.modules[0].steers else "fixed wheels"
    print(f"{args.config} is valid: {len(config.modules)} {kind}, at {config.rate:g} Hz.\n")
    print_table([("module", "x, y (m)", "steering", "joints"), *map(_module_row, config.modules)])
    print()
    _print_abilities(config)
    for note in _notes(config):
        print(note)
    if args.urdf:
        print(f"\nIt {'disagrees' if disagreements else 'agrees'} with {args.urdf}{':' if disagreements else '.'}")
    for disagreement in disagreements:
        print(f"  {disagreement}{' (the node would not move)' * disagreement.forbids_motion}")
    return int(bool(disagreements))


def _module_row(module: Module) -> tuple[str, ...]:
    low, high = math.degrees(module.steering.min_angle), math.degrees(module.steering.max_angle)
    steering = "endless" if math.isinf(low) and math.isinf(high) else f"{low:.0f}° to {high:.0f}°"
    joints = ", ".join(filter(None, (module.steering_joint, module.wheel_joint)))
    return module.name, f"{module.x:6.3f}, {module.y:6.3f}", steering if module.steers else "fixed", joints


def _print_abilities(config: Config) -> None:
    found = dict(abilities(config))
    rows = [("motion", "top speed", "bound by", "from rest", "stop", "emergency stop")]
    for name, can in found.items():
        if isinstance(can, Ability):
            stops = (
                f"{seconds(stop.seconds)}, {stop.distance:.2f} {can.unit}" for stop in (can.stop, can.emergency_stop)
            )
            stop, emergency = stops
            rows.append((name, f"{can.speed:.2f} {can.unit}/s", can.bound_by, seconds(can.start), stop, emergency))
    print_table(rows)
    print()
    for name, reason in found.items():
        if isinstance(reason, str):
            print(f"No {name} motion: {reason}.")
    if isinstance(forward := found["forward"], Ability):
        blind = forward.speed * config.command_timeout + forward.stop.distance
        print(
            f"If commands cease at top speed, it goes {blind:.2f} m (command_timeout is {config.command_timeout:g} s)."
        )


def _notes(config: Config) -> Iterator[str]:
    """What is allowed, but may surprise."""
    narrow = [m.name for m in config.modules if m.steering.max_angle - m.steering.min_angle < math.pi - 0.01]
    if narrow:
        yield f"With less than 180° of steering ({', '.join(narrow)}), some commands cannot be followed."
    if any(m.steers and math.isinf(m.steering.max_acceleration) for m in config.modules):
        yield "steering.max_acceleration is not set, so the steering starts and stops at its full rate."
    if math.isinf(config.body.max_linear_acceleration):
        yield "body.max_linear_acceleration is not set, so only wheel.max_acceleration keeps a load from tipping."
