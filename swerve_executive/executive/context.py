"""What the phases see in one tick, and the routes that they consult. Nothing here leads to the safety filter."""

from __future__ import annotations

import copy
import math
from dataclasses import dataclass, field
from typing import NamedTuple

from swerve_executive.executive.errand import Errand
from swerve_executive.executive.reference import Reference, unreachable
from swerve_executive.executive.robot_state import RobotState
from swerve_executive.executive.velocities import at_lock, joined
from swerve_executive.executive.view import Asked
from swerve_executive.model.config import Config
from swerve_executive.model.output import Phase, Task
from swerve_executive.motion.alignment import realign
from swerve_executive.motion.end_stops import EndStopFilter
from swerve_executive.motion.goal import Goal, snap_to_pivot
from swerve_executive.motion.limits.envelope import Envelope
from swerve_executive.motion.requests import Request
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Alignment
from swerve_executive.motion.vector import ZERO, Vector
from swerve_executive.motion.velocity.routes.choice import RouteChoice


class Decision(NamedTuple):
    phase: Phase
    request: Request
    reason: str = ""
    goal: Vector = ZERO
    note: str = ""
    """How the goal differs from the command."""


@dataclass
class Plan:
    """What is kept between ticks. A route or an alignment that no node asks for in a tick is forgotten."""

    reach: EndStopFilter = field(default_factory=EndStopFilter)
    routes: RouteChoice | None = None
    alignment: Alignment | None = None


class TickContext:
    sense: RobotState
    order: Reference

    def __init__(self, config: Config) -> None:
        self.plan, self.goal, self.has_goal, self.at_rest = Plan(), Goal(), False, True
        self.decision: Decision | None = None
        self.asked: Asked | None = None
        """What a user's behaviour has requested, where it was the first to."""
        self._last_routes: RouteChoice | None = None
        self._last_alignment: Alignment | None = None
        self.errand, self.too_steep = Errand(config), ""
        self.configure(config)

    def configure(self, config: Config) -> None:
        self.config, self.robot = copy.deepcopy(config), RobotModel(config)
        self.errand.configure(config, self.robot)

    def begin(self, sense: RobotState, order: Reference) -> None:
        """Start a tick."""
        robot, plan = self.robot, self.plan
        self.sense, self.order, self.decision, self.asked = sense, order, None, None
        self._last_routes, self._last_alignment, plan.routes, plan.alignment = plan.routes, plan.alignment, None, None
        robot.observe(sense.odometry)
        self.goal = plan.reach.apply(robot, sense.motion.now, snap_to_pivot(robot, order.goal))
        self.too_steep = self._mind_slope(robot.forces.envelope) if robot.forces else ""
        self.has_goal, self.at_rest = self.goal.twist != ZERO, sense.motion.at_rest(robot)

    def _mind_slope(self, envelope: Envelope) -> str:
        """On a slope that is unsafe even at rest no task runs, and no turn that would make it worse."""
        if (trouble := envelope.slope_warning) and self.errand.status is Task.RUNNING:
            self.errand.end(Task.FAILED, trouble)
        if trouble and envelope.turns_worse(self.goal.twist[1]):
            self.goal = Goal()
            return f"{trouble}, and this turn would make it worse"
        return trouble

    def decide(self, phase: Phase, request: Request, reason: str = "") -> None:
        """Where a tree runs several phases in one tick, the first counts."""
        if self.decision is None and self.asked is None:
            self.decision = Decision(phase, request, reason, self.goal.twist, self.note)

    @property
    def note(self) -> str:
        reach = self.plan.reach
        if self.order.task and self.errand.status is Task.FAILED:
            return self.errand.reason
        if self.too_steep:
            return self.too_steep
        if reach.unreachable_modules:
            return unreachable(self.robot, reach.unreachable_modules)
        if reach.at_lock:
            return at_lock(self.robot, self.goal.twist)
        if reach.adjusted:
            return joined(self.order.note, "served by the nearest twist inside the end stops")
        return self.order.note

    @property
    def routes(self) -> RouteChoice:
        """The rolling routes and their times, worked out when a node first asks. At rest there are none."""
        if self.plan.routes is None:
            now = self.sense.motion.now
            if self.at_rest or now.direction is None or not self.has_goal:
                self.plan.routes = RouteChoice()
            else:
                self.plan.routes = self._last_routes or RouteChoice()
                self.plan.routes.update(self.robot, now, self.goal)
            if self.sense.pace < 1.0 and not self.sense.late:
                self.plan.routes.stall.waited_ticks = 0
        return self.plan.routes

    @property
    def alignment(self) -> Alignment | None:
        """The staged route: where the modules must point for the robot to set off. None on the move."""
        if self.plan.alignment is None and self.at_rest and self.has_goal:
            headings = self.sense.motion.stopping_headings(self.robot)
            self.plan.alignment = realign(self.robot, self.goal, headings, self._last_alignment)
        return self.plan.alignment

    def furthest_from(self, alignment: Alignment) -> tuple[float, int]:
        """The largest angle between a measured heading and the alignment's, and its module."""
        return max([(abs(a - b), i) for i, (a, b) in enumerate(zip(self.sense.measured, alignment.headings))])

    def is_measured_at(self, alignment: Alignment) -> bool:
        return self.sense.trusted and self.furthest_from(alignment)[0] <= self.config.tracking.steering_tolerance

    def is_ready_for(self, alignment: Alignment) -> bool:
        """Whether the wheels may start: the measured angles agree, and the planned ones are all but there."""
        return self.is_measured_at(alignment) and self.sense.motion.can_launch(self.robot, alignment)

    def why_wait(self, alignment: Alignment) -> str:
        if not self.sense.trusted:
            return "waiting for steering that reports nothing to arrive (steering.feedback)"
        angle, module = self.furthest_from(alignment)
        return f"waiting for {self.robot.names[module]} to steer: {math.degrees(angle):.0f}° to go"

    @property
    def why_stop(self) -> str:
        """What stands against rolling on to the goal; "" if nothing does."""
        routes = self.routes
        if (routes.route and routes.rolling_is_quicker) or self.at_rest or not self.has_goal:
            return ""
        if routes.stall.stalled:
            return "steering on the move made no headway"
        if routes.route is None:
            blocked = routes.blocked_module
            return f"{self.robot.names[blocked]} would meet its end stop" if blocked >= 0 else "the wheels disagree"
        rate = self.robot.rate
        rolling = f"about {routes.route.ticks / rate:.2f} s" if routes.route.ticks else "longer"
        return f"that takes {routes.stop_and_steer_ticks / rate:.2f} s, and steering on the move {rolling}"
