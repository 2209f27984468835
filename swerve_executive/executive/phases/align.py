"""Align: at rest, turn each module by the quickest way to the heading that the goal needs.

It waits for the measured angles, so no wheel rolls before its module points the right way.
"""

from __future__ import annotations

from py_trees.common import Status

from swerve_executive.executive.phases.base import Stateless
from swerve_executive.model.output import Phase
from swerve_executive.motion.chassis.requests import Brake, Steer
from swerve_executive.motion.core.setpoint import Alignment
from swerve_executive.motion.routes.staging import outruns


class AlignModules(Stateless):
    """Steer at rest. Succeeds once the measured angles agree; fails on the move."""

    def update(self) -> Status:
        situation = self._situation
        if not situation.at_rest:
            return self.answer(False, "not at rest")
        alignment, motion = situation.alignment or situation.order.stand, situation.sense.motion
        if alignment is None or (situation.has_goal and situation.is_ready_for(alignment)):
            return self.answer(True, "aligned")
        if motion.now.headings == motion.before.headings == alignment.headings and situation.is_measured_at(alignment):
            return self.answer(True, "aligned")
        if situation.sense.coasting:
            return self.run(Phase.ALIGN, Brake(), "waiting for the wheels to stop")
        return self.run(Phase.ALIGN, Steer(alignment), self._wait(alignment))

    def _wait(self, alignment: Alignment) -> str:
        situation = self._situation
        why = situation.why_wait(alignment)
        if any(outruns(axis, situation.goal) for axis in situation.chassis.axes):
            why += "; the command turns faster than the modules can steer"
        return why
