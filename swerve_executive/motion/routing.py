"""Which rolling route is the quickest, and whether it beats stopping to steer."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from swerve_executive.motion.chassis import Chassis
from swerve_executive.motion.goal import Goal
from swerve_executive.motion.route import Blocked, Route, find_route
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.staging import staged_ticks
from swerve_executive.motion.stall import Stall
from swerve_executive.motion.timing import timed
from swerve_executive.motion.vector import dot, length, minus, unit

SMALL_TURN = 0.3
"""rad. A route that turns no module further, nor the direction, needs no timing: it wins."""
CHASE_ANGLE = 0.5
"""rad. Nor does the chase of a goal whose direction is this near."""
REPLAN = 0.1
"""A goal that moves with each message is timed again once it has moved by this share."""
DOUBT = 1.03
"""A route's time is an estimate, and staging's is exact; so staging wins near ties."""
EASING_DOUBT = {False: 0.25, True: 0.4}
"""More doubt, in the time that the slowest limit takes to reach its rate: for a direct route, and one through rest.

A wheel that reverses adds as much as passing through rest does.
"""
CHASE_BIAS = 1.0
"""s. A moving goal is better chased than stopped for, since a rolling robot is partly right on the way."""
LOYALTY = 0.1
"""s by which the other sign of the size must be quicker, to take over a chase."""


@dataclass
class Routing:
    route: Route | None = None
    """None where the robot has to stop first."""
    wins: bool = True
    staged: float = 0.0
    """Ticks to stop, steer and speed up, when that was last worked out."""
    blocked: int = -1
    """The module whose end stop leaves no route."""
    planned_for: Goal = Goal()
    stall: Stall = field(default_factory=Stall)

    def update(self, chassis: Chassis, now: Setpoint, goal: Goal) -> None:
        gap = length(minus(goal.twist, now.twist))
        if self.stall.update(chassis, now, goal, gap, self.route):
            self.route, self.wins = None, False
        elif goal.held and goal == self.planned_for:
            if self.route and self.route.ticks and gap < 0.001:
                self.route = self.route._replace(through_rest=False, ticks=0.0)
            elif not self._still_holds(chassis, now, goal):
                self._choose(chassis, now, goal)
        elif goal.held or not self._all_but_there(chassis, now, gap):
            self._choose(chassis, now, goal)
        else:
            self.planned_for = goal

    def _all_but_there(self, chassis: Chassis, now: Setpoint, gap: float) -> bool:
        """Whether the gap is too small to turn any module far, so that an untimed route stands as it is."""
        route = self.route
        if route is None or route.ticks or route.reverses_wheel or route.through_rest or chassis.has_stops:
            return False
        speeds = [speed * sense * route.sign for speed, sense in zip(now.speeds, route.senses)]
        return self.wins and now.size * route.sign > 0.0 and 2 * gap < SMALL_TURN * min(speeds)

    def _still_holds(self, chassis: Chassis, now: Setpoint, goal: Goal) -> bool:
        """Whether the centre of rotation has passed each module on the planned side."""
        route = self.route
        if route is None or not route.ticks:
            return True
        again = find_route(chassis, now, goal, route.sign, route)
        return isinstance(again, Route) and again.senses == route.senses

    def _choose(self, chassis: Chassis, now: Setpoint, goal: Goal) -> None:
        assert now.direction is not None
        old, sign = self.route, math.copysign(1.0, dot(now.direction, goal.twist))
        near = find_route(chassis, now, goal, sign)
        if isinstance(near, Route) and _wins_untimed(near, now, goal):
            self.route, self.wins, self.planned_for = near, True, goal
            return
        if not goal.held and length(minus(goal.twist, self.planned_for.twist)) < REPLAN * length(goal.twist):
            same = old and (near if old.sign == sign else find_route(chassis, now, goal, old.sign))
            if not isinstance(same, Blocked):
                self.route = same
                return
        found = (near, find_route(chassis, now, goal, -sign))
        routes = [timed(chassis, now, goal.twist, route) for route in found if isinstance(route, Route)]
        bonus = {old.sign: LOYALTY * chassis.rate} if old and not goal.held else {}
        self.route = route = min(routes, key=lambda r: r.ticks - bonus.get(r.sign, 0.0), default=None)
        self.planned_for, self.staged = goal, staged_ticks(chassis, now, goal.twist)
        self.blocked = near.module if isinstance(near, Blocked) and route is None else -1
        if route is None:
            self.wins = False
        elif goal.held:
            doubt = EASING_DOUBT[route.through_rest] + EASING_DOUBT[True] * route.reverses_wheel
            self.wins = route.ticks * DOUBT + doubt * chassis.easing < self.staged
        else:
            self.wins = route.ticks < self.staged + CHASE_BIAS * chassis.rate * self.wins


def _wins_untimed(route: Route, now: Setpoint, goal: Goal) -> bool:
    cosine = dot(unit(now.twist), unit(goal.twist))
    if goal.held:
        return route.turn < SMALL_TURN and abs(cosine) > math.cos(SMALL_TURN) and not route.reverses_wheel
    return route.turn < SMALL_TURN or cosine > math.cos(CHASE_ANGLE)
