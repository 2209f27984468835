"""The executive beside WPILib and PathPlannerLib, on the same commands: `python -m benchmarks.motion`.

It prints the tables of docs/benchmark.md, or with `--cost` only that of a tick's cost. The controllers take turns, so
that a busy machine slows all alike.
"""

from __future__ import annotations

import argparse
import itertools
import statistics
import time
from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import Any

from benchmarks.peers import PathPlanner, WPILib
from benchmarks.random_robots import random_twist
from benchmarks.trips import eight, slalom, square
from benchmarks.workloads import CABLED, CARRIER, MESSAGE_TICKS, SETTLED, sprinter, streams
from swerve_executive import Config, Executive, FollowPath, Task, Twist
from swerve_executive.simulation.plant import JointPlant
from swerve_executive.simulation.runner import Runner

STEPS, STREAM_SECONDS = 100, 30


class Timed:
    """A controller, and the CPU seconds of each of its ticks with any command before it."""

    def __init__(self, controller: Any) -> None:
        self.config, self._controller, self._spent = controller.config, controller, 0.0
        self.costs: list[float] = []

    def command(self, *arguments: Any) -> None:
        started = time.thread_time()
        self._controller.command(*arguments)
        self._spent += time.thread_time() - started

    def tick(self, *arguments: Any) -> Any:
        started = time.thread_time()
        output = self._controller.tick(*arguments)
        self.costs.append(self._spent + time.thread_time() - started)
        self._spent = 0.0
        return output


class Entrant:
    """One controller on one robot, and its figures."""

    def __init__(self, factory: Callable[[Config], Any], config: Config) -> None:
        self.factory, self.config = factory, config
        self.runners: list[Runner] = []
        self.errors: dict[str, float] = {}
        self.costs: list[float] = []

    def start(self) -> Runner:
        self.runners.append(Runner(Timed(self.factory(self.config)), JointPlant(self.config)))
        return self.runners[-1]

    def settle_times(self, twists: Sequence[Twist]) -> list[float]:
        runner, seconds = self.start(), []
        for twist in twists:
            late = [runner.metrics.size(runner.tick(twist).sent, twist) > SETTLED for _ in range(200)]
            seconds.append(max((i + 2 for i, off in enumerate(late) if off), default=1) / self.config.rate)
        return seconds

    def broken(self) -> str:
        worst: dict[str, float] = {}
        for name, factor in itertools.chain(*(runner.limits.broken.items() for runner in self.runners)):
            worst[name] = max(factor, worst.get(name, 0.0))
        return ", ".join(f"`{name}` × {factor:.1f}" for name, factor in worst.items()) or "none"


def follow_paths(entrant: Entrant) -> Iterator[None]:
    """Each step is one tick on a path. The planning counts, and so does the command."""
    for poses in itertools.cycle([slalom(), eight(), square()]):
        runner = entrant.start()
        output = runner.tick(FollowPath(poses)).output
        while output.task is Task.RUNNING:
            yield
            output = runner.tick().output
        assert output.task is Task.DONE, output.reason
        entrant.costs += runner.executive.costs


def follow_streams(entrants: Sequence[Entrant], on_paths: Iterator[None]) -> None:
    messages = [streams(entrant.config, STREAM_SECONDS) for entrant in entrants]
    for name in messages[0]:
        runners = [entrant.start() for entrant in entrants]
        for start in range(0, len(messages[0][name]), 10):
            for runner, own in zip(runners, messages):
                for twist, tick in itertools.product(own[name][start : start + 10], range(MESSAGE_TICKS)):
                    runner.tick(None if tick else twist)
            for _ in range(10 * MESSAGE_TICKS):
                next(on_paths)
        for entrant, runner in zip(entrants, runners):
            entrant.errors[name] = runner.metrics.tracking_error
            entrant.costs += runner.executive.costs


def table(head: Sequence[str], rows: dict[str, Sequence[str]]) -> None:
    for cells in (head, ["---"] * len(head), *([name, *row] for name, row in rows.items())):
        print(f"| {' | '.join(cells)} |")
    print()


def print_motion(rivals: Sequence[Entrant]) -> None:
    rng = Random(1)
    twists = [random_twist(rng, rivals[0].config) for _ in range(STEPS)]
    times = [entrant.settle_times(twists) for entrant in rivals]
    rows = {
        "Mean time to settle, s": [f"{statistics.mean(seconds):.3f}" for seconds in times],
        "Steps settled sooner than ours": [
            "",
            *(f"{sum(map(float.__lt__, t, times[0]))} of {STEPS}" for t in times[1:]),
        ],
        **{f"Error: {name}": [f"{e.errors[name]:.4f}" for e in rivals] for name in rivals[0].errors},
        "Peak scrub, m/s": [f"{max(runner.metrics.scrub for runner in e.runners):.4f}" for e in rivals],
        "Limits broken": [entrant.broken() for entrant in rivals],
    }
    table(["", "swerve_executive", "WPILib", "PathPlannerLib"], rows)


def print_costs(entrants: dict[str, Entrant]) -> None:
    peer, rows = statistics.mean(entrants["PathPlannerLib"].costs), {}
    for name, entrant in entrants.items():
        mean, slow = statistics.mean(entrant.costs), statistics.quantiles(entrant.costs, n=1000)[-1]
        rows[name] = [f"{mean * 1e6:.0f}", f"{mean / peer:.2f}", f"{slow * entrant.config.rate:.2f}"]
    table(["", "Mean, µs", "Mean ÷ PathPlannerLib's mean", "99.9th percentile ÷ the period"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cost", action="store_true", help="print only the table of a tick's cost")
    only_cost, robot = parser.parse_args().cost, sprinter()
    entrants = {
        "swerve_executive": Entrant(Executive, robot),
        "WPILib": Entrant(WPILib, robot),
        "PathPlannerLib": Entrant(PathPlanner, robot),
        "swerve_executive, 16 modules": Entrant(Executive, sprinter(16)),
        "swerve_executive, every limit": Entrant(Executive, CARRIER),
        "swerve_executive, every limit and end stops": Entrant(Executive, CABLED),
    }
    on_paths = Entrant(Executive, CARRIER)
    follow_streams(list(entrants.values()), follow_paths(on_paths))
    if not only_cost:
        print_motion(list(entrants.values())[:3])
    print_costs({**entrants, "swerve_executive, every limit, on paths": on_paths})


if __name__ == "__main__":
    main()
