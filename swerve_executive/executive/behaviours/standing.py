"""The phases that bring the robot to rest, and those that it spends there."""

from __future__ import annotations

import math

from py_trees.common import Status

from swerve_executive.executive.behaviours.base import Leaf
from swerve_executive.executive.situation import Brake, Steer
from swerve_executive.model.output import Phase
from swerve_executive.motion.staging import outruns


class Stop(Leaf):
    """Brake with the steering held. Succeeds at rest."""

    def update(self) -> Status:
        if self.situation.at_rest:
            return self.answer(True, "at rest")
        why = self.situation.has_goal and f"stopping to steer: {self.situation.why_stop or 'the tree asks for it'}"
        return self.request(Phase.STOP, Brake(), why or "")


class AlignModules(Leaf):
    """Turn every module to the goal's heading at rest. Succeeds once the measured angles agree; fails on the move."""

    def update(self) -> Status:
        situation, alignment, navigator = self.situation, self.situation.alignment, self.situation.navigator
        if not situation.at_rest:
            return self.answer(False, "not at rest")
        if alignment is None or situation.can_advance:
            return self.answer(True, "aligned")
        motion = navigator.limiter.motion
        if motion.now.headings == motion.before.headings == alignment.headings and situation.is_measured_at(alignment):
            return self.answer(True, "aligned")
        angle, module = situation.tracking.furthest_from(alignment.headings)
        name = situation.config.modules[module].name
        why = f"waiting for {name} to steer: {math.degrees(angle):.0f}° to go"
        if any(outruns(axis, navigator.plan.goal) for axis in navigator.limiter.chassis.axes):
            why += "; the command turns faster than the modules can steer"
        return self.request(Phase.ALIGN, Steer(alignment), why)


class Park(Leaf):
    """Stand with the wheels crossed. Fails under any other command, and on the move."""

    def update(self) -> Status:
        order = self.situation.order
        if order.park and order.stand and self.situation.at_rest:
            return self.request(Phase.PARK, Steer(order.stand))
        return self.answer(False)


class Idle(Leaf):
    """Stand still. Fails on the move, and where there is a goal."""

    def update(self) -> Status:
        if self.situation.at_rest and not self.situation.has_goal:
            return self.request(Phase.IDLE, Brake())
        return self.answer(False)
