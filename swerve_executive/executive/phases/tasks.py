"""Run a task: follow the plan for a `GoTo` or a `FollowPath`, which says when to steer, to roll and to halt."""

from __future__ import annotations

import math

from py_trees.common import Status

from swerve_executive.executive.phases.base import Stateless
from swerve_executive.model.output import Phase, Task
from swerve_executive.model.values import Twist
from swerve_executive.motion.goal import is_spin
from swerve_executive.motion.path import Point
from swerve_executive.motion.requests import Brake, Steer, StepTo
from swerve_executive.motion.setpoint import Alignment
from swerve_executive.motion.vector import dot, length, scaled, unit


class RunTask(Stateless):
    """Drive to a pose, or along a path. Fails under any other command, and once the task has ended."""

    def update(self) -> Status:
        context, errand = self._context, self._context.errand
        if context.order.task is None or errand.status is not Task.RUNNING:
            return self.answer(False)
        if context.decision or context.asked:
            return Status.RUNNING
        move = errand.move(context.sense, context.at_rest)
        if isinstance(move, Point):
            return self._align(move)
        if isinstance(move, Twist) and (direction := context.sense.motion.now.direction):
            twist = context.robot.drivable(context.robot.vector(move))
            if size := math.copysign(length(twist), dot(twist, direction)):
                context.goal = context.goal._replace(twist=twist)
                phase = Phase.ROTATE if is_spin(context.robot, twist) else Phase.DRIVE
                return self.run(phase, StepTo(size, scaled(twist, 1 / size)), errand.reason)
        reason = errand.reason if errand.status is Task.RUNNING else ""
        return self.run(Phase.IDLE if context.at_rest else Phase.STOP, Brake(), reason)

    def _align(self, point: Point) -> Status:
        context, robot = self._context, self._context.robot
        if context.sense.coasting:
            return self.run(Phase.ALIGN, Brake(), "waiting for the wheels to stop")
        alignment = Alignment(point.headings, unit(robot.drivable(robot.vector(point.twist))))
        return self.run(Phase.ALIGN, Steer(alignment), context.errand.reason or context.why_wait(alignment))
