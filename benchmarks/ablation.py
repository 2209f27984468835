"""Switches each heuristic of the motion off in turn: `python -m benchmarks.ablation [NAME...]`.

For each it prints the figure that gets the most worse, and the one that gets the most better. One that buys nothing is
to be deleted. The governor, the lead and the noise gate serve closed loops, and their tests pin them.
"""

from __future__ import annotations

import math
import sys
from typing import Any
from unittest import mock

from benchmarks.figures import SUITES, Figures
from swerve_executive.motion import tuning

HELD, STREAM = tuning.HELD, tuning.STREAM
FOR_STREAMS: dict[str, dict[str, Any]] = {
    "predictors": {"PREDICTOR_GAINS": tuning.PREDICTOR_GAINS[:1]},
    "jumps pass unfiltered": {"JUMP_RATIO": 1e9},
    "no filter for a quick robot": {"FILTER_FADE": (-2.0, -1.0)},
    "riding an end stop": {"RIDE_SECONDS": 0.0},
    "finishing an alignment": {"NEARLY_DONE": 0.0},
    "reversing a wheel in a chase": {"STREAM": STREAM._replace(near_pole=1e-9)},
    "chasing rather than staging": {"CHASE_BIAS": 0.0},
    "cutting corners in a chase": {"CHASE_SLACK": 0.0},
    "overdrive": {"CHASE_OVERDRIVE": 1.0},
    "least lever": {"LEAST_LEVER": 0.01},
}
FOR_STEPS: dict[str, dict[str, Any]] = {
    "snapping to a pivot": {"PIVOT_SNAP": 0.0},
    "reversing a wheel": {"HELD": HELD._replace(near_pole=1e-9)},
    "steering round zero speed": {"EARLY_STRAY": 1e-12},
    "keeping a planned reversal": {"REVERSAL_HYSTERESIS": 1.0},
    "curved routes": {"BULGES": (0.0,)},
    "staging wins near ties": {"TIME_MARGIN": 1.0, "EASING_MARGIN": {False: 0.0, True: 0.0}},
    "cutting the corner at a pivot": {"CORNER_SLACK": 0.0},
    "leaving rest while steering": {"EXIT_STRAY": 0.0},
    "launching early": {"LAUNCH_SCRUB": 0.0},
}


def measure(kind: str) -> Figures:
    suites = {name: suite for name, suite in SUITES.items() if name.endswith(kind)}
    return {f"{name.split(',')[0]}: {key}": value for name, suite in suites.items() for key, value in suite().items()}


def main(chosen: list[str]) -> None:
    print("| Without | Worse | Better |\n|---|---|---|")
    for kind, heuristics in (("streams", FOR_STREAMS), ("steps", FOR_STEPS)):
        names = [name for name in heuristics if name in chosen or not chosen]
        usual = measure(kind) if names else {}
        for name in names:
            with mock.patch.multiple(tuning, **heuristics[name]):
                changes = sorted((_change(key, usual[key], value), key) for key, value in measure(kind).items())
            worse, better = (f"{key} {change:+.0%}" for change, key in (changes[-1], changes[0]))
            print(f"| {name} | {worse} | {better} |", flush=True)


def _change(key: str, usual: float, value: float) -> float:
    """A stray counts from the 0.01 m that a held command is allowed."""
    floor = 0.01 if key.endswith("stray") else -math.inf
    return max(value, floor) / max(usual, floor) - 1


if __name__ == "__main__":
    main(sys.argv[1:])
