"""Check that `calibrate` never makes a robot worse, on random robots with random markers and poor drives.

python -m benchmarks.calibration.poor_drives [--count N] [--first SEED]

A poor drive has one to six random moves, a rough floor, a noisy truth on another clock, and sometimes the truth of
another drive. The robot is as drawn, nearly so, or badly built.
"""

from __future__ import annotations

import argparse
import collections
import contextlib
import math
from typing import NamedTuple

import numpy as np

from benchmarks.calibration.drives import (
    Rows,
    as_drive,
    bundled,
    joints_for,
    misbuilt,
    on_rough_floor,
    seen_at,
    stretched,
)
from swerve_executive import Pose, Twist
from swerve_executive.calibration.result import calibrate
from swerve_executive.kinematics import JointKinematics
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError

ROBOTS = ("swerve", "forklift", "swerve", "differential", "swerve", "car", "four_wheel_steering", "rover")
FRESH_MOVES, FRESH_SECONDS = 12, 20.0  # each move of the fresh drive is about 10 m


class Trial(NamedTuple):
    """One robot's errors (m) on a fresh drive. `after` is `before` if its drive was refused."""

    description: str
    before: float
    after: float
    refusal: str


def random_twist(config: Config, random: np.random.Generator) -> Twist:
    """Return a twist that the robot can follow: straight, an arc or a spin."""
    while True:
        bearing = random.uniform(-math.pi, math.pi) * all(module.steers for module in config.modules)
        speed, rate = [(0.5, 0.0), (0.5, random.uniform(-0.5, 0.5)), (0.0, 0.8)][random.choice(3, p=[0.4, 0.45, 0.15])]
        twist = Twist(speed * math.cos(bearing), speed * math.sin(bearing), rate)
        with contextlib.suppress(InputError):
            JointKinematics(config).inverse(twist, [0.0] * len(config.modules))
            return twist


def fresh_error(config: Config, real: Config, moves: list[Rows]) -> float:
    """Return the RMS distance between where the wheels are and where `config` believes them to be, over some moves."""
    squares, random = [], np.random.default_rng(0)
    lever_arm = max(math.hypot(module.x, module.y) for module in real.modules)
    for rows in moves:
        true, believed = (on_rough_floor(rows, robot, 0.0, random)["poses"] for robot in (real, config))
        squares.append(np.mean(np.sum(((true - believed) * [0, 1, 1, lever_arm]) ** 2, axis=1)))
    return math.sqrt(np.mean(squares))


def trial(seed: int) -> Trial:
    random, name = np.random.default_rng(seed), ROBOTS[seed % len(ROBOTS)]
    config, size = stretched(bundled(name, 20.0), random), float(random.choice([0.0, 0.1, 1.0]))
    real, truth = (
        misbuilt(config, random, size),
        str(random.choice(["mocap", "localiser", "gyro"], p=[0.5, 0.35, 0.15])),
    )
    marker = Pose(*(random.normal(0, [0.2, 0.1, 0.05]) * random.choice([0.0, 0.2, 1.0])).tolist())
    moves = [(random_twist(config, random), random.uniform(1, 8)) for _ in range(random.integers(1, 7))]
    rows = true_rows = joints_for(config, moves)
    if mixed_up := random.random() < 0.15:
        true_rows = joints_for(config, [(random_twist(config, random), seconds) for _, seconds in moves])
    noise = math.exp(random.uniform(math.log(0.0005), math.log(0.01)))
    true_rows = seen_at(on_rough_floor(true_rows, real, noise, random), marker)
    true_rows["poses"][:, 0] += random.uniform(-0.3, 0.3)
    drive = as_drive(true_rows | rows, truth, random)
    fresh = [joints_for(config, [(random_twist(config, random), FRESH_SECONDS)]) for _ in range(FRESH_MOVES)]
    description = f"{name}, errors ×{size:g}, {len(moves)} moves, {truth}" + " of another drive" * mixed_up
    before = fresh_error(config, real, fresh)
    try:
        calibrated = config.with_parameters(calibrate(config, [drive]).changes)
    except InputError as error:
        return Trial(description, before, before, str(error))
    return Trial(description, before, fresh_error(calibrated, real, fresh), "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    args, outcomes = parser.parse_args(), collections.Counter[str]()
    for seed in range(args.first, args.first + args.count):
        description, before, after, refusal = trial(seed)
        outcome = "refused" if refusal else "unchanged" if after == before else "better" if after < before else "worse"
        outcomes[outcome] += 1
        print(f"{seed}: {description}: {outcome}, {refusal[:90] or f'{before:.3f} m → {after:.3f} m'}", flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in outcomes.most_common()))


if __name__ == "__main__":
    main()
