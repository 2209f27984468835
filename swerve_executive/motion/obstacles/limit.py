"""The safety filter's last check: it takes a step only if the stop that would follow it keeps the margin.

So the robot always has a clear stop in hand, and braking is always allowed. A step that fails the check is tried again
at the highest speed that passes, and where none does, the robot brakes with its steering held.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from swerve_executive.motion.obstacles.stop import Stop, predict_stop
from swerve_executive.motion.obstacles.surroundings import Contact, Surroundings
from swerve_executive.motion.obstacles.sweep import Way, extent, way_along
from swerve_executive.motion.requests import Brake, JointMove, Launch, Request, Steer, StepTo
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.state import Motion
from swerve_executive.motion.vector import Vector, dot, length

STANDOFF = 0.005
"""The robot aims to stand this far (m, along its way) before the margin."""
RESTART_DISTANCE = 0.02
"""A robot that an obstacle has stopped sets off again once it can drive this far (m), so noise does not inch it on."""
SLOWEST = 0.03
"""The robot stops rather than be slowed below this speed (m/s) by an obstacle."""
_BISECTIONS = 14
_PLAY = 1e-3  # m or m/s by which a slowed step may miss what it was slowed for


class Obstruction(NamedTuple):
    """What a step has to be slowed for: a point in the way, or else a direction that no source covers."""

    contact: Contact | None
    room: float = math.inf
    """The longest stop that is clear, m."""
    max_speed: float = math.inf

    def allows(self, stop: Stop, play: float = 0.0) -> bool:
        return sum(stop.distances()) <= self.room + play and stop.peak_speed <= self.max_speed * (1.0 + play)


class Forecast:
    """The stop that would follow a motion, and the ways that the robot may take in it."""

    def __init__(self, robot: RobotModel, stop: Stop, backlog: Vector, standoff: float) -> None:
        self._robot, self.stop, self._backlog, self._standoff = robot, stop, backlog, standoff
        self._reach = (length(backlog) + sum(stop.distances()) + standoff) * (1.0 + abs(robot.base_arm))
        self._ways: list[tuple[Way, tuple[complex, complex, float]]] = []

    def obstruction(self, around: Surroundings) -> Obstruction | None:
        """What limits the speed in this direction, whether or not the motion is too fast for it."""
        robot, stop, max_speed, nearest = self._robot, self.stop, math.inf, None
        if not around.sees_all_round:
            max_speed = min(around.max_speed(robot, each) for each in {stop.direction, stop.last_direction()})
        if not self._ways and self._reach >= around.clearance():
            for arcs in stop.arcs(self._standoff):
                self._ways.append((way := way_along(robot, [self._backlog, *arcs]), extent(way)))
        for way, known_extent in self._ways:
            contact = around.first_contact(way, known_extent)
            if contact and (nearest is None or contact.distance < nearest.distance):
                nearest = contact
        if nearest:
            return Obstruction(nearest, nearest.distance - length(self._backlog) - self._standoff, max_speed)
        return Obstruction(None, math.inf, max_speed) if max_speed < math.inf else None


class ObstacleLimit:
    """It remembers nothing but its last forecast, which a robot at a steady speed needs again."""

    def __init__(self) -> None:
        self._last: tuple[object, Forecast | None] = None, None

    def keep_clear(
        self,
        robot: RobotModel,
        motion: Motion,
        request: Request,
        serve: Callable[[Request], Motion],
        around: Surroundings,
    ) -> tuple[Motion, Obstruction | None]:
        """The motion after this tick, and what held it back. `serve` gives the motion that a request would lead to."""
        wanted = serve(request)
        # A task has a look-ahead of its own, which also brakes it along its path when a source falls silent.
        on_path = isinstance(request, StepTo)
        restarts = around.was_blocked and not on_path and length(motion.now.twist) <= SLOWEST
        standoff = STANDOFF + RESTART_DISTANCE * restarts
        if isinstance(request, Brake) or (forecast := self._forecast(robot, wanted, around.backlog, standoff)) is None:
            return wanted, None
        found = Obstruction(None, 0.0, 0.0) if around.is_silent and not on_path else forecast.obstruction(around)
        if found is None or found.allows(forecast.stop):
            return wanted, None
        braked = serve(Brake())
        if slower := _slower_request(request, wanted, braked, forecast.stop, found):
            if (forecast := self._forecast(robot, slowed := serve(slower), around.backlog, standoff)) is None:
                return slowed, found
            left = found if around.is_silent else forecast.obstruction(around)
            if left is None or left.allows(forecast.stop, _PLAY):
                return slowed, found
        return braked, found

    def _forecast(self, robot: RobotModel, motion: Motion, backlog: Vector, standoff: float) -> Forecast | None:
        key = robot, motion.before, motion.now, backlog, standoff
        if key != self._last[0] or robot.forces:  # the force limits change with the slope
            stop = predict_stop(robot, motion)
            self._last = key, Forecast(robot, stop, backlog, standoff) if stop else None
        return self._last[1]


def has_clear_stop(robot: RobotModel, motion: Motion, around: Surroundings) -> bool:
    """Whether a robot with this model's limits could stop from a motion without entering the margin.

    Braking that is under way does not count, because it may be harder than those limits allow.
    """
    if (stop := predict_stop(robot, motion)) is None:
        return True
    stop = replace(stop, acceleration=max(stop.acceleration, 0.0))
    found = Forecast(robot, stop, around.backlog, STANDOFF).obstruction(around)
    return not around.is_silent and (found is None or sum(stop.distances()) <= found.room + _PLAY)


def _slower_request(request: Request, wanted: Motion, braked: Motion, stop: Stop, found: Obstruction) -> Request | None:
    """A request that steers as the given one does, at the highest speed that the obstruction allows."""
    if isinstance(request, JointMove):
        return request._replace(speeds=(0.0,) * len(request.speeds))
    low, high = max(dot(braked.now.twist, stop.direction), 0.0), stop.speed
    if wanted.now.direction and found.allows(stop.at_speed(low)):
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (middle, high) if found.allows(stop.at_speed(middle)) else (low, middle)
        if low > (SLOWEST if found.contact else 0.0):
            return StepTo(math.copysign(low, wanted.now.speed), wanted.now.direction)
    return Steer(request.alignment) if isinstance(request, Launch) else None
