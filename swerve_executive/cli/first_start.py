"""Check a robot's wiring, one joint at a time with the robot on blocks, and print the corrected parameter file."""

from __future__ import annotations

import argparse
import contextlib
from pathlib import Path

from swerve_executive.cli.person import Terminal, add_robot_arguments, ros_side
from swerve_executive.files.config import find_config, load_config
from swerve_executive.model.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_robot_arguments(parser)
    output = "write the parameters to this new file, in place of printing them"
    parser.add_argument("--output", metavar="FILE", type=Path, help=output)


def run(args: argparse.Namespace) -> int:
    from swerve_executive.calibration.first_start.guide import Guide
    from swerve_executive.calibration.parameter_file import check_new, corrected, write_new

    check_new(args.output)
    path, person = find_config(args.config), Terminal()
    config, ros = load_config(path), ros_side()
    with contextlib.closing(ros.Link("swerve_first_start", args.node)) as link:
        joints = ros.Joints(link, config)
        person.tell("Each joint will move in turn, after you agree. Ctrl-C stops the robot.")
        if not person.confirm("Is the robot on blocks, with every wheel free and your emergency stop in reach?"):
            person.tell("Nothing was moved.")
            return 1
        if joints.take_over():
            person.tell("The node has let go of the joints. Restart it afterwards, with the corrected file.")
        guide = Guide(config, joints, person)
        try:
            outcome = guide.run()
        except (KeyboardInterrupt, InputError):
            link.stop()
            for name, value in guide.outcome.changes.items():
                person.tell(f"\nfound so far: {name}: {value}")
            raise
    person.tell("\nChanges:" if outcome.changes else "\nThe file needs no change.")
    for name, value in outcome.changes.items():
        person.tell(f"  {name}: {value}")
    if any(name.endswith(("_joint", "_sign")) for name in outcome.changes):
        person.tell("Make the URDF's joints and axes say the same, and write the controllers' file afresh.")
    if outcome.problems:
        person.tell("\n  ".join(["Mend these before driving, and run this again:", *outcome.problems]))
    config.with_parameters(outcome.changes)
    if args.output:
        write_new(args.output, corrected(path, outcome.changes))
    else:
        print(corrected(path, outcome.changes), end="")
    return int(bool(outcome.problems))
