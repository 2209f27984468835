"""Rotate in place: shed the translation while the turn builds up, until the centre of rotation is the base's origin.

From then on the steering stands, and only the turning rate is ramped.
"""

from __future__ import annotations

from py_trees.common import Status

from swerve_executive.executive.phases.base import StatelessLeaf
from swerve_executive.executive.phases.rolling import along_route, set_off
from swerve_executive.model.output import Phase


class RotateInPlace(StatelessLeaf):
    """Roll into a turn on the spot. Fails where the goal has a translation, and else where `Drive` would."""

    def update(self) -> Status:
        context = self._context
        if not context.goal_is_spin:
            return self.answer(False)
        if context.at_rest:
            launch = set_off(context)
            return self.run(Phase.ROTATE, launch) if launch else self.answer(False)
        if not context.may_roll_on:
            return self.answer(False)
        route = context.routes.without_reversing(context.state.motion.now)
        return self.run(Phase.ROTATE, along_route(context, route)) if route else self.answer(False)
