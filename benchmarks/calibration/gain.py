"""The error of a 10 m drive of random robots, before and after calibration.

python -m benchmarks.calibration.gain [--count N] [--robot NAME] [--plant gazebo] [--truth mocap|localiser|gyro]
"""

from __future__ import annotations

import argparse
import contextlib
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from benchmarks.calibration.drives import POSES, as_drive, bundled, misbuilt, record, stretched
from swerve_executive import Executive, Twist
from swerve_executive.calibration.pattern import RATE, pattern
from swerve_executive.calibration.result import calibrate
from swerve_executive.model.config import Config
from swerve_executive.simulation.gazebo import GazeboPlant
from swerve_executive.testing import LAGGING, JointPlant

PLANTS: dict[str, Callable[[Config], Any]] = {"lagging": lambda real: JointPlant(real, LAGGING), "gazebo": GazeboPlant}


def ten_metres(config: Config, plant: Any, bearing: float) -> float:
    """How far the truth ends from the odometry, after 10 m in a straight line at 1 m/s."""
    twists = [Twist(math.cos(bearing), math.sin(bearing))] * round(10 * RATE) + [Twist()] * round(1.5 * RATE)
    with contextlib.closing(plant):
        rows = record(Executive(config), plant, twists)
    return float(np.hypot(*(rows["poses"][-1] - rows["odometry"][-1])[1:3]))


def trial(
    seed: int,
    drawn: Config,
    plant: str = "lagging",
    truths: Sequence[str] = ("mocap",),
    short: bool = False,
    twice: bool = False,
) -> list[float]:
    """The error in a random direction: as drawn, and then calibrated on one drive against each truth.

    A `short` drive is half of the pattern, in half of the space. With `twice`, the first result is calibrated again.
    """
    random, make = np.random.default_rng(seed), PLANTS[plant]
    config = stretched(drawn, random)
    real, bearing = misbuilt(config, random), random.uniform(-math.pi, math.pi) * all(m.steers for m in config.modules)

    def calibrated(start: Config, kinds: Sequence[str]) -> list[Config]:
        twists = pattern(start, 1.0 if short else 2.0)
        with contextlib.closing(make(real)) as robot:
            rows = record(Executive(start), robot, twists[: len(twists) // (1 + short)])
        return [start.with_parameters(calibrate(start, [as_drive(rows, kind, random)]).changes) for kind in kinds]

    configs = [config, *calibrated(config, truths)]
    configs += calibrated(configs[1], truths[:1]) if twice else []
    return [ten_metres(each, make(real), bearing) for each in configs]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=20)
    parser.add_argument("--first", type=int, default=0, help="the first robot's seed")
    parser.add_argument("--robot", default="swerve")
    parser.add_argument("--rate", type=float, default=50.0)
    parser.add_argument("--plant", choices=PLANTS, default="lagging")
    parser.add_argument("--truth", choices=(*POSES, "gyro"), nargs="+", default=["mocap"])
    parser.add_argument("--short", action="store_true", help="half of the pattern, in half of the space")
    parser.add_argument("--twice", action="store_true", help="drive again with the result, and calibrate that")
    args, errors = parser.parse_args(), []
    for seed in range(args.first, args.first + args.count):
        errors.append(trial(seed, bundled(args.robot, args.rate), args.plant, args.truth, args.short, args.twice))
        print(f"robot {seed}: {errors[-1][0]:.3f} m →", *(f"{error:.3f} m" for error in errors[-1][1:]), flush=True)
    before, *afters = np.array(errors).T
    for truth, after in zip([*args.truth, "twice"], afters):
        gains = f"median gain {np.median(before / after):.0f}×, least {np.min(before / after):.1f}×"
        print(f"{truth}: median {np.median(before):.3f} m → {np.median(after):.3f} m; {gains}")


if __name__ == "__main__":
    main()
