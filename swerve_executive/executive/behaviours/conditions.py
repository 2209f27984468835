"""Questions that a tree asks. They succeed or fail at once, and request nothing."""

from __future__ import annotations

import math

from py_trees.common import Status

from swerve_executive.executive.behaviours.base import Leaf
from swerve_executive.model.output import Phase
from swerve_executive.model.parameter import Parameter
from swerve_executive.motion.vector import length


class HasGoal(Leaf):
    """There is a twist to drive."""

    def update(self) -> Status:
        return self.answer(self.situation.has_goal)


class RollingIsQuicker(Leaf):
    """Nothing stands against rolling on: stopping to steer is neither needed nor predicted to be quicker."""

    def update(self) -> Status:
        against = self.situation.why_stop
        return self.answer(not against, against and f"stop to steer: {against}")


class SteeringChangeBelow(Leaf):
    """No module has more than `angle` to turn on the way to the goal."""

    OPTIONS = {"angle": Parameter(float, 0.35, "The largest turn to make while rolling.", "rad", low=0.0, high=7.0)}
    HYSTERESIS = 0.5
    """Once the robot is stopping, the change must fall to this share of `angle` before it rolls on."""

    def update(self) -> Status:
        turn = self.situation.navigator.turn_left()
        allowed = self.options["angle"] * (self.HYSTERESIS if self.situation.last_phase is Phase.STOP else 1.0)
        return self.answer(turn <= allowed + 1e-9, f"{math.degrees(turn):.0f}° to steer")


class SpeedBelow(Leaf):
    """The modules' root mean square speed is under `speed`."""

    OPTIONS = {"speed": Parameter(float, 0.2, "The speed to stay under.", "m/s", low=0.0)}

    def update(self) -> Status:
        speed = length(self.situation.navigator.limiter.motion.now.twist)
        return self.answer(speed < self.options["speed"], f"{speed:.2f} m/s")
