"""Poses and paths on lagging joints: `python -m benchmarks.paths [--table trips|lengths]`.

`trips` gives time and error, beside pursuit of a point ahead on the same executive. `lengths` gives the CPU time of a
tick and the size of the plan, from 100 poses to 10,000, as ratios within one run.
"""

from __future__ import annotations

import argparse
import cmath
import json
import math
import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from benchmarks.trips import Trip, eight, slalom, square
from swerve_executive import Config, Executive, FollowPath, Pose, Twist, load_config
from swerve_executive.files.config import find_config
from swerve_executive.simulation.plant import LAGGING, JointPlant

PATHS = {
    "dock, 0.5 m away": [Pose(), Pose(0.4, 0.3, 0.3)],
    "slalom, 6 m": slalom(),
    "figure of eight, 12 m": eight(),
    "square, 6 m": square(),
}
LOOK_AHEAD, GAIN = 0.4, 2.0  # m and 1/s: the pursuit's
SPACING = 0.05  # m between the poses of a long path
REPEATS = 5


def on_lagging_joints(config: Config) -> Trip:
    return Trip(config, JointPlant(config, LAGGING))


def pursue(trip: Trip, poses: Sequence[Pose]) -> float:
    """Twists toward a point ahead on the path, 20 a second, until the robot is within 2 mm of its end."""
    corners = np.array([(pose.x, pose.y, pose.yaw) for pose in poses])
    along = np.append(0.0, np.hypot(*np.diff(corners, axis=0).T[:2]).cumsum())
    x, y, yaw = (np.interp(np.linspace(0.0, along[-1], round(along[-1] / 0.005)), along, c) for c in corners.T)
    points, nearest, ahead = x + 1j * y, 0, round(LOOK_AHEAD / 0.005)
    while trip.runner.t < 120.0 and (nearest + ahead < len(points) or trip.miss(poses[-1])[0] > 0.002):
        pose = trip.output.odometry.pose
        nearest += int(abs(points[nearest : nearest + ahead] - complex(pose.x, pose.y)).argmin())
        aim = min(nearest + ahead, len(points) - 1)
        velocity = GAIN * (points[aim] - complex(pose.x, pose.y)) * cmath.rect(1.0, -pose.yaw)
        trip.runner.tick(Twist(velocity.real, velocity.imag, GAIN * (yaw[aim] - pose.yaw)))
        trip.runner.hold(None, 0.05 - 1 / trip.config.rate)
    return trip.runner.t


def trips(config: Config) -> None:
    print(
        "| Path | Time, s | Off the path, mm | Off the end, mm | Pursuit: time, s | off the path, mm |\n"
        + "|---" * 6
        + "|"
    )
    for name, poses in PATHS.items():
        ours, theirs = on_lagging_joints(config), on_lagging_joints(config)
        seconds, pursued = ours.finish(FollowPath(poses)), pursue(theirs, poses)
        errors = f"{ours.stray(poses) * 1e3:.0f} | {ours.miss(poses[-1])[0] * 1e3:.1f}"
        print(f"| {name} | {seconds:.1f} | {errors} | {pursued:.1f} | {theirs.stray(poses) * 1e3:.0f} |", flush=True)


def plan_size(executive: Executive) -> int:
    """The characters of a snapshot, but for the poses as they were given."""

    def without_poses(fields: dict[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in fields.items() if key != "rows"}

    return len(json.dumps(json.loads(json.dumps(executive.snapshot()), object_hook=without_poses)))


def timed(config: Config, count: int, seconds: float = 4.0) -> tuple[list[float], float, int]:
    """The CPU time of each tick and of the command, and the plan's size after a second."""
    executive, plant, ticks, size = Executive(config), JointPlant(config, LAGGING), [], 0
    task, start = FollowPath(slalom(count * SPACING, count)), time.thread_time()
    executive.command(task, 0.0)
    command = time.thread_time() - start
    for tick in range(round(seconds * config.rate)):
        sample, start = plant.sample(tick / config.rate), time.thread_time()
        output = executive.tick(tick / config.rate, sample)
        ticks.append(time.thread_time() - start)
        plant.follow(output)
        size = plan_size(executive) if tick == round(config.rate) else size
    return ticks, command, size


def lengths(config: Config) -> None:
    """Each tick counts with its least time over the repeats, which leaves out the machine's other work."""
    counts = (100, 1000, 10_000)
    runs = [[timed(config, count) for count in counts] for _ in range(REPEATS)]
    print("| Poses | Median tick | Longest tick | `command` | The plan's size |\n" + "|---" * 5 + "|")
    unit = size = math.nan
    for count, repeats in zip(counts, zip(*runs)):
        ticks, command = np.min([run[0] for run in repeats], axis=0), min(run[1] for run in repeats)
        if count == counts[0]:
            unit, size = float(np.median(ticks)), repeats[0][2]
        times = " | ".join(f"{value / unit:.1f}" for value in (np.median(ticks), ticks.max(), command))
        print(f"| {count:,} | {times} | {repeats[0][2] / size:.1f} |")
    print(f"A time of 1 is {unit * 1e3:.2f} ms, and a size of 1 is {size / 1e3:.0f} kB as JSON.")


def main() -> None:
    tables = {"trips": trips, "lengths": lengths}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--table", choices=list(tables), help="default: both")
    parser.add_argument("--config", default="swerve", help="a file, or a bundled robot's name")
    args = parser.parse_args()
    for name in [args.table] if args.table else tables:
        tables[name](load_config(find_config(args.config)))


if __name__ == "__main__":
    main()
