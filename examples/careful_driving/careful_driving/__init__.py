"""Two behaviours that a tree file can name. Each fails unless it must stop the robot, so the tree goes on."""

from __future__ import annotations

import math

from py_trees.common import Status

from swerve_executive import Config, Twist
from swerve_executive.behaviours import Brake, PhaseBehaviour


class SlowNearPeople(PhaseBehaviour):
    """While the signal `person_near` is on, the robot keeps under `speed` m/s, on a path too."""

    def __init__(self, speed: float = 0.3) -> None:
        super().__init__()
        if not speed > 0.0:
            raise ValueError(f"speed is {speed}; give a positive number")
        self.speed = speed

    def update(self) -> Status:
        if self.view.signals.get("person_near", True):  # until the sensor has reported, assume the worst
            self.limit_speed(self.speed, "a person is near")
        return Status.FAILURE


class NoSteeringWhileLifted(PhaseBehaviour):
    """While the signal `lift_up` is on, the robot goes only where its wheels already point, forward or back."""

    def setup(self, config: Config, **_: object) -> None:
        self.modules = config.modules

    def update(self) -> Status:
        view = self.view
        if view.signals.get("lift_up") and (view.goal == Twist() or self._needs_steering()):
            return self.request(Brake(), "the lift is up, so the wheels must not steer")
        return Status.FAILURE

    def _needs_steering(self) -> bool:
        view = self.view
        for module, position in zip(self.modules, view.steering_positions):
            vx, vy = view.goal.vx - view.goal.wz * module.y, view.goal.vy + view.goal.wz * module.x
            heading = module.steering_zero + module.steering_sign * position
            if abs(vy * math.cos(heading) - vx * math.sin(heading)) > 1e-6:
                return True
        return False
