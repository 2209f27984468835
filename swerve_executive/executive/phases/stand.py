"""The phases of a robot that has nowhere to go."""

from __future__ import annotations

from py_trees.common import Status

from swerve_executive.executive.phases.base import StatelessLeaf
from swerve_executive.model.output import Phase
from swerve_executive.motion.requests import Brake, Steer


class Park(StatelessLeaf):
    """Stand with the wheels crossed. Fails under any other command, and on the move."""

    def update(self) -> Status:
        order = self._context.reference
        if order.park and order.stand and self._context.at_rest:
            return self.run(Phase.PARK, Steer(order.stand))
        return self.answer(False)


class Idle(StatelessLeaf):
    """Stand still. Fails on the move, and where there is a goal."""

    def update(self) -> Status:
        if self._context.at_rest and not self._context.has_goal:
            return self.run(Phase.IDLE, Brake())
        return self.answer(False)
