"""Fixtures that every test may use, and the rule that CI skips nothing that it could have run."""

import os
import signal
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
FIELD = ROOT.parent / "shared" / "field"
MUST_RUN = ("test/ros", "test/gazebo", "test/report")
EXCUSE = "no registry"

# Ubuntu 22.04's pytest 6 has no `pythonpath` setting.
sys.path[:0] = [str(ROOT), str(ROOT / "test")]


def pytest_configure():
    """Under `nohup`, or in a script's background, children would inherit ignored signals. No handler is inherited."""
    for number in (signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTSTP):
        if signal.getsignal(number) == signal.SIG_IGN:
            signal.signal(number, lambda *_: None)


@pytest.fixture
def field():
    """The folder of third-party URDFs and traces, which is no part of the project."""
    if not FIELD.is_dir():
        pytest.skip("the third-party field data is absent")
    return FIELD


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport():
    fail_if_skipped((yield).get_result())


@pytest.hookimpl(hookwrapper=True)
def pytest_make_collect_report():
    fail_if_skipped((yield).get_result())


def fail_if_skipped(report):
    skipped = report.skipped and not hasattr(report, "wasxfail")
    if os.environ.get("CI") and skipped and report.nodeid.startswith(MUST_RUN):
        reason = report.longrepr[2]
        if EXCUSE not in reason:
            report.outcome, report.longrepr = "failed", f"CI must run this test. {reason}"
