"""What a recording and a report cost, on a busy planner's commands with noise on every measurement.

    python benchmarks/report.py [--minutes 10 60]

Needs playwright and Chromium. Every time is CPU time, so other work on the machine changes little.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))  # for `support`

from support.browser import Viewer, chromium
from support.recordings import robot
from support.shift import shift

from swerve_executive.executive.executive import Executive
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.report.report import Report

RECORDED = 180  # s
REPEATS = 20


def recording(folder: Path) -> None:
    """Two executives take turns with the same inputs, so that both meet the same machine."""
    plain, seconds = Executive(robot()), [0.0, 0.0]
    frames = list(shift(Executive(robot()), RECORDED))
    others = time.process_time() - time.thread_time()
    with Recorder(robot(), folder) as recorder:
        for frame in frames:
            for index, executive in enumerate((plain, recorder)):
                start = time.thread_time()
                if frame.command:
                    executive.command(frame.command, frame.now)
                executive.tick(frame.now, frame.joints)
                seconds[index] += time.thread_time() - start
    writing = time.process_time() - time.thread_time() - others
    megabytes = sum(part.stat().st_size for part in folder.iterdir()) / 1e6 * 3600 / RECORDED
    print(f"recording: {megabytes:.0f} MB an hour; a tick takes {seconds[1] / seconds[0]:.2f} times as long, ", end="")
    print(f"and the writing thread adds {writing / seconds[0]:.2f}")


def report(path: Path, minutes: float) -> None:
    start, spent = time.process_time(), 0.0
    made = Report("shift")
    track = made.track(robot())
    for frame in shift(Executive(robot()), 60 * minutes):
        before = time.process_time()
        track.add(frame)
        spent += time.process_time() - before
    before = time.process_time()
    made.write(path)
    spent += time.process_time() - before
    driving = time.process_time() - start - spent
    print(f"{minutes:g} min: {path.stat().st_size / 1e6:.1f} MB in {spent:.1f} s, beside {driving:.1f} s of driving")


def page(path: Path) -> None:
    with chromium() as browser:
        viewer = Viewer(browser, path)
        session = viewer.page.context.new_cdp_session(viewer.page)
        session.send("Performance.enable", {"timeDomain": "threadTicks"})

        def metric(name: str) -> float:
            return next(
                one["value"] for one in session.send("Performance.getMetrics")["metrics"] if one["name"] == name
            )

        def cost(action: Callable[[int], object]) -> str:
            start = metric("TaskDuration")
            for repeat in range(REPEATS):
                action(repeat)
            return f"{1000 * (metric('TaskDuration') - start) / REPEATS:.0f} ms"

        print(f"  opens in {metric('ProcessTime'):.1f} s; ", end="")
        print(f"next hesitation {cost(lambda _: viewer.press('n'))}; ", end="")
        print(f"zoom of the whole run {cost(lambda repeat: viewer.press('0+'[repeat % 2]))}; ", end="")
        viewer.press("0")
        print(f"cursor {cost(lambda repeat: viewer.click_at('#scrubber', (repeat + 0.5) / REPEATS))}", *viewer.trouble)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, nargs="*", default=[10, 60])
    lengths = parser.parse_args().minutes
    with tempfile.TemporaryDirectory() as folder:
        recording(Path(folder, "recording"))
        for minutes in lengths:
            report(Path(folder, "report.html"), minutes)
            page(Path(folder, "report.html"))


if __name__ == "__main__":
    main()
