"""The leaves that stop the robot or slow it down. It holds its direction, so it stays on its line or arc."""

from __future__ import annotations

from py_trees.common import Status

from swerve_executive.executive.context import SpeedLimit
from swerve_executive.executive.phases.base import LONGEST_REASON, StatelessLeaf
from swerve_executive.model.output import Phase
from swerve_executive.model.parameter import REQUIRED, Parameter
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


class LimitSpeed(StatelessLeaf):
    """Keep the robot under `speed` in this tick. It always fails, so that a selector goes on to the phases."""

    OPTIONS = {
        "speed": Parameter(float, REQUIRED, "The most for the modules' root mean square speed.", "m/s", low=0.0),
        "reason": Parameter(str, "", "What `Output.reason` says while the limit slows the robot."),
    }

    def update(self) -> Status:
        reason = (self.options["reason"] or f"{self.name} limits the speed")[:LONGEST_REASON]
        self._context.limit_speed(SpeedLimit(self.options["speed"], reason))
        return self.answer(False, reason)
