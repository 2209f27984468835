"""The CPU time of `calibrate` on an hour of data at 100 Hz in each format, beside that of a plain reading of it.

python -m benchmarks.calibration.hour FOLDER

The hour is one calibration drive, over and over. The files are made in FOLDER, unless it has them.
"""

from __future__ import annotations

import argparse
import gzip
import json
import re
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.calibration import files
from benchmarks.calibration.drives import JOINTS, bundled, misbuilt, record
from swerve_executive.calibration.pattern import pattern
from swerve_executive.cli.main import main as command_line
from swerve_executive.files.bag import Bag
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.testing import LAGGING, JointPlant

HOUR, RATE = 3600.0, 100.0


def make(folder: Path) -> None:
    config = bundled("swerve", RATE)
    with Recorder(config, folder / "once") as recorder:
        once = record(recorder, JointPlant(misbuilt(config, np.random.default_rng(0)), LAGGING), pattern(config, 2.0))
    starts = np.arange(0.0, HOUR, len(once["poses"]) / RATE)
    rows = {name: np.vstack([np.c_[r[:, 0] + start, r[:, 1:]] for start in starts]) for name, r in once.items()}
    files.write_csv(folder / "drive.csv", config, rows, *JOINTS, "poses")
    files.write_csv(folder / "truth.csv", config, rows, "poses")
    sent = (files.commands(rows, joint) for joint in ("steering", "wheel"))
    files.write_bag(folder / "bag", files.joint_states(config, rows), files.poses(rows), files.imu(rows), *sent)
    parts = [gzip.decompress(part.read_bytes()).partition(b"\n") for part in sorted((folder / "once").glob("*.gz"))]
    with gzip.open(folder / "recording.jsonl.gz", "wb", compresslevel=1) as file:
        file.write(parts[0][0] + b"\n")
        for start in starts:
            file.write(_later(b"".join(calls for _, _, calls in parts), start))


def _later(calls: bytes, seconds: float) -> bytes:
    return re.sub(rb'("now":|"stamp":)([\d.]+)', lambda found: b"%s%.3f" % (found[1], float(found[2]) + seconds), calls)


def _seconds(job: Callable[[], object]) -> float:
    began = time.process_time()
    job()
    return time.process_time() - began


def _calibrate(*inputs: object) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        if command_line(["calibrate", *map(str, inputs), "--config=swerve", f"--output={scratch}/new.yaml"]):
            raise SystemExit(1)


def _parse(path: Path) -> int:
    with gzip.open(path) as lines:
        return sum(1 for _ in map(json.loads, lines))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    table, bag, recording = (folder / name for name in ("drive.csv", "bag", "recording.jsonl.gz"))
    if not recording.exists():
        make(folder)
    for inputs, peer, read in (
        ([table], "numpy.genfromtxt", lambda: np.genfromtxt(table, delimiter=",", skip_header=1)),
        ([bag], "rosbags, on its joint states", lambda: sum(1 for _ in Bag(bag).messages(["/joint_states"]))),
        ([recording, "--truth", folder / "truth.csv"], "json", lambda: _parse(recording)),
    ):
        ours, theirs = _seconds(lambda inputs=inputs: _calibrate(*inputs)), _seconds(read)
        print(f"{inputs[0].name}: {ours:.0f} s of CPU; {ours / theirs:.1f} times a plain reading by {peer}", flush=True)


if __name__ == "__main__":
    main()
