"""Switch each heuristic of the velocity controller off in turn: `python -m benchmarks.ablation [--seed N] [NAME...]`.

Each runs on random robots with random commands, which nothing was tuned on. The table gives the change without the
heuristic: in the mean over all runs, and in the run that gets the most worse. A heuristic that buys nothing should be
deleted. The governor, the lead and the noise gate serve closed loops, so their own tests pin them instead.
"""

from __future__ import annotations

import argparse
import itertools
import math
import statistics
from collections.abc import Callable
from dataclasses import replace
from random import Random
from typing import Any
from unittest import mock

from benchmarks.figures import IdealRobot, settle
from benchmarks.random_robots import random_robot, random_stream, random_twist
from benchmarks.workloads import CARRIER
from swerve_executive import Config
from swerve_executive.motion import tuning

STEPS, STREAMS, MESSAGES = 12, 3, 80
ALLOWED_STRAY = 0.02  # m
Runs = list[tuple[float, float]]
"""For each run, its figure and its stray (m)."""

FOR_STREAMS: dict[str, dict[str, Any]] = {
    "predictors": {"PREDICTOR_GAINS": tuning.PREDICTOR_GAINS[:1]},
    "jumps pass unfiltered": {"JUMP_RATIO": 1e9},
    "no filter for a quick robot": {"FILTER_FADE": (-2.0, -1.0)},
    "dwelling at an end stop": {"END_STOP_DWELL": 0.0},
    "finishing an alignment": {"NEARLY_DONE": 0.0},
    "reversing a wheel in a chase": {"STREAM": tuning.STREAM._replace(max_reversal_ratio=1e-9)},
    "chasing rather than stopping": {"CHASE_BIAS": 0.0},
    "cutting corners in a chase": {"CHASE_SLACK": 1e-6},
    "asking for the whole of a near goal": {"NEAR_TICKS": 0.0},
    "overdrive": {"CHASE_OVERDRIVE": 1.0},
    "weighting the direction near rest": {"MIN_WEIGHTING_SPEED": 0.01},
}
FOR_STEPS: dict[str, dict[str, Any]] = {
    "snapping to a pivot": {"PIVOT_SNAP": 0.0},
    "reversing a wheel": {"HELD": tuning.HELD._replace(max_reversal_ratio=1e-9)},
    "steering around zero speed": {"REVERSAL_DEVIATION": 1e-12},
    "keeping a planned reversal": {"REVERSAL_HYSTERESIS": 1.0},
    "curved routes": {"BULGES": (0.0,)},
    "stopping wins near ties": {"TIME_MARGIN": 1.0, "SETTLING_MARGIN": {False: 0.0, True: 0.0}},
    "cutting the corner at a pivot": {"CORNER_SLACK": 1e-6},
    "leaving rest while steering": {"EXIT_DEVIATION": 0.0},
    "launching early": {"LAUNCH_SCRUB": 0.0},
}


def robots(seed: int, count: int) -> list[Config]:
    """Random robots that steer, with the default tree, at 50 Hz to keep the runs short."""
    configs = (random_robot(Random(f"{seed} {index}")) for index in itertools.count())
    steered = (config for config in configs if any(module.steers for module in config.modules))
    slowed = (config.with_parameters({"rate": 50.0}) for config in itertools.islice(steered, count))
    return [replace(config, tree=CARRIER.tree) for config in slowed]


def steps(config: Config, rng: Random) -> Runs:
    """The figure is the time (s) to settle at a held command."""
    return settle(config, [random_twist(rng, config) for _ in range(STEPS)])


def streams(config: Config, rng: Random) -> Runs:
    """The figure is the mean error over the mean command."""
    runs = []
    for _ in range(STREAMS):
        robot, missed, asked = IdealRobot(config), 0.0, 0.0
        for twist in itertools.islice(random_stream(rng, config), MESSAGES):
            for command in (twist, None, None):
                missed += math.dist(robot.point(robot.tick(command).twist), robot.point(twist))
                asked += math.hypot(*robot.point(twist))
        runs.append((missed / asked, 0.0))
    return runs


def measure(suite: Callable[[Config, Random], Runs], configs: list[Config], seed: int) -> Runs:
    return [run for index, config in enumerate(configs) for run in suite(config, Random(f"{seed} commands {index}"))]


def compare(usual: Runs, without: Runs) -> str:
    """The cells of one row of the table."""
    ratios = [changed / figure for (figure, _), (changed, _) in zip(usual, without)]
    strays = [sum(stray > ALLOWED_STRAY for _, stray in runs) for runs in (usual, without)]
    return f"{statistics.geometric_mean(ratios) - 1:+.1%} | {max(ratios) - 1:+.0%} | {strays[1] - strays[0]:+d}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the heuristics to switch off; default: all")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--robots", type=int, default=24)
    args = parser.parse_args()
    configs = robots(args.seed, args.robots)
    print(f"| Without | Mean | Worst run | Steps that stray over {ALLOWED_STRAY} m |\n|---|---|---|---|")
    for suite, heuristics in ((streams, FOR_STREAMS), (steps, FOR_STEPS)):
        names = [name for name in heuristics if name in args.names or not args.names]
        usual = measure(suite, configs, args.seed) if names else []
        for name in names:
            with mock.patch.multiple(tuning, **heuristics[name]):
                print(f"| {name} | {compare(usual, measure(suite, configs, args.seed))} |", flush=True)


if __name__ == "__main__":
    main()
