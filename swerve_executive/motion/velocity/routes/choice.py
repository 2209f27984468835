"""Choosing the quickest rolling route, and deciding whether it beats stopping to steer."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

from swerve_executive.motion import tuning
from swerve_executive.motion.alignment import stop_and_steer_ticks
from swerve_executive.motion.goal import Goal
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import ZERO, distance, dot, length, unit
from swerve_executive.motion.velocity.routes.route import Blocked, Route, find_route
from swerve_executive.motion.velocity.routes.stall import StallDetector
from swerve_executive.motion.velocity.routes.timing import timed

_CHASE_SINE = min(math.sin(tuning.CHASE_ANGLE), 0.5)
"""The sine of `CHASE_ANGLE`. A velocity error turns a module by less than that if it is faster than error / sine."""


@dataclass
class RouteChoice:
    """The predicted times of the routes to one goal. It is kept from tick to tick."""

    route: Route | None = None
    """The quickest rolling route; None where the robot has to stop first."""
    slower_route: Route | None = None
    """The other rolling route, where both were timed in this tick."""
    rolling_is_quicker: bool = True
    """Whether `route` beats stopping to steer."""
    stop_and_steer_ticks: float = 0.0
    """Ticks to stop, steer and speed up, when that was last worked out."""
    blocked_module: int = -1
    """The module whose end stop leaves no route."""
    planned_for: Goal = field(default_factory=Goal)
    stall: StallDetector = field(default_factory=StallDetector)

    def update(self, robot: RobotModel, now: Setpoint, goal: Goal) -> None:
        """Bring the choice up to date. Call it once a tick while the robot rolls."""
        error, self.slower_route = distance(goal.twist, now.twist), None
        if self.stall.update(robot, now, goal, error, self.route):
            self.route, self.rolling_is_quicker = None, False
        elif goal.held:
            self._update_held(robot, now, goal, error)
        elif self._is_tracking(robot, now, error):
            self.planned_for = goal
        else:
            self._choose_for_stream(robot, now, goal)

    def without_reversing(self, now: Setpoint) -> Route | None:
        """Return the route that keeps clear of zero speed. If that is the slower one, it must still beat stopping."""
        if self.route and now.speed * self.route.sign < 0.0:
            if (
                self.slower_route is None
                or not self.slower_route.ticks * tuning.TIME_MARGIN < self.stop_and_steer_ticks
            ):
                return None
            self.route = self.slower_route
        return self.route

    def _update_held(self, robot: RobotModel, now: Setpoint, goal: Goal, error: float) -> None:
        route = self.route
        if goal == self.planned_for:
            if route is None or not route.ticks:
                return
            if error < 0.001:
                self.route = replace(route, through_rest=False, ticks=0.0)
                return
            again = find_route(robot, now, goal, route.sign, route)
            if isinstance(again, Route) and again.wheel_signs == route.wheel_signs:
                return  # the centre of rotation has passed each module on the planned side
        near, cosine = _nearer_route(robot, now, goal)
        small = isinstance(near, Route) and near.max_steering_change < tuning.SMALL_TURN and not near.reverses_wheel
        if isinstance(near, Route) and small and abs(cosine) > math.cos(tuning.SMALL_TURN):
            self.route, self.rolling_is_quicker, self.planned_for = near, True, goal
        elif route := self._time_all(robot, now, goal, near):
            margin = tuning.SETTLING_MARGIN[route.through_rest] + tuning.SETTLING_MARGIN[True] * route.reverses_wheel
            self.rolling_is_quicker = (
                route.ticks * tuning.TIME_MARGIN + margin * robot.max_settling_ticks < self.stop_and_steer_ticks
                or not robot.steers
            )

    def _choose_for_stream(self, robot: RobotModel, now: Setpoint, goal: Goal) -> None:
        old, (near, cosine) = self.route, _nearer_route(robot, now, goal)
        if isinstance(near, Route) and (
            near.max_steering_change < tuning.SMALL_TURN or cosine > math.cos(tuning.CHASE_ANGLE)
        ):
            self.route, self.rolling_is_quicker, self.planned_for = near, True, goal
            return
        if goal.travel and isinstance(near, Blocked):  # unwinding on the move would leave the line
            self.route, self.rolling_is_quicker, self.blocked_module = None, False, near.module
            return
        if distance(goal.twist, self.planned_for.twist) < tuning.REPLAN * length(goal.twist):
            same = old and (near if old.sign == _nearer_sign(now, goal) else find_route(robot, now, goal, old.sign))
            if not isinstance(same, Blocked):
                self.route = same
                return
        if route := self._time_all(robot, now, goal, near):
            self.rolling_is_quicker = (
                route.ticks < self.stop_and_steer_ticks + tuning.CHASE_BIAS * robot.rate * self.rolling_is_quicker
            )

    def _is_tracking(self, robot: RobotModel, now: Setpoint, error: float) -> bool:
        """Return whether the error (m/s) leaves an untimed route as it is.

        A module's velocity changes by at most twice the error. If that is less than its speed, it steers by less than a
        quarter turn, and the direction is within `CHASE_ANGLE` of the goal's.
        """
        route = self.route
        if route is None or route.ticks or route.reverses_wheel or route.through_rest or robot.has_end_stops:
            return False
        least_speed, sign = error / _CHASE_SINE, route.sign
        speeds, wheel_signs = now.module_speeds, route.wheel_signs
        for index in robot.indices:
            if speeds[index] * wheel_signs[index] * sign <= least_speed:
                return False
        return self.rolling_is_quicker and now.speed * sign > 0.0

    def _time_all(self, robot: RobotModel, now: Setpoint, goal: Goal, near: Route | Blocked) -> Route | None:
        """Time both rolling routes and stopping to steer, and return the quicker rolling route."""
        found = (near, find_route(robot, now, goal, -_nearer_sign(now, goal)))
        routes = [timed(robot, now, goal.twist, route) for route in found if isinstance(route, Route)]
        routes.sort(key=lambda route: route.ticks)
        self.route, self.slower_route, *_ = *routes, None, None
        self.planned_for, self.stop_and_steer_ticks = goal, stop_and_steer_ticks(robot, now, goal.twist)
        self.blocked_module = near.module if isinstance(near, Blocked) and not routes else -1
        self.rolling_is_quicker = self.rolling_is_quicker and bool(routes)
        return self.route


def _nearer_sign(now: Setpoint, goal: Goal) -> float:
    """Return the sign of the speed for which the goal's direction is the nearer one."""
    return math.copysign(1.0, dot(now.direction or ZERO, goal.twist))


def _nearer_route(robot: RobotModel, now: Setpoint, goal: Goal) -> tuple[Route | Blocked, float]:
    """Return the route with that sign, and the cosine between the present twist and the goal."""
    return find_route(robot, now, goal, _nearer_sign(now, goal)), dot(unit(now.twist), unit(goal.twist))
