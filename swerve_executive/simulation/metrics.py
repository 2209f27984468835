"""Sums up a run's figures, such as scrub and limit use, without trusting what the executive says of its motion."""

from __future__ import annotations

import math
from dataclasses import dataclass

from swerve_executive.model.config import Config
from swerve_executive.model.output import Phase, State
from swerve_executive.model.values import Pose, Twist
from swerve_executive.simulation.rigid import Sizer, travel
from swerve_executive.simulation.tick import Tick


@dataclass(frozen=True)
class Fault:
    """When the executive faulted, and its reason."""

    t: float
    reason: str


class Metrics:
    """Peaks and sums over the ticks so far."""

    def __init__(self, config: Config) -> None:
        self.scrub = 0.0  # m/s, the peak
        self.distance = 0.0  # m that the base's origin really went
        self.path_error = 0.0  # m, the widest gap between the truth and the integral of the twist sent
        self.odometry_error = 0.0  # m, at the last tick
        self.faults: list[Fault] = []
        self.size = Sizer(config.modules)
        self._dt = 1 / config.rate
        self._axle = next((module.x for module in config.modules if not module.steers), None)
        self._missed = self._asked = 0.0
        self._planned = Pose()
        self._faulted = False

    @property
    def tracking_error(self) -> float:
        """The mean size of (twist driven − twist asked for), over the mean size asked for."""
        return self._missed / self._asked if self._asked else 0.0

    def judged(self, asked: Twist) -> Twist:
        """What the robot is held to. Fixed wheels ignore vy: theirs is whatever keeps the axle from sliding."""
        return asked if self._axle is None else Twist(asked.vx, -asked.wz * self._axle, asked.wz)

    def add(self, tick: Tick, level_pose: Pose, tracked: bool) -> None:
        """`level_pose` is the truth with any slope left out. Only a `tracked` tick counts for `tracking_error`."""
        self.scrub = max(self.scrub, tick.scrub)
        self.distance += math.hypot(tick.twist.vx, tick.twist.vy) * self._dt
        self.path_error = max(self.path_error, _gap(level_pose, self._planned))
        self._planned = travel(
            self._planned, tick.twist if tick.output.phase is Phase.DISABLED else tick.sent, self._dt
        )
        self.odometry_error = _gap(tick.pose, tick.output.odometry.pose)
        if tracked and tick.asked is not None and tick.output.phase is not Phase.DISABLED:
            asked = self.judged(tick.asked)
            self._missed += self.size(tick.twist, asked)
            self._asked += self.size(asked)
        faulted = tick.output.state is State.FAULT
        if faulted and not self._faulted:
            self.faults.append(Fault(tick.t, tick.output.reason))
        self._faulted = faulted


def _gap(one: Pose, other: Pose) -> float:
    return math.hypot(one.x - other.x, one.y - other.y, one.z - other.z)
