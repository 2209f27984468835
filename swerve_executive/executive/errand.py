"""Between the executive and the tracker of `GoTo` and `FollowPath`."""

from __future__ import annotations

from swerve_executive.executive.robot_state import RobotState
from swerve_executive.model.config import Config
from swerve_executive.model.output import Task
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.motion import path as paths
from swerve_executive.motion.limits.allowance import ForceAllowance
from swerve_executive.motion.robot import RobotModel


class Errand(paths.Tracker):
    def __init__(self, config: Config) -> None:
        super().__init__(config)
        self.can_run = True
        """Whether the tree has a phase for tasks."""
        self.last_tick = 0

    def configure(self, config: Config, robot: RobotModel) -> None:
        self._robot = robot
        self.use(config, ForceAllowance(robot, robot.forces) if robot.forces else None)

    def hear(self, command: object, refusal: str = "") -> None:
        """Every command ends the task before it."""
        if not isinstance(command, GoTo | FollowPath):
            if self.status is not Task.NONE:
                self.end(Task.NONE)
        elif refusal or not self.can_run:
            self.end(Task.FAILED, refusal or "the tree has no phase for poses and paths; add RunTask to it")
        else:
            self.start(command)

    def move(self, sense: RobotState, at_rest: bool) -> paths.Move:
        """Once a tick. After ticks in which the tree chose another phase, it plans again from where the robot is."""
        if sense.ticks != self.last_tick + 1:
            self.resume()
        self.last_tick, (before, now, _, _), twist = sense.ticks, sense.motion, self._robot.twist
        facts = sense.odometry.pose, sense.fresh, twist(now.twist), twist(before.twist), now.headings, sense.measured
        return self.step(paths.Sense(*facts, at_rest, sense.pace * sense.trusted))
