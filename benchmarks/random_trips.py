"""Random tasks on random robots: `python -m benchmarks.random_trips --count 300`.

A trip fails on a broken limit, scrub, a fault, leaving the line, a second try at the goal, motion after the end, or
a task that fails once the robot has moved.
"""

from __future__ import annotations

import argparse
import cmath
import math
import sys
from random import Random

import numpy as np

from benchmarks.random_robots import random_robot
from benchmarks.trips import Trip, end_of, traced
from swerve_executive import FollowPath, GoTo, Pose, Task
from swerve_executive.motion.path.space import PathSpace
from swerve_executive.motion.robot import RobotModel
from swerve_executive.simulation.plant import IDEAL, LAGGING, JointPlant

MAX_SCRUB = 0.005  # m/s


def random_task(rng: Random, holonomic: bool) -> GoTo | FollowPath:
    """A pose, a smooth path or a few corners, from the origin."""
    kind, size = rng.random(), rng.choice([0.05, 0.4, 1.5])
    speed, facing = rng.choice([math.inf, math.inf, 0.4]), rng.random() < 0.15

    def pose(reach: float) -> Pose:
        point = cmath.rect(reach * rng.uniform(0.5, 1.0), rng.uniform(-math.pi, math.pi))
        return Pose(point.real, point.imag, rng.choice([0.0, 0.1, 3.0]) * rng.uniform(-1, 1))

    if kind < 0.4:
        return GoTo(pose(size), speed=speed, face_travel=facing)
    if kind < 0.55:
        return FollowPath([pose(1.0) for _ in range(3)], speed=speed, face_travel=facing or not holonomic)
    length, wave, phase = rng.uniform(1.0, 3.0), rng.uniform(2.0, 6.0), rng.uniform(0.0, math.tau)
    height, ahead = rng.uniform(0.0, 1.2) * (length / wave) ** 2, not holonomic or rng.random() < 0.5
    poses = traced(lambda s: length * s + 1j * height * np.sin(wave * s + phase), rng.choice([25, 60, 400]), ahead)
    gear, spin = rng.choice([1, 1, -1]), rng.uniform(-3.0, 3.0) * (not ahead) / len(poses)
    poses = [Pose(p.x * gear, p.y * gear, p.yaw + spin * i) for i, p in enumerate(poses)]
    return FollowPath(poses, speed=speed, face_travel=facing and gear > 0)


def start(seed: int) -> tuple[Trip, GoTo | FollowPath]:
    rng = Random(seed)
    config = random_robot(rng)
    starts = {module.steering_joint: rng.uniform(-2, 2) for module in config.modules}
    steering = [starts[m.steering_joint] * min(1, m.steering.max_angle / 2.01) * m.steers for m in config.modules]
    plant = JointPlant(config, rng.choice([IDEAL, LAGGING]), steering)
    return Trip(config, plant), random_task(rng, all(module.steers for module in config.modules))


def trouble(seed: int) -> str:
    """What went wrong on one trip; "" if nothing did."""
    trip, task = start(seed)
    trip.finish(task, patience=90.0)
    output, vehicle, runner = trip.output, PathSpace(RobotModel(trip.config)), trip.runner
    if runner.limits.broken or runner.metrics.scrub > MAX_SCRUB or runner.metrics.faults:
        return f"broke {runner.limits.broken}, scrub {runner.metrics.scrub:.4f} m/s, faults {runner.metrics.faults}"
    if output.task is not Task.DONE:
        refused = output.task is Task.FAILED and not trip.moved and vehicle.has_gaps
        return "" if refused else f"{output.task}: {output.reason}"
    if setback := next((t.output.reason for t in trip.ticks if t.output.reason.startswith("the robot")), ""):
        return setback
    poses = [end_of(task)] if isinstance(task, GoTo) else task.poses
    swing = 2 * abs(vehicle.origin)  # a fixed axle keeps to the line, and the base swings round it
    if (stray := trip.stray(poses)) > task.path_tolerance + swing:
        return f"strayed {stray:.3f} m"
    last = runner.hold(None, 0.3).output
    still = last.steering_positions == output.steering_positions and not any(last.wheel_velocities)
    return "" if still else "moved after the end"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0, help="the first trip's")
    args = parser.parse_args()
    failures = 0
    for seed in range(args.seed, args.seed + args.count):
        if found := trouble(seed):
            failures += 1
            print(f"seed {seed}: {found}", flush=True)
    print(f"{args.count} trips: {failures} failures")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
