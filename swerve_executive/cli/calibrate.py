"""Fit zeros, radii, positions, lags and noise to recorded drives, and print the corrected parameter file."""

from __future__ import annotations

import argparse
import dataclasses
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

_READING = 60  # the per cent of the progress bar that reading the drives fills


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("drives", metavar="DRIVE", type=Path, nargs="+", help="a recording, a bag, or a CSV file of joints and truth")
    add("--config", metavar="FILE", required=True, help="the robot's parameter file")
    add("--truth", metavar="CSV", type=Path, action="append", help="true poses, as t,x,y,yaw; once for each drive")
    end = "where the drive ended, in m, m and rad from its start; once for each drive"
    add("--end", metavar=("X", "Y", "YAW"), type=float, nargs=3, action="append", help=end)
    add("--test", metavar="DRIVE", type=Path, action="append", default=[], help="a drive that only judges the result")
    marker = "the yaw on the base of the marker or sensor that the true poses track (default: it is fitted)"
    add("--marker-yaw", metavar="RAD", type=float, help=marker)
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
    marker_yaw, path = _marker_yaw(args), find_config(args.config)
    config = load_config(path)
    with progress_bar(100, "%") as bar:

        def show_progress(percent: float) -> None:
            bar.update(percent - bar.n)

        drives, tests = _read(args, config, show_progress)
        calibration = calibrate(
            config, drives, tests, lambda share: show_progress(_READING + (100 - _READING) * share), marker_yaw
        )
    print(*findings(calibration), sep="\n", file=sys.stderr)
    config.with_parameters(calibration.changes)
    text = corrected(path, calibration.changes)
    if args.output:
        write_new(args.output, text)
    else:
        print(text, end="")
    if args.report:
        from swerve_executive.calibration.page import page

        write_new(args.report, page(calibration, _files(args)))
    return int(calibration.fails_its_test)


def _marker_yaw(args: argparse.Namespace) -> float | None:
    """Return the marker's yaw where it is known. A tape measure gives the poses of the base itself."""
    if args.marker_yaw is None:
        return 0.0 if args.end else None
    if args.end:
        raise InputError("--end gives the poses of the base, so there is no marker; leave out --marker-yaw")
    if not abs(args.marker_yaw) <= math.tau:
        raise InputError(f"--marker-yaw is {args.marker_yaw:g}; give it in rad, such as 3.1416 for a half turn")
    return float(args.marker_yaw)


def _files(args: argparse.Namespace) -> dict[str, str]:
    """Return the names of the command's files by their roles, for the page."""
    roles = {
        "Given parameters": [args.config],
        "New parameters": [args.output or "standard output"],
        "Fitted drives": args.drives,
        "Test drives": args.test or ["none"],
        "True poses": args.truth,
    }
    return {role: ", ".join(map(str, paths)) for role, paths in roles.items() if paths}


def _read(
    args: argparse.Namespace, config: Config, show_progress: Callable[[float], None]
) -> tuple[list[Drive], list[Drive]]:
    """Return the drives to fit, and the test drives."""
    from swerve_executive.calibration.sources import Topics, read_drives

    paths, topics = [*args.drives, *args.test], Topics(args.pose_topic, args.imu_topic, args.joint_topic)
    read = []
    for number, path in enumerate(paths):

        def progress(share: float, done: int = number) -> None:
            show_progress(_READING * (done + share) / len(paths))

        read.append(read_drives(path, config, topics, progress))
    drives = _with_truth([drive for drives in read for drive in drives], args)
    count = sum(map(len, read[: len(args.drives)]))
    return drives[:count], drives[count:]


def _with_truth(drives: list[Drive], args: argparse.Namespace) -> list[Drive]:
    """Return the drives with the true poses that `--truth` or `--end` gives for each."""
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
