"""How far real stops leave the predicted ones: `python -m benchmarks.obstacles.stops [--seed N] [--count N]`.

Random robots with ideal joints get a new random twist about once a second. At random moments, a copy of the safety
filter brakes to rest. Four points round the robot are followed along that stop, and along the predicted ways.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterator, Sequence
from random import Random

import numpy as np

from benchmarks.random_robots import random_robot, random_twist
from swerve_executive import Executive, Odometry
from swerve_executive.motion.obstacles.stop import Stop, predict_stop
from swerve_executive.motion.obstacles.sweep import way_along
from swerve_executive.motion.requests import Brake
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.safety.filter import SafetyFilter
from swerve_executive.motion.vector import Vector, scaled
from swerve_executive.simulation.plant import JointPlant
from swerve_executive.simulation.runner import Runner

STOPS_A_SECOND = 4
PIECES = 40
"""The pieces that each predicted arc is cut into."""


def tracks(robot: RobotModel, arcs: Sequence[Vector]) -> np.ndarray:
    """For each pose along the arcs, the places of four points that lie a little outside the modules."""
    way, points = way_along(robot, arcs), robot.centroid + 1.3 * robot.radius * np.array([1, 1j, -1, -1j])
    return np.array(way.positions)[:, None] + np.exp(1j * np.array(way.yaws))[:, None] * points


def deviation(brakes: SafetyFilter, stop: Stop) -> float:
    """Brake to rest. Return the furthest (m) that a point gets from the predicted ways, and from all between them."""
    robot, arcs = brakes.robot, []
    while not brakes.motion.is_stationary:
        brakes.step(Brake(), Odometry())
        arcs.append(scaled(brakes.motion.now.twist, 1 / robot.rate))
    ways = [tracks(robot, [scaled(arc, 1 / PIECES) for arc in way for _ in range(PIECES)]) for way in stop.arcs()]
    shared = min(map(len, ways))
    between = [share * ways[0][:shared] + (1 - share) * ways[-1][:shared] for share in np.linspace(0, 1, 12)]
    return float(abs(tracks(robot, arcs)[::-3, None] - np.concatenate([*ways, *between])).min(1).max())


def deviations(seed: int) -> Iterator[float]:
    """The `deviation` of each stop of one random robot."""
    rng = Random(seed)
    config = random_robot(rng).with_parameters({"rate": rng.choice([20.0, 50.0])})
    runner = Runner(executive := Executive(config), JointPlant(config))
    safety = executive._cycle.filter
    brakes = SafetyFilter(config, safety.motion)
    for _ in range(8):
        twist = random_twist(rng, config)
        for _ in range(round(rng.uniform(0.3, 2.0) * config.rate)):
            runner.tick(twist)
            if rng.random() <= STOPS_A_SECOND / config.rate and (stop := predict_stop(safety.robot, safety.motion)):
                brakes.motion = safety.motion
                yield deviation(brakes, stop)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seed", type=int, default=2000, help="the first robot's")
    parser.add_argument("--count", type=int, default=300, help="of the robots")
    options = parser.parse_args()
    found = np.array([each for seed in range(options.seed, options.seed + options.count) for each in deviations(seed)])
    shares = ", ".join(f"{(found > limit).mean():.2%} by over {limit} m" for limit in (0.02, 0.05, 0.1))
    print(f"Of {len(found)} stops, these deviate from the prediction: {shares}. The worst does by {found.max():.2f} m.")


if __name__ == "__main__":
    main()
