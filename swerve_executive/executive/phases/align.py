"""Align: at rest, turn each module by the quickest way to the heading that the goal needs.

It waits for the measured angles, so no wheel rolls before its module points the right way.
"""

from __future__ import annotations

from py_trees.common import Status

from swerve_executive.executive.phases.base import Stateless
from swerve_executive.model.output import Phase
from swerve_executive.motion.alignment import outruns_steering
from swerve_executive.motion.requests import Brake, Steer
from swerve_executive.motion.setpoint import Alignment


class AlignModules(Stateless):
    """Steer at rest. Succeeds once the measured angles agree; fails on the move."""

    def update(self) -> Status:
        context = self._context
        if not context.at_rest:
            return self.answer(False, "not at rest")
        alignment, motion = context.alignment or context.order.stand, context.sense.motion
        if alignment is None or (context.has_goal and context.is_ready_for(alignment)):
            return self.answer(True, "aligned")
        if motion.now.headings == motion.before.headings == alignment.headings and context.is_measured_at(alignment):
            return self.answer(True, "aligned")
        if context.sense.coasting:
            return self.run(Phase.ALIGN, Brake(), "waiting for the wheels to stop")
        return self.run(Phase.ALIGN, Steer(alignment), self._wait(alignment))

    def _wait(self, alignment: Alignment) -> str:
        context = self._context
        why = context.why_wait(alignment)
        if any(outruns_steering(axis, context.goal) for axis in context.robot.modules):
            why += "; the command turns faster than the modules can steer"
        return why
