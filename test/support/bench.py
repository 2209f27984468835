"""An executive on a plant, with every tick kept."""

import dataclasses
import math

from support.odometry import FOUR, robot

from swerve_executive import Executive, Twist, load_config
from swerve_executive.files.config import find_config
from swerve_executive.files.trees import load_tree
from swerve_executive.simulation.plant import IDEAL, JointPlant
from swerve_executive.simulation.runner import Runner

SMOOTH = {
    "steering__max_acceleration": 25.0,
    "body__max_linear_acceleration": 1.5,
    "body__max_linear_jerk": 10.0,
    "body__max_angular_acceleration": 3.0,
    "body__max_angular_jerk": 20.0,
}

CARRIER = {name: {"x": x, "y": y} for name, x, y in zip("abcd", (0.35, 0.35, -0.35, -0.35), (0.25, -0.25) * 2)}
"""Modules further out than `FOUR`'s."""


def stops(degrees):
    return {"steering__min_angle": -math.radians(degrees), "steering__max_angle": math.radians(degrees)}


def config_of(modules=FOUR, tree="default", smooth=True, **changes):
    """Four modules at (±0.24, ±0.18), radius 0.09; steering 4 rad/s; wheels 1.5 m/s and 2 m/s²; 100 Hz."""
    config = robot(modules, **{**(SMOOTH if smooth else {}), **changes})
    return dataclasses.replace(config, tree=load_tree(tree))


class Bench:
    """`read` may alter each joint sample on its way to the executive; `plant` makes the plant from the config.

    `root` is a py_trees tree.
    """

    def __init__(self, *args, steering=None, response=IDEAL, read=None, plant=None, config=None, root=None, **changes):
        self.config, self.ticks = config or config_of(*args, **changes), []
        self.executive = Executive(self.config, root)
        self.plant = (plant or JointPlant)(self.config, response, steering)
        self.runner = Runner(self.executive, self.plant, [self.ticks.append])
        if read:
            sample = self.plant.sample
            self.plant.sample = lambda now: read(sample(now))

    @classmethod
    def of(cls, robot, **options):
        """A bundled robot, or a parameter file."""
        return cls(config=load_config(find_config(str(robot))), **options)

    @property
    def last(self):
        return self.ticks[-1].output

    def hold(self, command, seconds):
        """Repeat a command, a twist's three numbers, or silence. Returns those ticks."""
        start = len(self.ticks)
        self.runner.hold(Twist(*command) if isinstance(command, tuple) else command, seconds)
        return self.ticks[start:]

    def follow(self, twist_at, seconds, period=0.05):
        """Send a function of time, once a period."""
        start = len(self.ticks)
        for message in range(round(seconds / period)):
            self.runner.tick(Twist(*twist_at(message * period)))
            for _ in range(round(period * self.config.rate) - 1):
                self.runner.tick()
        return self.ticks[start:]

    def set(self, **conditions):
        self.runner.rig.conditions = dataclasses.replace(self.runner.rig.conditions, **conditions)

    def check(self):
        assert self.runner.limits.broken == {}
        assert self.runner.metrics.scrub < 0.001


def phases(ticks):
    found = []
    for tick in ticks:
        if tick.output.phase not in found[-1:]:
            found.append(str(tick.output.phase))
    return found


def rolls(tick):
    return any(tick.output.wheel_velocities)


def seconds_until(ticks, holds):
    return next(i + 1 for i, tick in enumerate(ticks) if holds(tick)) / 100


def numbers(twist):
    return twist.vx, twist.vy, twist.wz
