"""Between the executive and the tracker of `GoTo` and `FollowPath`."""

from __future__ import annotations

from swerve_executive.executive.sense import Sense
from swerve_executive.model.config import Config
from swerve_executive.model.output import Task
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.motion import paths
from swerve_executive.motion.chassis.chassis import Chassis
from swerve_executive.motion.limits.allowance import ForceAllowance


class Errand(paths.Tracker):
    def __init__(self, config: Config) -> None:
        super().__init__(config)
        self.can_run = True
        """Whether the tree has a phase for tasks."""
        self.last_tick = 0

    def configure(self, config: Config, chassis: Chassis) -> None:
        self._chassis = chassis
        self.use(config, ForceAllowance(chassis, chassis.forces) if chassis.forces else None)

    def hear(self, command: object, refusal: str = "") -> None:
        """Every command ends the task before it."""
        if not isinstance(command, GoTo | FollowPath):
            if self.status is not Task.NONE:
                self.end(Task.NONE)
        elif refusal or not self.can_run:
            self.end(Task.FAILED, refusal or "the tree has no phase for poses and paths; add RunTask to it")
        else:
            self.start(command)

    def move(self, sense: Sense, at_rest: bool) -> paths.Move:
        """Once a tick. After ticks in which the tree chose another phase, it plans again from where the robot is."""
        if sense.ticks != self.last_tick + 1:
            self.resume()
        self.last_tick, (before, now, _, _), twist = sense.ticks, sense.motion, self._chassis.twist
        facts = sense.odometry.pose, sense.fresh, twist(now.twist), twist(before.twist), now.headings, sense.measured
        return self.step(paths.Sense(*facts, at_rest, sense.pace * sense.trusted))
