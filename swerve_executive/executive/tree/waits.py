"""A wait and a timeout that count the executive's ticks. Those of py_trees read the host's clock."""

from __future__ import annotations

from collections.abc import Mapping

from py_trees.behaviour import Behaviour
from py_trees.common import Status
from py_trees.decorators import Decorator

from swerve_executive.executive.context import TickContext
from swerve_executive.executive.phases.base import Leaf, checked_options
from swerve_executive.model.parameter import REQUIRED, Parameter

SECONDS = {"seconds": Parameter(float, REQUIRED, "How long.", "s", low=0.0)}


class Wait(Leaf):
    """Run for `seconds`, and then succeed. It requests nothing, so the robot brakes unless another node does."""

    OPTIONS = SECONDS

    def initialise(self) -> None:
        self._ticks = 0

    def update(self) -> Status:
        self._ticks += 1
        return Status.SUCCESS if _is_over(self._context, self._ticks, self.options) else Status.RUNNING


class Timeout(Decorator):  # type: ignore[misc, unused-ignore]
    """Stop a child that has run for `seconds`, and fail."""

    _context: TickContext

    def __init__(self, name: str, child: Behaviour, seconds: float) -> None:
        super().__init__(name=name, child=child)
        self.options = checked_options("Timeout", SECONDS, {"seconds": seconds})

    def initialise(self) -> None:
        self._ticks = 0

    def update(self) -> Status:
        status, self._ticks = self.decorated.status, self._ticks + 1
        late = status is Status.RUNNING and _is_over(self._context, self._ticks, self.options)
        self.feedback_message = "timed out" if late else ""
        return Status.FAILURE if late else status


def _is_over(context: TickContext, ticks: int, options: Mapping[str, float]) -> bool:
    return ticks - 1 >= options["seconds"] * context.robot.rate - 1e-6
