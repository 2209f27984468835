"""Rotate in place: shed the translation while the turn builds up, until the centre of rotation is the base's origin.

From then on the steering stands, and only the turning rate is ramped.
"""

from __future__ import annotations

from py_trees.common import Status

from swerve_executive.executive.phases.base import Stateless
from swerve_executive.executive.phases.rolling import along_route, set_off
from swerve_executive.model.output import Phase
from swerve_executive.motion.reference.goal import is_spin


class RotateInPlace(Stateless):
    """Roll into a turn on the spot. Fails where the goal has a translation, and else where `Drive` would."""

    def update(self) -> Status:
        situation = self._situation
        if not is_spin(situation.chassis, situation.goal.twist):
            return self.answer(False)
        if situation.at_rest:
            launch = set_off(situation)
            return self.run(Phase.ROTATE, launch) if launch else self.answer(False)
        route = situation.routes.without_reversing(situation.sense.motion.now)
        return self.run(Phase.ROTATE, along_route(situation, route)) if route else self.answer(False)
