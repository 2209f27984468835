"""Print a parameter file for the robot in a URDF or xacro file."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from swerve_executive.files.urdf import parameter_file, read_urdf


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a URDF or xacro file")
    # With nargs="*", argparse would refuse arguments that come after an option.
    parser.add_argument("arguments", nargs="+", default=(), metavar="NAME:=VALUE", help="for xacro").required = False
    parser.add_argument(
        "--base-link", metavar="NAME", help="the link whose x is forward and z up (default: base_link, or the root)"
    )
    parser.add_argument(
        "--wheel-radius", type=float, metavar="M", help="in metres; needed where the wheels have no cylinder or sphere"
    )


def run(args: argparse.Namespace) -> int:
    def warn(warning: str) -> None:
        print(f"{args.file}: warning: {warning}", file=sys.stderr)

    print(parameter_file(read_urdf(args.file, args.arguments), args.base_link, args.wheel_radius, warn), end="")
    return 0
