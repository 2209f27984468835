"""What obstacles add to the CPU time of a tick: `python -m benchmarks.obstacles.cost`.

Each drive is run once to note its inputs. Executives with and without a lidar are then given those inputs in turns of
0.2 s, so that a busy machine slows all of them alike. The time includes the calls of `see`.
"""

import math
import time
from collections.abc import Callable

import numpy as np

from swerve_executive import Executive, FollowPath, Pose, Twist
from swerve_executive.files.config import find_config, load_config
from swerve_executive.files.world import Lidar, Wall, box_walls
from swerve_executive.model.config import Config
from swerve_executive.simulation.lidar import scan, seen_from
from swerve_executive.simulation.plant import LAGGING, JointPlant
from swerve_executive.simulation.runner import Runner

FOOTPRINT = "[[0.45, 0.32], [-0.45, 0.32], [-0.45, -0.32], [0.45, -0.32]]"
POINTS, SECONDS, ROUNDS, TURN = (0, 720, 7200), 4.0, 3, 20
BEND = FollowPath([Pose(3 * math.sin(a), 3 - 3 * math.cos(a), a) for a in np.linspace(0.0, 1.5, 90).tolist()])
DRIVES = {
    "straight along an aisle, 0.15 m outside the margin": (box_walls(0j, 16.0, 1.14), lambda t: Twist(1.2, 0.0, 0.0)),
    "weaving through a hall": (box_walls(0j, 14.0, 6.0), lambda t: Twist(1.0, 0.3 * math.sin(2 * t), math.cos(3 * t))),
    "a path that bends between walls": (box_walls(1.5 + 2j, 5.0, 5.6), lambda t: None if t else BEND),
}


def inputs_of(config: Config, walls: list[Wall], command_at: Callable) -> list[tuple]:
    """For each tick: the time, the command, the joints, and the points for each size of scan if one is due."""
    runner, walls, ticks = Runner(Executive(config), JointPlant(config, LAGGING)), np.array(walls), []
    for number in range(round(SECONDS * config.rate)):
        tick, points = runner.tick(command_at(runner.t) if number % 5 == 0 else None), {}
        for count in POINTS[1:] * (number % 10 == 0):
            directions, ranges = scan(seen_from(tick.pose, walls), Lidar(beams=count))
            points[count] = (directions * ranges).view(float).reshape(-1, 2)
        ticks.append((tick.t, tick.command, tick.joints, points))
    return ticks


def seconds_a_tick(config: Config, ticks: list[tuple]) -> np.ndarray:
    """For each size of scan, the sum over the turns of each turn's least time."""
    guarded = config.with_parameters({"body.footprint": FOOTPRINT, "obstacles.sources": ["scan"]})
    times, outputs = np.zeros((ROUNDS, len(POINTS), len(ticks) // TURN)), {}
    for attempt in range(ROUNDS):
        executives = [Executive(guarded if count else config) for count in POINTS]
        for turn in range(times.shape[2]):
            for index, (count, executive) in enumerate(zip(POINTS, executives)):
                start = time.process_time()
                for now, command, joints, points in ticks[turn * TURN : (turn + 1) * TURN]:
                    if count in points:
                        executive.see("scan", points[count], now, (-math.pi, math.pi))
                    if command:
                        executive.command(command, now)
                    outputs[count] = executive.tick(now, joints)
                times[attempt, index, turn] = time.process_time() - start
            assert len({output.twist for output in outputs.values()}) == 1, "an obstacle has changed the drive"
    return times.min(0).sum(1) / len(ticks)


def main() -> None:
    config = load_config(find_config("swerve"))
    print("| Drive | Without | 720 points | 7,200 points |\n|---|---|---|---|")
    for name, (walls, command_at) in DRIVES.items():
        without, *others = seconds_a_tick(config, inputs_of(config, walls, command_at))
        print(f"| {name} | {without * 1e6:.0f} µs |", *(f"× {each / without:.2f} |" for each in others), flush=True)


if __name__ == "__main__":
    main()
