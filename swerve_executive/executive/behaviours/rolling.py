"""The phases in which the robot rolls toward its goal. Each fails where it does not apply."""

from __future__ import annotations

from py_trees.common import Status

from swerve_executive.executive.behaviours.base import Leaf
from swerve_executive.executive.situation import Advance, MoveJoints
from swerve_executive.model.output import Phase

_FULL_SPEED = Advance()


class Drive(Leaf):
    """Roll toward the goal, steering on the way. Fails where no route does, or at rest until aligned."""

    def update(self) -> Status:
        return self.request(Phase.DRIVE, _FULL_SPEED) if self.situation.can_advance else self.answer(False)


class RotateInPlace(Leaf):
    """Drive, for a goal with no translation."""

    def update(self) -> Status:
        if self.situation.navigator.goal_is_spin and self.situation.can_advance:
            return self.request(Phase.ROTATE, _FULL_SPEED)
        return self.answer(False)


class Reverse(Leaf):
    """Drive, on a route that passes through zero speed without a pause; until it has passed."""

    def update(self) -> Status:
        if self.situation.navigator.reversing and self.situation.can_advance:
            return self.request(Phase.REVERSE, _FULL_SPEED)
        return self.answer(False)


class MoveModules(Leaf):
    """Follow a module command, from rest. Fails under any other command."""

    def update(self) -> Status:
        goal = self.situation.order.modules
        if goal is None:
            return self.answer(False)
        rigid = self.situation.navigator.limiter.motion.now.direction is not None
        return self.request(Phase.STOP if rigid and not self.situation.at_rest else Phase.MODULES, MoveJoints(goal))
