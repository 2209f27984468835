"""Keeps the ways to the goal up to date, so that a tree can choose between them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from swerve_executive.motion.glide import Glide
from swerve_executive.motion.goal import Goal, snap_to_pivot
from swerve_executive.motion.guidance import follow
from swerve_executive.motion.limiter import Limiter
from swerve_executive.motion.ramp import Alignment, gains
from swerve_executive.motion.reach import Reach
from swerve_executive.motion.route import Route, find_route
from swerve_executive.motion.routing import Routing
from swerve_executive.motion.staging import realign
from swerve_executive.motion.vector import ZERO, dot, length, plus, scaled, unit


@dataclass
class Plan:
    goal: Goal = Goal()
    reach: Reach = field(default_factory=Reach)
    routing: Routing = field(default_factory=Routing)
    """On the move."""
    alignment: Alignment | None = None
    """At rest."""


class Navigator:
    def __init__(self, limiter: Limiter) -> None:
        self.limiter, self.plan = limiter, Plan()

    @property
    def goal_is_spin(self) -> bool:
        velocity, spin = self.plan.goal.twist
        return abs(velocity + spin * self.limiter.chassis.base_arm) < 0.01 * abs(spin)

    @property
    def reversing(self) -> bool:
        """Whether the way to the goal has yet to pass through zero speed."""
        now, route = self.limiter.motion.now, self.plan.routing.route
        if self.limiter.chassis.steers:
            return route is not None and now.size * route.sign < 0.0
        return dot(unit(now.twist), unit(self.plan.goal.twist)) < -0.99

    def turn_left(self) -> float:
        """The most that a module has to turn on the rolling route, rad; 0 at rest; infinite with no such route."""
        limiter, goal, route = self.limiter, self.plan.goal, self.plan.routing.route
        if limiter.at_rest or not limiter.chassis.steers or goal.twist == ZERO:
            return 0.0
        left = route and find_route(limiter.chassis, limiter.motion.now, goal, route.sign, route)
        return left.turn if isinstance(left, Route) else math.inf

    def update(self, goal: Goal) -> None:
        """Called once a tick, before the tree."""
        limiter, plan = self.limiter, self.plan
        chassis, now, chosen = limiter.chassis, limiter.motion.now, plan.alignment
        plan.goal = goal = plan.reach.serve(chassis, now, snap_to_pivot(chassis, goal)) if chassis.steers else goal
        plan.alignment = None
        if goal.twist != ZERO and chassis.steers:
            if limiter.at_rest:
                plan.alignment = realign(chassis, goal, limiter.stopping_headings(), chosen)
            elif now.direction is not None:
                return plan.routing.update(chassis, now, goal)
        plan.routing = Routing()
        return None

    def advance(self, pace: float) -> None:
        """One tick toward a share of the goal, by the rolling route or from the alignment. A share is no stall."""
        limiter, plan = self.limiter, self.plan
        chassis, motion, goal, route = limiter.chassis, limiter.motion, plan.goal, plan.routing.route
        now = motion.now
        if pace < 1.0:
            plan.routing.stall.waited = 0
        if not chassis.steers:
            return limiter.glide(Glide(now.headings, tuple(gains(chassis, scaled(goal.twist, pace), now.headings))))
        if plan.alignment and plan.alignment.direction:
            return limiter.launch(plan.alignment, pace * dot(goal.twist, plan.alignment.direction))
        if route is None or now.direction is None or pace < 0.01:
            return limiter.brake()
        size = dot(goal.twist, now.direction)
        straight = goal.step == ZERO and length(plus(goal.twist, now.direction, -size)) < 1e-9 * abs(size)
        if straight or not limiter.tied:
            return limiter.ramp(pace * size)
        chart = limiter.chart()
        return limiter.roll(chart, follow(chart, motion.before, now, goal, route, pace))
