"""Keeps the ways to the goal up to date, so that a tree can choose between them."""

from __future__ import annotations

import math
from dataclasses import dataclass

from swerve_executive.motion.glide import Glide
from swerve_executive.motion.goal import PAST_STOP, Goal, at_stops, nearest_in_reach, out_of_reach, snap_to_pivot
from swerve_executive.motion.guidance import follow
from swerve_executive.motion.limiter import Limiter
from swerve_executive.motion.ramp import Alignment, gains, ramp_ticks
from swerve_executive.motion.route import Route, find_route
from swerve_executive.motion.timing import timed
from swerve_executive.motion.staging import align_for, steering_ticks
from swerve_executive.motion.vector import ZERO, Vector, arc, dot, length, minus, plus, scaled, unit
from swerve_executive.motion.tune import T

SMALL_TURN = 0.3
REPLAN = 0.1


@dataclass
class Plan:
    goal: Goal = Goal()
    route: Route | None = None
    """The quickest way to the goal while rolling, if there is one."""
    rolling_wins: bool = True
    alignment: Alignment | None = None
    planned_for: Vector = ZERO
    patience: float = 0.0
    """Ticks left before a route that has not arrived counts as stalled."""
    unreachable: tuple[int, ...] = ()
    adjusted: bool = False
    asked: Vector = ZERO
    there: bool = False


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
        now, route = self.limiter.motion.now, self.plan.route
        if self.limiter.chassis.steers:
            return route is not None and now.size * route.sign < 0.0
        return dot(unit(now.twist), unit(self.plan.goal.twist)) < -0.99

    def turn_left(self) -> float:
        """The most that a module has to turn on the rolling route, rad; 0 at rest; infinite with no such route."""
        limiter, plan = self.limiter, self.plan
        if limiter.at_rest or not limiter.chassis.steers:
            return 0.0
        route = plan.route and find_route(limiter.chassis, limiter.motion.now, plan.goal, plan.route.sign)
        return route.turn if route else math.inf

    def update(self, goal: Goal) -> None:
        limiter, plan = self.limiter, self.plan
        chassis = limiter.chassis
        plan.unreachable, plan.adjusted = (), False
        if goal.twist != ZERO and chassis.steers:
            goal = self._reachable(goal)
        plan.goal = goal
        if goal.twist == ZERO or not chassis.steers:
            plan.route, plan.alignment, plan.rolling_wins, plan.planned_for = None, None, True, ZERO
        elif limiter.at_rest:
            plan.route, plan.rolling_wins, plan.planned_for = None, True, ZERO
            self._align()
        elif limiter.motion.now.direction is None:
            plan.route = plan.alignment = None
        else:
            plan.alignment = None
            self._route()

    def _reachable(self, goal: Goal) -> Goal:
        limiter = self.limiter
        chassis, now = limiter.chassis, limiter.motion.now
        twist = snap_to_pivot(chassis, goal.twist)
        if chassis.has_stops:
            unreachable = out_of_reach(chassis, twist, now.headings)
            if twist != self.plan.asked:
                self.plan.there = now.direction is not None and abs(dot(now.direction, unit(twist))) > math.cos(3 * PAST_STOP)
            self.plan.asked, there = twist, self.plan.there
            if unreachable or there or not goal.held:
                far = math.sin(PAST_STOP) if goal.held or unreachable or limiter.at_rest else T.far
                sides = [now.headings] if there or not goal.held else []
                for headings in sides + (at_stops(chassis, twist) if unreachable else []):
                    near = nearest_in_reach(chassis, twist, headings)
                    if near is not None and length(minus(near, twist)) <= far * length(twist):
                        self.plan.adjusted = near is not twist
                        return Goal(near, goal.step if near is twist else ZERO, goal.held)
            if unreachable:
                self.plan.unreachable = tuple(unreachable)
                return Goal()
        return goal if twist is goal.twist else Goal(twist, ZERO, goal.held)

    def _align(self) -> None:
        limiter, plan = self.limiter, self.plan
        chassis, goal, chosen = limiter.chassis, plan.goal, plan.alignment
        direction, headings = unit(goal.twist), limiter.stopping_headings()
        if chosen and chosen.direction:
            apart = arc(chosen.direction, direction)[1]
            left = steering_ticks(chassis, headings, chosen.headings)
            if apart < 1e-9 or (apart < (0.05 if goal.held else 0.4) and left < T.keep * chassis.rate):
                return
        plan.alignment = align_for(chassis, direction, headings, chosen)
        if goal.step != ZERO and T.ahead:
            ticks = min(steering_ticks(chassis, headings, plan.alignment.headings), T.ahead * chassis.rate)
            later = unit(plus(goal.twist, goal.step, ticks))
            if dot(later, direction) > 0.5 and not out_of_reach(chassis, later, headings):
                plan.alignment = align_for(chassis, later, headings, chosen)

    def _route(self) -> None:
        limiter, plan = self.limiter, self.plan
        chassis, now, goal, old = limiter.chassis, limiter.motion.now, plan.goal, plan.route
        size = length(goal.twist)
        plan.patience -= 1
        moved = length(minus(goal.twist, plan.planned_for))
        if goal.held and moved == 0.0:
            if length(minus(goal.twist, now.twist)) < 0.002:
                plan.patience = chassis.rate
                if old and old.turn:
                    plan.route = old._replace(through_rest=False, turn=0.0)
                return
            if plan.patience < 0 or old is None:
                plan.route = None
                return
            again = find_route(chassis, now, goal, old.sign, old) if old.ticks else old
            if again and again.senses == old.senses:
                return
        assert now.direction is not None
        signs = (1.0, -1.0) if dot(now.direction, goal.twist) >= 0 else (-1.0, 1.0)
        first = find_route(chassis, now, goal, signs[0])
        if first and first.turn < SMALL_TURN:
            plan.route, plan.rolling_wins, plan.planned_for = first, True, goal.twist
            plan.patience = 1.5 * ramp_ticks(chassis, now.direction, abs(now.size), 0.0) if goal.held else 0.0
            plan.patience += 1.5 * ramp_ticks(chassis, unit(goal.twist), 0.0, size) + chassis.rate if goal.held else 0.0
            return
        if not goal.held and moved < REPLAN * size and plan.planned_for != ZERO:
            if old is None:
                return
            plan.route = first if old.sign == signs[0] else find_route(chassis, now, goal, old.sign)
            if plan.route:
                return
        routes = [timed(chassis, now, goal.twist, r) for r in (first, find_route(chassis, now, goal, signs[1])) if r]
        if T.force:
            routes = [r for r in routes if r.through_rest == (T.force == 2)] if T.force < 3 else []
        loyal = 0.1 * chassis.rate if old and not goal.held else 0.0
        route = min(routes, key=lambda r: r.ticks - (loyal if old and r.sign == old.sign else 0.0), default=None)
        alignment = align_for(chassis, unit(goal.twist), now.headings)
        staged = ramp_ticks(chassis, now.direction, abs(now.size), 0.0) + ramp_ticks(chassis, unit(goal.twist), 0.0, size)
        staged += steering_ticks(chassis, now.headings, alignment.headings)
        margin = T.margin if goal.held else -T.bias if plan.rolling_wins else 0.0
        plan.rolling_wins = route is not None and (route.ticks + margin * chassis.rate < staged or T.force > 0)
        plan.route, plan.planned_for = route, goal.twist
        plan.patience = 1.5 * max(staged, route.ticks if route else 0.0) + chassis.rate

    def advance(self, pace: float) -> None:
        """One tick toward the goal, by the rolling route or from the alignment."""
        limiter, plan = self.limiter, self.plan
        chassis, motion, goal = limiter.chassis, limiter.motion, plan.goal
        now = motion.now
        if not chassis.steers:
            twist = scaled(goal.twist, pace)
            return limiter.glide(Glide(now.headings, tuple(gains(chassis, twist, now.headings))))
        if plan.alignment and plan.alignment.direction:
            return limiter.launch(plan.alignment, pace * dot(goal.twist, plan.alignment.direction))
        if plan.route is None or now.direction is None or pace < 0.01:
            return limiter.brake()
        size = dot(goal.twist, now.direction)
        straight = length(plus(goal.twist, now.direction, -size)) < 1e-9 * abs(size)
        if not limiter.tied or (straight and goal.step == ZERO):
            return limiter.ramp(pace * size)
        chart = limiter.chart()
        return limiter.roll(chart, follow(chart, motion.before, now, goal, plan.route, pace))
