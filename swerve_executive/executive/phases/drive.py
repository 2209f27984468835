"""Drive: blend from one twist to the next along the straight line between them, slowed where the steering binds.

It does not pass through zero speed, which is `Reverse`, nor roll into a turn on the spot, which is `RotateInPlace`.
In a tree without those, it fails there, so that the robot stops and steers, and then sets off by this phase.
"""

from __future__ import annotations

import math

from py_trees.common import Status

from swerve_executive.executive.phases.base import StatelessLeaf
from swerve_executive.executive.phases.rolling import along_route, set_off
from swerve_executive.model.output import Phase
from swerve_executive.motion import tuning
from swerve_executive.motion.vector import ZERO, dot, unit

_DRIVE = Phase.DRIVE  # an enum's members are slow to look up


class Drive(StatelessLeaf):
    """Roll toward the goal, steering on the way. Fails where no route does, and at rest until aligned."""

    def update(self) -> Status:
        context = self._context
        if context.at_rest:
            launch = set_off(context)
            return self.run(_DRIVE, launch) if launch else self.answer(False)
        now, goal = context.state.motion.now, context.goal.twist
        if goal == ZERO or not context.may_roll_on:
            return self.answer(False)
        if context.goal_is_spin and abs(dot(unit(now.twist), unit(goal))) < math.cos(tuning.CHASE_ANGLE):
            return self.answer(False, "the goal is a turn on the spot")
        route = context.routes.without_reversing(now)
        return self.run(_DRIVE, along_route(context, route)) if route else self.answer(False)
