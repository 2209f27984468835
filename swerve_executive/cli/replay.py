"""Run a recording again, and say whether every output is the same."""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterator
from pathlib import Path

from swerve_executive.cli.progress import progress_bar
from swerve_executive.files.outputs import check_outputs
from swerve_executive.files.recording.entries import Call, this_release
from swerve_executive.files.recording.reader import Recording
from swerve_executive.files.recording.replay import TOLERANCE, Replay
from swerve_executive.model.errors import InputError
from swerve_executive.report.recorded import RecordedRun
from swerve_executive.report.report import Report

_MOST_FAULTS = 10  # listed for each run


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "recording", type=Path, nargs="+", metavar="RECORDING", help="a recording's folder, or some of its parts"
    )
    parser.add_argument("--report", type=Path, metavar="FILE.html", help="write a report of what was recorded")
    parser.add_argument(
        "--tolerance",
        type=float,
        metavar="SIZE",
        help=f"the largest difference to allow (default: 0 on the machine that recorded, else {TOLERANCE:g})",
    )


def run(args: argparse.Namespace) -> int:
    if args.tolerance is not None and not 0 <= args.tolerance < math.inf:
        raise InputError(f"--tolerance is {args.tolerance}; give 0, for bit for bit, or a positive number")
    recording = Recording(args.recording)
    check_outputs([args.report], [*args.recording, *recording.parts])
    report = Report(args.recording[0].resolve().name) if args.report else None
    replays = _replay(recording, args.tolerance, report)
    for replay in replays:
        print(*_account(replay), sep="\n  ")
    for note in recording.notes:
        print(note)
    if report:
        report.notes += [
            f"{_name(one)}: {_verdict(one)}. This is what was recorded." for one in replays if not one.same
        ]
        report.notes += recording.notes
        report.write(args.report)
    return 0 if all(replay.same for replay in replays) and not recording.damaged else 1


def _replay(recording: Recording, tolerance: float | None, report: Report | None) -> list[Replay]:
    replays: list[Replay] = []
    drawn = None
    with progress_bar(recording.size / 1e6, "MB") as bar:
        for entry in recording.entries(lambda size: bar.update(size / 1e6)):
            if isinstance(entry, Call):
                agreed = replays[-1].difference is None
                replays[-1].call(entry)
                if drawn:
                    drawn.add(entry, first_difference=agreed and replays[-1].difference is not None)
            elif replays and replays[-1].goes_on_in(entry):
                replays[-1].next_part(entry)
            else:
                replays.append(Replay(entry, tolerance))
                if report:
                    drawn = RecordedRun(report.track(entry.config, _name(replays[-1])), entry.signals, entry.snapshot)
    return replays


def _name(replay: Replay) -> str:
    return replay.first.name or f"run at {replay.first.written}"


def _account(replay: Replay) -> Iterator[str]:
    first = replay.first
    since = f" from tick {first.ticks}" if first.ticks else ""
    yield f"{_name(replay)}: {replay.ticks} ticks{since} ({replay.ticks / first.config.rate:.1f} s): {_verdict(replay)}"
    if replay.difference:
        for name, recorded, replayed in replay.difference.fields:
            yield f"{name}: recorded {recorded!r}"
            yield f"{' ' * len(name)}  replayed {replayed!r}"
        if first.release != this_release():
            yield f"release {first.release} recorded this, and this is {this_release()}, which may drive differently"
    for tick, written, reason in replay.faults[:_MOST_FAULTS]:
        yield f"tick {tick}, in the part from {written}: {reason}"
    if len(replay.faults) > _MOST_FAULTS:
        yield f"and {len(replay.faults) - _MOST_FAULTS} more faults and emergency stops"


def _verdict(replay: Replay) -> str:
    first = replay.first
    if replay.difference:
        seconds = (replay.difference.tick - first.ticks) / first.config.rate
        return f"the replay first differs at tick {replay.difference.tick}, {seconds:.2f} s in"
    if not replay.same:
        return (
            f"{replay.ticks - replay.compared} ticks cannot be replayed: {replay.obstacle}. --report still shows them "
            f"all; to replay them, use the release that recorded them ({first.release})"
        )
    if replay.inexact:
        return f"every output is the same within {replay.tolerance:g} (the largest difference is {replay.largest:.1e})"
    return "every output is the same, bit for bit"
