"""A long run that compresses as badly as a real one: a busy planner, and noise on every measurement."""

import math
import random

from swerve_executive.model.values import JointSample, Twist
from swerve_executive.report.track import Frame
from swerve_executive.simulation.plant import LAGGING, JointPlant

EPOCH = 1_790_000_000.0  # s: a clock such as a node has


def shift(executive, seconds, seed=1):
    """Drive for this long, and yield each tick's `Frame`."""
    config, rng = executive.config, random.Random(seed)
    plant, every = JointPlant(config, LAGGING), round(config.rate / 20)

    def noisy(values, sigma):
        return [value + rng.gauss(0, sigma) for value in values]

    for tick in range(round(seconds * config.rate)):
        t = tick / config.rate
        if tick % round(5 * config.rate) == 0:
            speed, heading, turn = rng.choice((0, 0.4, 0.8, 0.8)), rng.uniform(-3, 3), rng.uniform(-0.5, 0.5)
        now, command = EPOCH + t + rng.uniform(0, 0.1) / config.rate, None
        if tick % every == 0:
            angle = heading + 0.2 * math.sin(t)
            command = Twist(*noisy((speed * math.cos(angle), speed * math.sin(angle), speed * turn), 0.003 * speed))
            executive.command(command, now)
        true = plant.sample(now)
        steering, velocities = noisy(true.steering_positions, 0.002), noisy(true.wheel_velocities, 0.05)
        joints = JointSample(now, steering, true.wheel_positions, velocities)
        output = executive.tick(now, joints)
        yield Frame(now, output, joints, command, executive.tree_state, plant.pose)
        plant.step(output.steering_positions, output.wheel_velocities)
