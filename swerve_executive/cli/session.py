"""Sets up a simulated run for `demo` and `run`: their shared options, the plant and the output files."""

from __future__ import annotations

import argparse
import contextlib
import functools
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from swerve_executive.cli import plants
from swerve_executive.cli.progress import progress_bar
from swerve_executive.cli.reporter import Reporter
from swerve_executive.executive.executive import Executive
from swerve_executive.files.config import DEFAULT_ROBOT, find_config, load_config
from swerve_executive.files.outputs import check_outputs, replacing
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.files.scenario import Scenario
from swerve_executive.files.text import noting_reads
from swerve_executive.model.config import Config
from swerve_executive.report.report import Report
from swerve_executive.report.track import Track
from swerve_executive.simulation.plant import Plant
from swerve_executive.simulation.runner import Runner
from swerve_executive.simulation.tick import Tick
from swerve_executive.simulation.tick_table import TickTable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--config", metavar="FILE", help="a parameter file, or a bundled robot such as forklift (default: swerve)")
    add("--tree", metavar="NAME|FILE", help="a bundled tree or a tree file, in place of the parameter file's")
    plants.add_arguments(parser)
    add("--csv", metavar="FILE", type=Path, help="write a row for each tick")
    add("--report", metavar="FILE.html", type=Path, help="write a report that opens in a browser, offline")
    add("--record", metavar="FOLDER", type=Path, help="record every input, for `replay`")
    add("--json", action="store_true", help="print the figures as one JSON object")


def chosen_config(args: argparse.Namespace) -> Config:
    return load_config(find_config(DEFAULT_ROBOT if args.config is None else args.config), args.tree)


@contextlib.contextmanager
def open_session(
    args: argparse.Namespace,
    config: Config,
    title: str,
    seconds: float,
    inputs: Iterable[Path],
    scenario: Scenario | None = None,
) -> Iterator[Session]:
    """The CSV file and the report appear only if all goes well. `seconds` is the progress bar's length."""
    with noting_reads() as more_inputs:
        new_plant = plants.chosen(args, config, scenario)
    check_outputs((args.record, args.csv, args.report), (*inputs, *more_inputs, args.urdf))
    with contextlib.ExitStack() as stack:
        session = Session(args, config, new_plant, stack.enter_context(progress_bar(seconds)))
        if args.report:
            session.report, report_draft = Report(title), stack.enter_context(replacing(args.report))
        with contextlib.ExitStack() as table_stack:
            if args.csv:
                draft = table_stack.enter_context(replacing(args.csv))
                file = table_stack.enter_context(draft.open("w", encoding="utf-8", newline=""))
                session.table = TickTable(file, config)
            yield session
        if session.report:
            session.report.write(report_draft)


class Session:
    """Runs on one robot, whose ticks all go to the same outputs."""

    def __init__(self, args: argparse.Namespace, config: Config, new_plant: Callable[[], Plant], bar: Any) -> None:
        self.table: TickTable | None = None
        self.report: Report | None = None
        self.track: Track | None = None
        """The present run in the report."""
        self._args, self._config, self._plant, self._bar = args, config, new_plant, bar

    @contextlib.contextmanager
    def run(self, name: str) -> Iterator[Runner]:
        """A runner with a new executive and a new plant."""
        with contextlib.closing(self._plant()) as plant, self._executive(name) as executive:
            runner = Runner(executive, plant)
            runner.observers += self._observers(name, executive, runner)
            yield runner

    @contextlib.contextmanager
    def _executive(self, name: str) -> Iterator[Executive]:
        if not self._args.record:
            yield Executive(self._config)
            return
        with Recorder(self._config, self._args.record, name=name) as recorder:
            yield recorder
        if recorder.problem:
            print(recorder.problem, file=sys.stderr)

    def _observers(self, name: str, executive: Executive, runner: Runner) -> Iterator[Callable[[Tick], None]]:
        step = 1 / self._config.rate
        if not self._bar.disable:
            yield lambda _: self._bar.update(min(step, max(0.0, self._bar.total - self._bar.n - step)))
        if self.table:
            yield functools.partial(self.table.add, name)
        if self.report:
            self.track = self.report.track(self._config, name)
            yield Reporter(self.track, executive, runner).add
