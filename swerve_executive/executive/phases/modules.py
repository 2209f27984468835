"""Module commands: stop, and then take every joint to its own goal along one straight line in joint space."""

from __future__ import annotations

from py_trees.common import Status

from swerve_executive.executive.phases.base import Stateless
from swerve_executive.model.output import Phase


class MoveModules(Stateless):
    """Follow a module command, from rest. Fails under any other command."""

    def update(self) -> Status:
        context = self._context
        if (glide := context.order.modules) is None:
            return self.answer(False)
        rigid = context.sense.motion.now.direction is not None
        return self.run(Phase.STOP if rigid and not context.at_rest else Phase.MODULES, glide)
