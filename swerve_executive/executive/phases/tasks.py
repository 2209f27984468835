"""Run a task: follow the plan for a `GoTo` or a `FollowPath`, which says when to steer, to roll and to halt."""

from __future__ import annotations

import math

from py_trees.common import Status

from swerve_executive.executive.phases.base import Stateless
from swerve_executive.model.output import Phase, Task
from swerve_executive.model.values import Twist
from swerve_executive.motion.chassis.requests import Brake, Steer, StepTo
from swerve_executive.motion.core.setpoint import Alignment
from swerve_executive.motion.core.vector import dot, length, scaled, unit
from swerve_executive.motion.paths import Point
from swerve_executive.motion.reference.goal import is_spin


class RunTask(Stateless):
    """Drive to a pose, or along a path. Fails under any other command, and once the task has ended."""

    def update(self) -> Status:
        situation, errand = self._situation, self._situation.errand
        if situation.order.task is None or errand.status is not Task.RUNNING:
            return self.answer(False)
        if situation.decision or situation.asked:
            return Status.RUNNING
        move = errand.move(situation.sense, situation.at_rest)
        if isinstance(move, Point):
            return self._align(move)
        if isinstance(move, Twist) and (direction := situation.sense.motion.now.direction):
            twist = situation.chassis.drivable(situation.chassis.vector(move))
            if size := math.copysign(length(twist), dot(twist, direction)):
                situation.goal = situation.goal._replace(twist=twist)
                phase = Phase.ROTATE if is_spin(situation.chassis, twist) else Phase.DRIVE
                return self.run(phase, StepTo(size, scaled(twist, 1 / size)), errand.reason)
        reason = errand.reason if errand.status is Task.RUNNING else ""
        return self.run(Phase.IDLE if situation.at_rest else Phase.STOP, Brake(), reason)

    def _align(self, point: Point) -> Status:
        situation, chassis = self._situation, self._situation.chassis
        if situation.sense.coasting:
            return self.run(Phase.ALIGN, Brake(), "waiting for the wheels to stop")
        alignment = Alignment(point.headings, unit(chassis.drivable(chassis.vector(point.twist))))
        return self.run(Phase.ALIGN, Steer(alignment), situation.errand.reason or situation.why_wait(alignment))
