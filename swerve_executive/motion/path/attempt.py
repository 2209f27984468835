"""One plan, carried out leg by leg: steer at rest, roll, halt."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.values import Twist
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.bounds import Caps
from swerve_executive.motion.path.follow import Follower, start_following
from swerve_executive.motion.path.lag import Lag, Sense
from swerve_executive.motion.path.leg import Leg, plan_leg
from swerve_executive.motion.path.route import Polyline
from swerve_executive.motion.path.speed import stopping_distance
from swerve_executive.motion.path.vehicle import Triple, Vehicle
from swerve_executive.motion.tuning import LAUNCH_ANGLE


class Point(NamedTuple):
    """Steer at rest to these headings, which serve this twist."""

    headings: tuple[float, ...]
    twist: Twist


Move = Point | Twist | None
"""None is to brake."""


@dataclass
class Attempt:
    route: Polyline
    cut: float
    rolling_start: bool
    shift: Triple = (0.0, 0.0, 0.0)
    """By which the goal has moved since the plan was made."""
    leg: Leg | None = None
    follower: Follower | None = None
    halting: bool = False
    rested: int = 0
    """Ticks since the last leg ended."""
    stood: int = 0
    """Ticks for which the robot should have rolled, and did not."""
    waits: bool = False
    """Whether a quicker way may yet be found, so that the modules steer but the wheels do not start."""
    lost: bool = False
    ended: bool = False

    def step(self, vehicle: Vehicle, task: GoTo | FollowPath, lag: Lag, sense: Sense, place: Triple) -> Move:
        route = self.route
        if self.halting:
            if not sense.at_rest or not self.leg:
                return None
            del route.knots[: route.knots.index(self.leg.shape.knots[-1])]
            self.leg, self.follower, self.halting, self.rolling_start = None, None, False, False
        busy = not route.ready
        if busy:
            route.read(vehicle, task.poses if isinstance(task, FollowPath) else ())
        if self.leg is None and not self._plan(vehicle, task, lag, sense, place):
            return None
        assert self.leg is not None
        if self.follower is None:
            return self._steer(vehicle, task, self.leg, lag, sense, place)
        if not self.leg.schedule.nodes:
            self.leg.look_ahead(vehicle, caps_of(task, lag))
        elif not (busy or self.leg.take_up(vehicle, route) or self.leg.look_ahead(vehicle, caps_of(task, lag))):
            self.leg.make_room(route)
        return self._roll(vehicle, task, lag, sense, place)

    def _plan(self, vehicle: Vehicle, task: GoTo | FollowPath, lag: Lag, sense: Sense, place: Triple) -> bool:
        """The next leg. Returns whether there is one."""
        if self.rolling_start and sense.at_rest:
            self.lost = True
        if self.lost or not self.route.ready:
            return False
        if len(self.route.knots) < 2:
            self.rested += sense.at_rest
            self.ended = sense.fresh and self.rested * vehicle.dt > tuning.SETTLING + 4 * lag.wheels
            return False
        leg = plan_leg(vehicle, self.route, sense.headings, not self.rolling_start, self.cut)
        if self.rolling_start:
            leg.look_ahead(vehicle, caps_of(task, lag))
            start, tangent = (row[0] for row in leg.shape.curve.at(np.array([leg.along])))
            leg.along += float((np.subtract(place, self.shift) - start) @ tangent) + lag.backlog
            self.lost = not _can_join(vehicle, leg, sense)
            if self.lost:
                return False
            self.follower = start_following(vehicle, leg, lag, sense)
        self.leg = leg
        return True

    def _steer(
        self, vehicle: Vehicle, task: GoTo | FollowPath, leg: Leg, lag: Lag, sense: Sense, place: Triple
    ) -> Move:
        if not sense.at_rest:
            return None
        tolerance = vehicle.config.tracking.steering_tolerance
        wanted = np.array(leg.headings)
        aligned = abs(wanted - sense.headings).max() <= LAUNCH_ANGLE and abs(wanted - sense.measured).max() <= tolerance
        if not (self.waits or leg.look_ahead(vehicle, caps_of(task, lag))) and aligned and sense.pace > 0.0:
            self.follower = start_following(vehicle, leg, lag, sense)
            return self._roll(vehicle, task, lag, sense, place)
        return Point(leg.headings, vehicle.twist(np.array(leg.start)))

    def _roll(self, vehicle: Vehicle, task: GoTo | FollowPath, lag: Lag, sense: Sense, place: Triple) -> Move:
        leg, follower = self.leg, self.follower
        assert leg is not None and follower is not None
        if vehicle.motion(sense.twist) @ follower.planned < 0.0:
            return None
        finest = min(task.position_tolerance, task.yaw_tolerance * vehicle.reach, task.path_tolerance)
        last = (
            self.route.complete and math.dist(leg.shape.knots[-1][:2], self.route.knots[-1][:2]) < task.path_tolerance
        )
        precision = finest if last else task.path_tolerance
        follower.wary = self.rolling_start or any(self.shift)
        motion = follower.step(vehicle, leg, lag, sense, np.subtract(place, self.shift), task.path_tolerance, precision)
        self.lost = follower.error > max(tuning.LOST * task.path_tolerance, vehicle.reach / 10)
        self.stood = self.stood + 1 if sense.at_rest and sense.pace > 0.5 else 0
        self.lost = self.lost or self.stood * vehicle.dt > tuning.STALL
        self.halting = leg.shape.ends and leg.left <= tuning.LANDING * finest
        return None if self.halting else vehicle.twist(motion)


def caps_of(task: GoTo | FollowPath, lag: Lag) -> Caps:
    return Caps(task.speed, lag.swerve(task.path_tolerance))


def _can_join(vehicle: Vehicle, leg: Leg, sense: Sense) -> bool:
    """Whether the robot moves nearly along the leg, and can slow in time for what comes on it."""
    motion, node = vehicle.motion(sense.twist), leg.schedule.nodes[0]
    speed = math.hypot(*motion)
    change = (speed - math.hypot(*vehicle.motion(sense.twist_before))) / vehicle.dt
    turns = abs(np.subtract(leg.headings, sense.headings)).max()
    if not (motion @ leg.direction(vehicle) > speed * math.cos(tuning.ROLLING_TURN) and turns <= tuning.ROLLING_TURN):
        return False
    slowed = math.sqrt(leg.schedule.squares[0]) >= 0.9 * node.top or speed**2 <= 1.2 * leg.schedule.squares[0]
    return slowed and stopping_distance(speed, change, node.fall, node.jerk) <= 1.05 * leg.left
