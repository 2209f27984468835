"""The safety filter's last check: it takes a step only if the stop that would follow it keeps the margin.

So the robot always has a clear stop in hand, and braking is always allowed. A step that fails the check is tried again
at the highest speed that passes, and where none does, the robot brakes with its steering held.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from swerve_executive.motion.obstacles.stop import Stop, predict_stop
from swerve_executive.motion.obstacles.surroundings import Contact, Surroundings
from swerve_executive.motion.obstacles.sweep import way_along
from swerve_executive.motion.requests import Brake, JointMove, Launch, Request, Steer, StepTo
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.state import Motion
from swerve_executive.motion.vector import dot, length

STANDOFF = 0.005
"""The robot aims to stand this far (m, along its way) before the margin."""
RESTART_DISTANCE = 0.02
"""A robot that an obstacle has stopped sets off again once it can drive this far (m), so noise does not inch it on."""
_SLOWEST = 0.01  # m/s: the robot stops rather than approach an obstacle more slowly than this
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


def keep_clear(
    robot: RobotModel, motion: Motion, request: Request, serve: Callable[[Request], Motion], around: Surroundings
) -> tuple[Motion, Obstruction | None]:
    """The motion after this tick, and what held it back. `serve` gives the motion that a request would lead to."""
    wanted = serve(request)
    if isinstance(request, Brake) or (stop := predict_stop(robot, wanted)) is None:
        return wanted, None
    # A task has a look-ahead of its own, which also brakes it along its path when a source falls silent.
    on_path = isinstance(request, StepTo)
    restarts = around.was_blocked and not on_path and motion.at_rest(robot)
    standoff = STANDOFF + RESTART_DISTANCE * restarts
    found = (
        Obstruction(None, 0.0, 0.0) if around.is_silent and not on_path else _obstruction(robot, stop, around, standoff)
    )
    if found is None or found.allows(stop):
        return wanted, None
    braked = serve(Brake())
    if slower := _slower_request(request, wanted, braked, stop, found):
        slowed = serve(slower)
        if (stop := predict_stop(robot, slowed)) is None:
            return slowed, found
        left = found if around.is_silent else _obstruction(robot, stop, around, standoff)
        if left is None or left.allows(stop, _PLAY):
            return slowed, found
    return braked, found


def _obstruction(robot: RobotModel, stop: Stop, around: Surroundings, standoff: float) -> Obstruction | None:
    max_speed = math.inf
    if not around.sees_all_round():
        max_speed = min(around.max_speed(robot, each) for each in {stop.direction, stop.last_direction()})
    backlog, nearest = length(around.backlog), None
    if (backlog + sum(stop.distances()) + standoff) * (1.0 + abs(robot.base_arm)) >= around.clearance():
        for arcs in stop.arcs(standoff):
            contact = around.first_contact(way_along(robot, [around.backlog, *arcs]))
            if contact and (nearest is None or contact.distance < nearest.distance):
                nearest = contact
    if nearest:
        return Obstruction(nearest, nearest.distance - backlog - standoff, max_speed)
    return Obstruction(None, math.inf, max_speed) if max_speed < math.inf else None


def _slower_request(request: Request, wanted: Motion, braked: Motion, stop: Stop, found: Obstruction) -> Request | None:
    """A request that steers as the given one does, at the highest speed that the obstruction allows."""
    if isinstance(request, JointMove):
        return request._replace(speeds=(0.0,) * len(request.speeds))
    low, high = max(dot(braked.now.twist, stop.direction), 0.0), stop.speed
    if wanted.now.direction and found.allows(stop.at_speed(low)):
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (middle, high) if found.allows(stop.at_speed(middle)) else (low, middle)
        if low > (_SLOWEST if found.contact else 0.0):
            return StepTo(math.copysign(low, wanted.now.speed), wanted.now.direction)
    return Steer(request.alignment) if isinstance(request, Launch) else None
