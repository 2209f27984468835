"""Detecting a route that does not arrive. Stopping to steer, which always works, then takes over."""

from __future__ import annotations

from dataclasses import dataclass

from swerve_executive.motion import tuning
from swerve_executive.motion.goal import Goal
from swerve_executive.motion.ramp import ramp_ticks
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import ZERO, Vector, distance, length, unit
from swerve_executive.motion.velocity.routes.route import Route


@dataclass
class StallDetector:
    goal: Vector = ZERO
    waited_ticks: int = 0
    """The ticks since the robot was at its goal, or since the goal was new."""
    seen: Setpoint | None = None
    """The setpoint at the last check."""
    stalled: bool = False

    def update(self, robot: RobotModel, now: Setpoint, goal: Goal, error: float, route: Route | None) -> bool:
        """Return whether the route has stalled. `error` is the distance (m/s) to the goal."""
        tolerance, relative = goal.policy.reached
        if error >= tuning.STALL_ARRIVED + tolerance:
            tolerance += relative * length(goal.twist)
        if error < tuning.STALL_ARRIVED + tolerance or distance(goal.twist, self.goal) > tolerance:
            self.goal, self.waited_ticks, self.seen, self.stalled = goal.twist, 0, None, False
            return False
        self.waited_ticks += 1
        if route and self.waited_ticks % max(2, round(tuning.STALL_PERIOD * robot.rate)) == 0:
            frozen = self.seen is not None and error > 3 * tuning.STALL_ARRIVED and _is_unchanged(self.seen, now)
            overdue = self.waited_ticks - robot.rate > tuning.STALL_OVERRUN * _expected_ticks(robot, route, goal)
            self.seen, self.stalled = now, frozen or overdue
        return self.stalled


def _is_unchanged(one: Setpoint, other: Setpoint) -> bool:
    turned = max(abs(a - b) for a, b in zip(one.headings, other.headings))
    return turned < 0.01 and distance(one.twist, other.twist) < 0.001


def _expected_ticks(robot: RobotModel, route: Route, goal: Goal) -> float:
    """Return the route's predicted time or, if it was never timed, the time to stop and to accelerate again."""
    ends = [twist for twist in (route.start, goal.twist, goal.twist) if twist != ZERO]
    return route.ticks or sum(ramp_ticks(robot, unit(twist), 0.0, length(twist)) for twist in ends)
