"""The figures that the motion's heuristics are there to improve. Less is better in each.

test/motion/test_figures.py pins them, and benchmarks/ablation.py shows which heuristic buys which.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Sequence
from random import Random

import numpy as np

from benchmarks.random_robots import random_twist
from benchmarks.workloads import CABLED, CARRIER, MESSAGE_TICKS, SETTLED, sprinter, streams
from swerve_executive import Config, Executive, JointSample, Output, Phase, Twist

ROBOTS = {"sprinter": sprinter(), "carrier": CARRIER, "cabled": CABLED}
STEPS, STREAM_SECONDS, LONGEST_STEP = 30, 15, 600
AWKWARD = {
    "sprinter": (Twist(-1.43, 0.513, 0.013), Twist(1.202, 0.674, 2.775)),
    "cabled": (Twist(-0.302, 0.319, -1.763), Twist(0.005, 0.093, 0.033)),
}
"""Steps that are too rare for a random sample: a wheel that barely may reverse, and a route that is timed too short."""
Figures = dict[str, float]


class IdealRobot:
    """Its joints are where they were last sent."""

    def __init__(self, config: Config) -> None:
        self.executive, self.ticks = Executive(config), 0
        self.steering = self.wheels = (0.0,) * len(config.modules)
        self.reach = math.sqrt(np.mean([m.x**2 + m.y**2 for m in config.modules]))

    def tick(self, command: Twist | None) -> Output:
        now, self.ticks = self.ticks / self.executive.config.rate, self.ticks + 1
        if command is not None:
            self.executive.command(command, now)
        output = self.executive.tick(now, JointSample(now, self.steering, None, self.wheels))
        self.steering, self.wheels = output.steering_positions, output.wheel_velocities
        return output

    def point(self, twist: Twist) -> tuple[float, float, float]:
        """Distances between these are in m/s at the modules."""
        return twist.vx, twist.vy, twist.wz * self.reach


def step_figures(name: str) -> Figures:
    """Random held commands: the mean and the longest s to settle, and the most metres driven out of their plane."""
    rng, config = Random(2), ROBOTS[name]
    seconds, strays = zip(*settle(config, [random_twist(rng, config) for _ in range(STEPS)]))
    figures = {"mean step": float(np.mean(seconds)), "longest step": max(seconds), "stray": max(strays)}
    return figures | ({"awkward step": settle(config, AWKWARD[name])[-1][0]} if name in AWKWARD else {})


def settle(config: Config, twists: Sequence[Twist]) -> list[tuple[float, float]]:
    """Hold each twist in turn. Returns the time (s) that each took to settle, and the metres that it strayed."""
    robot, start, found = IdealRobot(config), (0.0, 0.0, 0.0), []
    for twist in twists:
        driven = []
        for _ in range(LONGEST_STEP):
            output = robot.tick(twist)
            assert output.phase is not Phase.FAULT, output.reason
            driven.append(robot.point(output.twist))
            if math.dist(driven[-1], goal := robot.point(output.goal)) <= SETTLED:
                break
        for _ in range(round(0.3 * config.rate)):
            robot.tick(twist)
        plane, points, start = np.array([start, goal]), np.array(driven), goal
        stray = np.linalg.norm(points - points @ np.linalg.pinv(plane, 1e-6) @ plane, axis=1).sum()
        found.append((len(driven) / config.rate, float(stray) / config.rate))
    return found


def stream_figures(robot_name: str) -> Figures:
    """For each stream, the mean miss over the mean command."""
    config, figures = ROBOTS[robot_name], {}
    for name, twists in streams(config, STREAM_SECONDS).items():
        robot, missed, asked = IdealRobot(config), 0.0, 0.0
        for twist in twists:
            for tick in range(MESSAGE_TICKS):
                missed += math.dist(robot.point(robot.tick(None if tick else twist).twist), robot.point(twist))
                asked += math.hypot(*robot.point(twist))
        figures[name] = missed / asked
    return figures


SUITES: dict[str, Callable[[], Figures]] = {
    f"{name}, {kind}": functools.partial(measure, name)
    for name in ROBOTS
    for kind, measure in (("steps", step_figures), ("streams", stream_figures))
}
