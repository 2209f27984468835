"""Reverse: ramp the speed through zero without a pause, so that the wheels roll backward and need not steer.

What steering is left is done in the moments round zero speed, when it strays next to nothing. Past zero, `Drive` or
`RotateInPlace` takes over.
"""

from __future__ import annotations

from py_trees.common import Status

from swerve_executive.executive.phases.base import StatelessLeaf
from swerve_executive.executive.phases.rolling import along_route
from swerve_executive.model.output import Phase


class Reverse(StatelessLeaf):
    """Pass through zero speed. Fails unless that is the quicker rolling route, and zero still lies ahead."""

    def update(self) -> Status:
        context = self._context
        route = context.routes.route
        if route is None or context.state.motion.now.speed * route.sign >= 0.0 or not context.may_roll_on:
            return self.answer(False)
        return self.run(Phase.REVERSE, along_route(context, route))
