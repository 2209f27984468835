"""Counts false stops on a real laser log: `python -m benchmarks.obstacles.laser_log LOG.csv`.

The log has a row for each scan: t, the odometry's x, y and yaw, and the ranges of a lidar that covers the front 180°,
with 0 for no return. A simulated differential drive is given the log's speeds and its scans. The real robot drove on
throughout, so every stop is a false one.
"""

import argparse
import itertools
import math
from collections.abc import Callable
from pathlib import Path

import numpy as np

from swerve_executive import Executive, Twist
from swerve_executive.files.conditions import Conditions
from swerve_executive.files.config import find_config, load_config
from swerve_executive.model.output import Output
from swerve_executive.simulation.plant import LAGGING, JointPlant
from swerve_executive.simulation.runner import Runner
from swerve_executive.simulation.tick import Tick

WHEELCHAIR = {
    "rate": 50.0,
    "wheel.max_speed": 3.0,
    "wheel.max_acceleration": 2.0,
    "body.max_linear_speed": 2.5,
    "body.max_linear_acceleration": 1.2,
    "body.footprint": "[[0.4, 0.35], [-0.7, 0.35], [-0.7, -0.35], [0.4, -0.35]]",
    "obstacles.sources": ["scan"],
    "obstacles.timeout": 0.8,  # the log's scans are up to 0.65 s apart
}
"""The log gives neither the robot's size nor its limits, so these are assumed, with the lidar at the base's origin."""


def replay(log: Path, changes: dict[str, float]) -> list[Tick]:
    """Drive the log, with these changes to the parameters."""
    rows, ticks = np.loadtxt(log, delimiter=",", skiprows=1), []
    config = load_config(find_config("differential")).with_parameters(WHEELCHAIR | changes)
    runner = Runner(Executive(config), JointPlant(config, LAGGING), [ticks.append])
    runner.rig.conditions = Conditions(lidar=False)
    beams = np.exp(1j * np.linspace(-math.pi / 2, math.pi / 2, rows.shape[1] - 4))
    for (t, x, y, yaw, *ranges), (later, next_x, next_y, next_yaw, *_) in itertools.pairwise(rows.tolist()):
        points = (beams * ranges)[np.array(ranges) > 0.0]
        runner.call("see", "scan", points.view(float).reshape(-1, 2), runner.now, (-math.pi / 2, math.pi / 2))
        ahead = (next_x - x) * math.cos(yaw) + (next_y - y) * math.sin(yaw)
        runner.hold(Twist(ahead / (later - t), 0.0, (next_yaw - yaw) / (later - t)), later - runner.t)
    return ticks


def spells(ticks: list[Tick], holds: Callable[[Output], bool]) -> list[float]:
    """The seconds of each spell for which a condition holds. Those less than half a second apart are one."""
    times = np.array([tick.t for tick in ticks if holds(tick.output)])
    groups = np.split(times, np.flatnonzero(np.diff(times) > 0.5) + 1)
    return [group[-1] - group[0] + ticks[1].t for group in groups if len(group)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("log", type=Path)
    log = parser.parse_args().log
    for margin in (0.1, 0.3, 0.5):
        ticks = replay(log, {"obstacles.margin": margin})
        metres = sum(abs(tick.twist.vx) for tick in ticks) * ticks[1].t
        stops = spells(ticks, lambda output: output.reason.startswith("stopped for an obstacle"))
        slowed = spells(ticks, lambda output: output.limit.startswith("obstacles."))
        print(f"A margin of {margin} m, over {metres:.0f} m: {len(stops)} stops;", end=" ")
        print(f"slowed {len(slowed)} times, for {sum(slowed):.1f} of {ticks[-1].t:.0f} s")


if __name__ == "__main__":
    main()
