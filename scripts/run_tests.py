"""Run pytest on every processor core, with each worker in a network namespace of its own.

    python scripts/run_tests.py [--quick] [PYTEST ARGUMENTS]

`scripts/test` calls this after it has installed what the tests need. Run it from the root of the checkout.

ROS, Gazebo and browser tests wait for other processes on the wall clock, so a busy machine can fail them.
If a few of those fail and nothing else does, they run once more with the machine to themselves, and that run decides.
"""

from __future__ import annotations

import os
import random
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ISOLATED = "scripts/isolated"
WALL_CLOCK_FOLDERS = ("test/ros/", "test/gazebo/", "test/report/")
QUICK = (*(f"--ignore={folder}" for folder in WALL_CLOCK_FOLDERS), "-m", "not slow")
MOST_REPEATED = 8
"""More failures than this are not blamed on a busy machine."""


class Outcomes:
    """A pytest plugin that notes which tests were collected, which ran, and which failed."""

    def __init__(self) -> None:
        self.collected: set[str] = set()
        self.ran: set[str] = set()
        self.failed: set[str] = set()
        self.collection_failed = False

    def pytest_xdist_node_collection_finished(self, ids: list[str]) -> None:
        self.collected.update(ids)

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        self.collection_failed |= report.failed

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self.ran.add(report.nodeid)
        if report.failed:
            self.failed.add(report.nodeid)

    def load_may_explain_failures(self) -> bool:
        """Return whether every test ran, and only a few tests that depend on the wall clock failed."""
        complete = self.ran == self.collected and not self.collection_failed
        on_wall_clock = all(test.startswith(WALL_CLOCK_FOLDERS) for test in self.failed)
        return complete and on_wall_clock and 0 < len(self.failed) <= MOST_REPEATED


def worker_count(quick: bool, isolated: bool) -> int:
    """Return how many tests run at once. ROS tests spend much of their time waiting, so they get one extra worker."""
    if "TEST_WORKERS" in os.environ:
        return int(os.environ["TEST_WORKERS"])
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if quick:
        return cores
    return cores + 1 if isolated else 1


def main(arguments: list[str]) -> int:
    quick = arguments[:1] == ["--quick"]
    if quick:
        arguments = [*QUICK, *arguments[1:]]
    isolated = subprocess.run([ISOLATED, "true"], capture_output=True).returncode == 0
    if not isolated and not quick:
        if os.environ.get("CI"):
            sys.exit(f"CI cannot run without network namespaces; `{ISOLATED} true` shows why there are none")
        print("This system allows no network namespaces, so the tests run one at a time.", file=sys.stderr)

    os.environ.update(ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST", GZ_IP="127.0.0.1", OPENBLAS_NUM_THREADS="1")
    # Every worker must collect the tests in the same order, even those whose parameters come from a set.
    os.environ.setdefault("PYTHONHASHSEED", str(random.randrange(2**32)))
    wheels = Path(sys.prefix) / "wheels"
    if wheels.is_dir():
        os.environ.update(PIP_NO_INDEX="1", PIP_FIND_LINKS=str(wheels))

    python = [ISOLATED, sys.executable] if isolated else [sys.executable]
    workers = f"{worker_count(quick, isolated)}*popen//python={shlex.join(python)}"
    outcomes = Outcomes()
    # colcon installs the plugin rerunfailures, whose workers would look for this process on their own loopback.
    options = ["--dist=worksteal", f"--tx={workers}", "-p", "no:rerunfailures"]
    status = pytest.main([*options, *arguments], plugins=[outcomes])
    if status != pytest.ExitCode.TESTS_FAILED or not outcomes.load_may_explain_failures():
        return status
    failed = sorted(outcomes.failed)
    print("\nThese tests failed beside others, and now run alone:", *failed, sep="\n  ", flush=True)
    return subprocess.run([*python, "-m", "pytest", *failed]).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
