"""The `TickContext` that the steps and behaviours of a mission are given.

They read the same robot state as the executive's behaviours do. But their requests to stop, to drive or to limit the
speed are only noted, in `MissionOrders`. The executive's tree decides whether to follow them, so a mission can never
overrule it.
"""

from __future__ import annotations

from typing import Any

from swerve_executive.executive.context import SpeedLimit, TickContext
from swerve_executive.executive.missions.orders import MissionOrders
from swerve_executive.executive.view import BehaviourRequest


class MissionContext:
    """It stands in for the `TickContext`, so that a mission's requests never outrank those of the executive's tree."""

    def __init__(self, context: TickContext) -> None:
        self.executive, self.orders = context, MissionOrders()
        self.driver: object = None
        """The step whose task is to run."""

    def __getattr__(self, name: str) -> Any:
        return getattr(self.executive, name)

    def hold(self, reason: str) -> None:
        self.take_over(BehaviourRequest(reason))

    def take_over(self, asked: BehaviourRequest) -> None:
        before = self.orders.asked or BehaviourRequest("", takes_over=False)
        if not before.takes_over:
            self.orders.asked = asked._replace(speed_limit=before.speed_limit, limit_reason=before.limit_reason)

    def limit_speed(self, limit: SpeedLimit) -> None:
        before = self.orders.asked or BehaviourRequest("", takes_over=False)
        if limit.speed < before.speed_limit:
            self.orders.asked = before._replace(speed_limit=limit.speed, limit_reason=limit.reason)
