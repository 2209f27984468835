#!/usr/bin/env python3
"""The CPU time and memory of `swerve-executive run --csv` on six minutes, and on an hour, of a planner's commands."""

from __future__ import annotations

import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

MESSAGE_RATE = 20  # Hz


def measure(minutes: int, folder: Path) -> tuple[float, float]:
    """The CPU seconds, and the peak MB, of one run in a process of its own."""
    trace = folder / "trace.csv"
    with trace.open("w") as file:
        print("t,vx,vy,wz", file=file)
        for t in (i / MESSAGE_RATE for i in range(minutes * 60 * MESSAGE_RATE)):
            print(
                t, 0.5 + 0.2 * math.sin(0.5 * t), 0.2 * math.sin(0.7 * t), 0.5 * math.sin(0.3 * t), sep=",", file=file
            )
    command = [sys.executable, "-m", "swerve_executive", "run", str(trace), "--csv", str(folder / "ticks.csv")]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit(f"the run of {minutes} minutes failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        figures = {minutes: measure(minutes, Path(folder)) for minutes in (6, 60)}
    for minutes, (seconds, megabytes) in figures.items():
        print(f"{minutes:2} minutes: {seconds:.1f} s of CPU, {megabytes:.0f} MB")
    print(f"ratio: {figures[60][0] / figures[6][0]:.1f}")


if __name__ == "__main__":
    main()
