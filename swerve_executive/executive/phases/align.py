"""Align: at rest, turn each module by the quickest way to the heading that the goal or the path needs.

It waits for the measured angles, so no wheel rolls before its module points the right way.
"""

from __future__ import annotations

from py_trees.common import Status

from swerve_executive.executive.phases.base import StatelessLeaf
from swerve_executive.model.output import Phase
from swerve_executive.motion.alignment import outruns_steering
from swerve_executive.motion.requests import Brake


class AlignModules(StatelessLeaf):
    """Steer at rest. Succeeds once the measured angles agree; fails on the move."""

    def update(self) -> Status:
        context = self._context
        if not context.at_rest:
            return self.answer(False, "not at rest")
        alignment, motion = context.alignment or context.reference.stand, context.state.motion
        sets_off = context.has_goal or context.has_task
        if alignment is None or (sets_off and context.is_ready_for(alignment)):
            return self.answer(True, "aligned")
        if motion.now.headings == motion.before.headings == alignment.headings and context.is_measured_at(alignment):
            if context.has_goal and not context.has_task and not motion.is_stationary:  # too soon to set off again
                return self.run(Phase.STOP, Brake(), "coming to rest before setting off again")
            return self.answer(True, "aligned")
        request, why = context.steer_to(alignment)
        if any(outruns_steering(module, context.goal) for module in context.robot.modules):
            why += "; the command turns faster than the modules can steer"
        return self.run(Phase.ALIGN, request, why)
