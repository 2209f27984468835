"""Module commands: stop, and then take every joint to its own goal along one straight line in joint space."""

from __future__ import annotations

import math

from py_trees.common import Status

from swerve_executive.executive.phases.base import StatelessLeaf
from swerve_executive.model.output import Phase


class MoveModules(StatelessLeaf):
    """Follow a module command, from rest. Fails under any other command."""

    def update(self) -> Status:
        context = self._context
        if (move := context.reference.modules) is None:
            return self.answer(False)
        speed, limit = math.sqrt(sum(speed**2 for speed in move.speeds) / len(move.speeds)), context.speed_limit
        if speed > limit.speed:
            move = move._replace(speeds=tuple(each * limit.speed / speed for each in move.speeds))
        rigid = context.state.motion.now.direction is not None
        return self.run(
            Phase.STOP if rigid and not context.at_rest else Phase.MODULES,
            move,
            limit.reason if speed > limit.speed else "",
        )
