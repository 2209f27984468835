"""Print ros2_control's parameter file for a robot."""

from __future__ import annotations

import argparse
import sys

from swerve_executive.files.config import find_config, load_config
from swerve_executive.files.ros2_control import controllers_file, sides
from swerve_executive.files.text import blaming


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("config", metavar="CONFIG", help="the robot's parameter file, or a bundled robot's name")


def run(args: argparse.Namespace) -> int:
    path = find_config(args.config)
    config = load_config(path)
    with blaming(path):
        print(controllers_file(config), end="")
    for side in sides(config):
        if side.runs_on:
            print(
                f"warning: {side.controller} will keep its joints turning if both the node and its guard fail; "
                f"remove `{side.key}: forward` from {path}, and run this again",
                file=sys.stderr,
            )
    return 0
