"""What the behaviours of a tree see, and the one request that they make of the limiter."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from swerve_executive.executive.orders import Order
from swerve_executive.executive.tracking import Tracking
from swerve_executive.model.config import Config
from swerve_executive.model.output import Phase
from swerve_executive.motion.glide import Glide
from swerve_executive.motion.navigator import Navigator
from swerve_executive.motion.ramp import Alignment
from swerve_executive.motion.vector import ZERO


@dataclass(frozen=True)
class Brake:
    """Stop, with the steering held."""


@dataclass(frozen=True)
class Steer:
    """Turn the modules, at rest."""

    alignment: Alignment


@dataclass(frozen=True)
class Advance:
    """Roll toward the goal, at a share of its speed."""

    share: float = 1.0


@dataclass(frozen=True)
class MoveJoints:
    """Take each module to its own angle and speed."""

    goal: Glide


Request = Brake | Steer | Advance | MoveJoints


class Decision(NamedTuple):
    phase: Phase
    request: Request
    reason: str = ""


@dataclass
class Situation:
    """Behaviours read it, and write nothing but `decision`."""

    config: Config
    navigator: Navigator
    tracking: Tracking
    order: Order = Order()
    last_phase: Phase = Phase.WAITING
    decision: Decision | None = None

    @property
    def has_goal(self) -> bool:
        """Whether there is a twist to drive."""
        return self.navigator.plan.goal.twist != ZERO

    @property
    def at_rest(self) -> bool:
        return self.navigator.limiter.at_rest

    @property
    def alignment(self) -> Alignment | None:
        """Where the modules should point before the robot starts, or while it stands."""
        return self.navigator.plan.alignment or self.order.stand

    @property
    def can_advance(self) -> bool:
        """Whether the wheels may roll toward the goal: by a route, or from rest once the measured angles agree."""
        plan, limiter = self.navigator.plan, self.navigator.limiter
        if not self.has_goal:
            return False
        if not limiter.chassis.steers:
            return True
        if plan.alignment is None:
            return plan.routing.route is not None
        return self.is_measured_at(plan.alignment) and limiter.can_launch(plan.alignment)

    @property
    def why_stop(self) -> str:
        """What stands against rolling on to the goal; "" if nothing does."""
        routing = self.navigator.plan.routing
        if routing.route and routing.wins:
            return ""
        if routing.stall.stalled:
            return "steering on the move made no headway"
        if routing.route is None and routing.blocked >= 0:
            return f"{self.config.modules[routing.blocked].name} would meet its end stop"
        if routing.route is None:
            return "" if self.at_rest or not self.has_goal or self.can_advance else "the wheels disagree"
        rate = self.config.rate
        rolling = f"about {routing.route.ticks / rate:.2f} s" if routing.route.ticks else "longer"
        return f"that takes {routing.staged / rate:.2f} s, and steering on the move {rolling}"

    def is_measured_at(self, alignment: Alignment) -> bool:
        return self.tracking.furthest_from(alignment.headings)[0] <= self.config.tracking.steering_tolerance

    def carry_out(self, request: Request) -> None:
        """Advance the limiter by one tick. A request that does not suit the situation brakes."""
        limiter = self.navigator.limiter
        if isinstance(request, Advance) and self.can_advance:
            self.navigator.advance(self.tracking.pace * min(max(0.0, request.share), 1.0))
        elif isinstance(request, Steer):
            limiter.steer(request.alignment)
        elif isinstance(request, MoveJoints):
            limiter.glide(request.goal)
        else:
            limiter.brake()
