"""Keeps a run's ticks, and gives the share of the tipping limit and of the grip limit that each took."""

import numpy as np

from swerve_executive.simulation.forces import force_shares

G = 9.80665


class Watched:
    """An observer of a `Runner`'s ticks."""

    def __init__(self, config):
        self.config, self.ticks = config, []

    def __call__(self, tick):
        self.ticks.append(tick)

    def shares(self, start=0, config=None):
        """From that tick on."""
        outputs = [tick.output for tick in self.ticks[max(start - 1, 0) :]]
        return force_shares(
            config or self.config,
            np.array([(o.twist.vx, o.twist.vy, o.twist.wz) for o in outputs]),
            np.array([o.steering_positions for o in outputs]),
            np.array([(o.odometry.pose.roll, o.odometry.pose.pitch) for o in outputs]),
        )

    def worst(self, start=0, config=None):
        return tuple(float(each.max()) for each in self.shares(start, config))
