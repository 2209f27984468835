"""The executive beside WPILib and PathPlannerLib, on the same commands: `python -m benchmarks.motion`.

It prints the tables of docs/benchmark.md. The controllers take turns, so that a busy machine slows all alike.
"""

from __future__ import annotations

import cmath
import itertools
import math
import statistics
import time
from collections.abc import Callable, Sequence
from random import Random
from typing import Any

from benchmarks.peers import PathPlanner, WPILib
from benchmarks.random_robots import random_twist
from swerve_executive import Config, Executive, Twist, load_config
from swerve_executive.files.bundled import bundled
from swerve_executive.model.config import build_config
from swerve_executive.simulation.plant import JointPlant
from swerve_executive.simulation.runner import Runner

STEPS, STREAM_SECONDS, MESSAGE_TICKS, SETTLED = 100, 30, 5, 0.005
CARRIER = load_config(bundled("config") / "swerve.yaml")


def sprinter(count: int = 4) -> Config:
    """Modules on a circle, with only the limits that the peers know."""
    limits = {"steering.max_rate": 9.0, "wheel.radius": 0.05, "wheel.max_speed": 4.0, "wheel.max_acceleration": 7.0}
    parameters: dict[str, Any] = {"modules": [f"m{i}" for i in range(count)], **limits}
    for i in range(count):
        place = cmath.rect(0.4, math.tau * (i + 0.5) / count)
        module = {"x": place.real, "y": place.imag, "steering_joint": f"s{i}", "wheel_joint": f"w{i}"}
        parameters.update({f"module.m{i}.{key}": value for key, value in module.items()})
    return build_config(parameters, CARRIER.tree)


def streams(top_speed: float) -> dict[str, list[Twist]]:
    """Messages at 20 Hz, for a robot of this speed whose modules are 0.4 m out."""
    rng, times = Random(1), [i / 20 for i in range(STREAM_SECONDS * 20)]

    def made(shares: Callable[[float], tuple[float, float, float]], noise: float = 0.0) -> list[Twist]:
        rows = ([top_speed * (share + rng.gauss(0, noise)) for share in shares(t)] for t in times)
        return [Twist(vx, vy, wz / 0.4) for vx, vy, wz in rows]

    def waves(t: float, gain: float) -> tuple[float, float, float]:
        return gain * math.sin(0.9 * t), gain * math.sin(0.6 * t + 1), 0.7 * gain * math.sin(1.3 * t + 2)

    keys = [(rng.randint(-1, 1) / 3, rng.randint(-1, 1) / 3, rng.randint(-1, 1) / 4) for _ in range(STREAM_SECONDS)]
    return {
        "a noisy planner": made(lambda t: (0.5, 0.15 * math.sin(0.5 * t), 0.15 * math.sin(0.8 * t)), 0.012),
        "a joystick": made(lambda t: waves(t, 0.4)),
        "spinning on the way": made(lambda t: (0.4 * math.cos(2 * t), -0.4 * math.sin(2 * t), 0.25)),
        "docking": made(lambda t: waves(t / 2, 0.04), 0.003),
        "a keyboard": made(lambda t: keys[int(t / 1.5)]),
    }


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


def follow_streams(entrants: Sequence[Entrant]) -> None:
    messages = [streams(e.config.modules[0].wheel.max_speed * (0.75 if e.config is CARRIER else 1)) for e in entrants]
    for name in messages[0]:
        runners = [entrant.start() for entrant in entrants]
        for start in range(0, len(messages[0][name]), 10):
            for runner, own in zip(runners, messages):
                for twist, tick in itertools.product(own[name][start : start + 10], range(MESSAGE_TICKS)):
                    runner.tick(None if tick else twist)
        for entrant, runner in zip(entrants, runners):
            entrant.errors[name] = runner.metrics.tracking_error
            entrant.costs += runner.executive.costs


def table(head: Sequence[str], rows: dict[str, Sequence[str]]) -> None:
    for cells in (head, ["---"] * len(head), *([name, *row] for name, row in rows.items())):
        print(f"| {' | '.join(cells)} |")
    print()


def main() -> None:
    robot, rng = sprinter(), Random(1)
    rivals = [Entrant(factory, robot) for factory in (Executive, WPILib, PathPlanner)]
    others = [Entrant(Executive, sprinter(16)), Entrant(Executive, CARRIER)]
    twists = [random_twist(rng, robot) for _ in range(STEPS)]
    times = [entrant.settle_times(twists) for entrant in rivals]
    follow_streams(rivals + others)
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
    peer, costs = statistics.mean(rivals[2].costs), {}
    names = (
        "swerve_executive",
        "WPILib",
        "PathPlannerLib",
        "swerve_executive, 16 modules",
        "swerve_executive, every limit",
    )
    for name, entrant in zip(names, rivals + others):
        mean, slow = statistics.mean(entrant.costs), statistics.quantiles(entrant.costs, n=100)[-1]
        costs[name] = [f"{mean * 1e6:.0f}", f"{mean / peer:.2f}", f"{slow / peer:.1f}"]
    table(["", "Mean, µs", "Mean ÷ PathPlannerLib's mean", "99th percentile ÷ that mean"], costs)


if __name__ == "__main__":
    main()
