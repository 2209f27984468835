"""Drive: blend from one twist to the next along the straight line between them, slowed where the steering binds.

It does not pass through zero speed, which is `Reverse`, nor roll into a turn on the spot, which is `RotateInPlace`.
In a tree without those, it fails there, so that the robot stops and steers, and then sets off by this phase.
"""

from __future__ import annotations

import math

from py_trees.common import Status

from swerve_executive.executive.phases.base import Stateless
from swerve_executive.executive.phases.rolling import along_route, set_off
from swerve_executive.model.output import Phase
from swerve_executive.motion import tuning
from swerve_executive.motion.core.vector import dot, unit
from swerve_executive.motion.reference.goal import is_spin


class Drive(Stateless):
    """Roll toward the goal, steering on the way. Fails where no route does, and at rest until aligned."""

    def update(self) -> Status:
        situation = self._situation
        if situation.at_rest:
            launch = set_off(situation)
            return self.run(Phase.DRIVE, launch) if launch else self.answer(False)
        now, goal = situation.sense.motion.now, situation.goal.twist
        if is_spin(situation.chassis, goal) and abs(dot(unit(now.twist), unit(goal))) < math.cos(tuning.CHASE_ANGLE):
            return self.answer(False, "the goal is a turn on the spot")
        route = situation.routes.without_reversing(now)
        return self.run(Phase.DRIVE, along_route(situation, route)) if route else self.answer(False)
