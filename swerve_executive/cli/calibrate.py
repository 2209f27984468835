"""Fit zeros, radii, positions, lags and noise to recorded drives, and print the corrected parameter file."""

from __future__ import annotations

import argparse
import dataclasses
import importlib.util
import math
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from swerve_executive.cli.progress import progress_bar
from swerve_executive.files.config import find_config, load_config
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError

if TYPE_CHECKING:  # scipy takes a second to import, which no other command should wait for
    from swerve_executive.calibration.drive import Drive

_READING = 60  # per cent of the progress bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("drives", metavar="DRIVE", type=Path, nargs="+", help="a recording, a bag, or a CSV file of joints and truth")
    add("--config", metavar="FILE", required=True, help="the robot's parameter file")
    add("--truth", metavar="CSV", type=Path, action="append", help="true poses, as t,x,y,yaw; once for each drive")
    end = "where the drive ended, in m, m and rad from its start; once for each drive"
    add("--end", metavar=("X", "Y", "YAW"), type=float, nargs=3, action="append", help=end)
    add("--test", metavar="DRIVE", type=Path, action="append", default=[], help="a drive that only judges the result")
    add("--pose-topic", metavar="TOPIC", help="a bag's topic of true poses (default: the only one but odom)")
    add("--imu-topic", metavar="TOPIC", help="a bag's topic of the gyro (default: the only one)")
    add("--joint-topic", metavar="TOPIC", help="a bag's topic of joint states")
    add("--output", metavar="FILE", type=Path, help="write the parameters to this new file, in place of printing them")
    add("--report", metavar="FILE.html", type=Path, help="write the findings and their picture to this new file")


def run(args: argparse.Namespace) -> int:
    from swerve_executive.calibration.findings import findings
    from swerve_executive.calibration.parameter_file import check_new, corrected, write_new
    from swerve_executive.calibration.result import calibrate

    check_new(args.output, args.report)
    if args.report and not importlib.util.find_spec("plotly"):
        raise InputError("--report needs plotly; run `pip install plotly`, or `sudo apt install python3-plotly`")
    path = find_config(args.config)
    config = load_config(path)
    with progress_bar(100, "%") as bar:

        def reach(percent: float) -> None:
            bar.update(percent - bar.n)

        drives, tests = _read(args, config, reach)
        calibration = calibrate(config, drives, tests, lambda share: reach(_READING + (100 - _READING) * share))
    lines = list(findings(calibration))
    print(*lines, sep="\n", file=sys.stderr)
    config.with_parameters(calibration.changes)
    text = corrected(path, calibration.changes)
    if args.output:
        write_new(args.output, text)
    else:
        print(text, end="")
    if args.report:
        from swerve_executive.calibration.picture import page

        write_new(args.report, page(calibration.solution.held_out, lines))
    return 0


def _read(args: argparse.Namespace, config: Config, reach: Callable[[float], None]) -> tuple[list[Drive], list[Drive]]:
    """The drives to fit, and those to test on."""
    from swerve_executive.calibration.sources import Topics, read_drives

    paths, topics = [*args.drives, *args.test], Topics(args.pose_topic, args.imu_topic, args.joint_topic)
    read = []
    for number, path in enumerate(paths):

        def progress(share: float, done: int = number) -> None:
            reach(_READING * (done + share) / len(paths))

        read.append(read_drives(path, config, topics, progress))
    drives = _with_truth([drive for drives in read for drive in drives], args)
    count = sum(map(len, read[: len(args.drives)]))
    return drives[:count], drives[count:]


def _with_truth(drives: list[Drive], args: argparse.Namespace) -> list[Drive]:
    from swerve_executive.calibration.drive import Series
    from swerve_executive.calibration.sources import read_poses

    option, given = ("--truth", args.truth) if args.truth else ("--end", args.end)
    if not given:
        return drives
    if args.truth and args.end:
        raise InputError("--truth and --end both give the true poses; choose one")
    if len(given) != len(drives):
        names = ", ".join(drive.name for drive in drives)
        raise InputError(f"there are {len(given)} of {option} for the drives {names}; give one for each, in order")
    if args.truth:
        return [dataclasses.replace(drive, poses=read_poses(path)) for drive, path in zip(drives, given)]
    if not math.isfinite(sum(map(sum, given))):
        raise InputError("--end has a value that is not finite; give x and y in m, and yaw in rad")
    return [
        dataclasses.replace(drive, poses=Series.of("--end", [(drive.wheels.t[0], 0, 0, 0), (drive.wheels.t[-1], *end)]))
        for drive, end in zip(drives, given)
    ]
