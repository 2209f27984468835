"""One task on one simulated robot, and the shapes of path that the benchmark and the tests drive."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from swerve_executive import Config, Executive, FollowPath, GoTo, Output, Pose, Task
from swerve_executive.model.commands import Command
from swerve_executive.simulation.plant import IDEAL, JointPlant, Plant
from swerve_executive.simulation.runner import Runner
from swerve_executive.simulation.tick import Tick


class Trip:
    """An executive on a plant, with every tick kept. By default the joints are ideal."""

    def __init__(self, config: Config, plant: Plant | None = None, executive: Executive | None = None) -> None:
        self.config, self.executive = config, executive or Executive(config)
        self.ticks: list[Tick] = []
        self.runner = Runner(self.executive, plant or JointPlant(config, IDEAL), [self.ticks.append])
        self.runner.tick()

    @property
    def output(self) -> Output:
        return self.ticks[-1].output

    @property
    def pose(self) -> Pose:
        """Where the robot really is."""
        return self.runner.rig.pose

    @property
    def moved(self) -> bool:
        """Whether any joint has been told to move."""
        first = self.ticks[0].output.steering_positions
        return any(any(t.output.wheel_velocities) or t.output.steering_positions != first for t in self.ticks)

    @property
    def halts(self) -> int:
        """On the way: the one at the end does not count."""
        rolls = [any(tick.output.wheel_velocities) for tick in self.ticks]
        return max(sum(now and not before for before, now in zip(rolls, rolls[1:])) - 1, 0)

    def finish(self, task: Command | None = None, patience: float = 120.0) -> float:
        """Send a task, or none, and run until it ends. Returns the seconds that this took."""
        start = self.runner.t
        self.runner.tick(task)
        while self.output.task is Task.RUNNING and self.runner.t - start < patience:
            self.runner.tick()
        return self.runner.t - start

    def miss(self, goal: Pose) -> tuple[float, float]:
        """m and rad."""
        pose = self.pose
        return math.hypot(pose.x - goal.x, pose.y - goal.y), abs(math.remainder(pose.yaw - goal.yaw, math.tau))

    def stray(self, poses: Sequence[Pose], reach: float = 0.0) -> float:
        """The widest gap, either way, between the track and the line from its start through the poses.

        A radian of yaw counts as `reach` metres.
        """
        track = [tick.pose for tick in self.ticks[:: max(round(self.config.rate / 50), 1)]] + [self.pose]
        lines = [np.array([(p.x, p.y, p.yaw * reach) for p in each]) for each in (track, [track[0], *poses])]
        return max(_furthest(*lines), _furthest(*lines[::-1]))


def end_of(task: GoTo | FollowPath) -> Pose:
    return task.pose if isinstance(task, GoTo) else task.poses[-1]


def traced(curve: Callable[[NDArray[np.float64]], NDArray[np.complex128]], count: int, ahead: bool) -> list[Pose]:
    """Poses on a curve over 0 to 1, moved to start at the origin; if `ahead`, along x and facing the way of travel."""
    shares = np.linspace(0.0, 1.0, count)
    points = curve(shares) - curve(shares[:1])
    yaws = np.unwrap(np.angle(curve(shares + 1e-6) - curve(shares - 1e-6))) * ahead
    points = points * np.exp(-1j * yaws[0])
    return list(map(Pose, points.real.tolist(), points.imag.tolist(), (yaws - yaws[0]).tolist()))


def eight(size: float = 1.0, count: int = 200) -> list[Pose]:
    """Four times `size` long and twice as wide, facing the way of travel."""
    return traced(lambda s: size * (2 * np.sin(math.tau * s) + 1j * np.sin(2 * math.tau * s)), count, True)


def slalom(length: float = 6.0, count: int = 120, ahead: bool = False) -> list[Pose]:
    """A wave each 3 m, 0.4 m wide."""
    return traced(lambda s: length * s - 0.2j * np.cos(math.tau * length / 3 * s), count, ahead)


def square(side: float = 1.5) -> list[Pose]:
    """Its corners alone, facing one way."""
    return [Pose(0.0, 0.0), Pose(side, 0.0), Pose(side, side), Pose(0.0, side), Pose(0.0, 0.0)]


def _furthest(points: NDArray[np.float64], line: NDArray[np.float64]) -> float:
    starts, edges, worst = line[:-1], np.diff(line, axis=0), 0.0
    squares = np.maximum((edges**2).sum(1), 1e-18)
    for point in points:
        shares = (((point - starts) * edges).sum(1) / squares).clip(0.0, 1.0)
        worst = max(worst, float(((point - starts - shares[:, None] * edges) ** 2).sum(1).min()))
    return math.sqrt(worst)
