"""Judges joint commands with the simulation's arithmetic, which shares nothing with the safety filter's."""

from swerve_executive.simulation.limits import LimitCheck
from swerve_executive.simulation.rigid import fit, rates


class Judge:
    def __init__(self, config):
        self.config, self.steering = config, [0.0] * len(config.modules)
        self.limits = LimitCheck(config, self.steering)

    def add(self, steering, wheels):
        twist, _ = fit(self.config.modules, steering, rates(self.steering, steering, 1 / self.config.rate), wheels)
        self.limits.add(steering, wheels, twist)
        self.steering = steering

    def broken(self):
        return self.limits.broken
