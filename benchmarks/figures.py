"""The figures that the motion's heuristics are there to improve. Less is better in each.

test/motion/test_figures.py pins them, and benchmarks/ablation.py shows which heuristic buys which.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from random import Random

import numpy as np

from benchmarks.random_robots import random_twist
from benchmarks.workloads import CABLED, CARRIER, MESSAGE_TICKS, SETTLED, sprinter, streams
from swerve_executive import Config, Executive, JointSample, Output, Twist

ROBOTS = {"sprinter": sprinter(), "carrier": CARRIER, "cabled": CABLED}
STEPS, STREAM_SECONDS, LONGEST_STEP = 30, 15, 600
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


def step_figures(config: Config) -> Figures:
    """Random held commands: the mean and the longest s to settle, and the most metres driven out of their plane."""
    rng, robot, start = Random(2), IdealRobot(config), (0.0, 0.0, 0.0)
    seconds, strays = [], []
    for _ in range(STEPS):
        goal = robot.point(twist := random_twist(rng, config))
        driven = [robot.point(robot.tick(twist).twist)]
        while math.dist(driven[-1], goal) > SETTLED and len(driven) < LONGEST_STEP:
            driven.append(robot.point(robot.tick(twist).twist))
        for _ in range(30):
            robot.tick(twist)
        plane, points = np.array([start, goal]), np.array(driven)
        strays.append(np.linalg.norm(points - points @ np.linalg.pinv(plane, 1e-6) @ plane, axis=1).sum() / config.rate)
        seconds.append(len(driven) / config.rate)
        start = goal
    return {"mean step": float(np.mean(seconds)), "longest step": max(seconds), "stray": float(max(strays))}


def stream_figures(config: Config) -> Figures:
    """For each stream, the mean miss over the mean command."""
    figures = {}
    for name, twists in streams(config, STREAM_SECONDS).items():
        robot, missed, asked = IdealRobot(config), 0.0, 0.0
        for twist in twists:
            for tick in range(MESSAGE_TICKS):
                missed += math.dist(robot.point(robot.tick(None if tick else twist).twist), robot.point(twist))
                asked += math.hypot(*robot.point(twist))
        figures[name] = missed / asked
    return figures


SUITES: dict[str, Callable[[], Figures]] = {
    f"{name}, {kind}": functools.partial(measure, config)
    for name, config in ROBOTS.items()
    for kind, measure in (("steps", step_figures), ("streams", stream_figures))
}
