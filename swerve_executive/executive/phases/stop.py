"""Stop: ramp the speed to zero and hold the direction, so that the robot stays on its line or arc."""

from __future__ import annotations

from py_trees.common import Status

from swerve_executive.executive.phases.base import StatelessLeaf
from swerve_executive.model.output import Phase
from swerve_executive.motion.ramp import ramp_ticks
from swerve_executive.motion.requests import Brake


class Stop(StatelessLeaf):
    """Brake with the steering held. Succeeds at rest."""

    def update(self) -> Status:
        context = self._context
        if context.at_rest:
            return self.answer(True, "at rest")
        why = f"stopping to steer: {context.why_stop or 'the tree asks for it'}" if context.has_goal else ""
        status, now = self.run(Phase.STOP, Brake(), why), context.state.motion.now
        if now.direction and not why:
            ticks = ramp_ticks(context.robot, now.direction, now.speed, 0.0)
            self.feedback_message = f"about {ticks / context.robot.rate:.1f} s to rest"
        return status


class Halt(StatelessLeaf):
    """Brake and stand, whatever the command, for as long as it is ticked. Its name is the reason."""

    def update(self) -> Status:
        return self.hold(self.name)
