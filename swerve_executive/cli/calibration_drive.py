"""Drive the robot through the moves that tell `calibrate` the most in a small space."""

from __future__ import annotations

import argparse
import contextlib
import sys

from swerve_executive.calibration.pattern import RATE, pattern
from swerve_executive.cli.person import Terminal, add_robot_arguments, ros_side
from swerve_executive.files.config import find_config, load_config


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_robot_arguments(parser)
    add("--space", metavar="M", type=float, default=2.0, help="the width in which the base's origin stays (default: 2)")
    add("--print", action="store_true", help="print the commands as t,vx,vy,wz, for `run`, and drive nothing")


def run(args: argparse.Namespace) -> int:
    config = load_config(find_config(args.config))
    twists = pattern(config, args.space)
    if args.print:
        print("t,vx,vy,wz")
        for number, twist in enumerate(twists):
            print(f"{number / RATE:.2f},{twist.vx:.6f},{twist.vy:.6f},{twist.wz:.6f}")
        return 0
    ros = ros_side()
    with contextlib.closing(ros.Link("swerve_calibration_drive", args.node)) as link:
        driver = ros.Driver(link, config)
        question = (
            f"The robot will drive for {len(twists) / RATE:.0f} s, up to {args.space / 2:g} m each way, and turn. "
            "It sees no obstacles; Ctrl-C stops it. Is the floor clear, and the recording running?"
        )
        if not Terminal().confirm(question):
            return 1
        if problem := driver.drive(twists, RATE):
            print(problem, file=sys.stderr)
            return 1
    print("Done. Stop the recording, and give it to swerve-executive calibrate.", file=sys.stderr)
    return 0
