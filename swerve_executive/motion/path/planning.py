"""From a task to a route that the robot can drive, in steps that each fit in a tick."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.bounds import Caps
from swerve_executive.motion.path.jitter import window
from swerve_executive.motion.path.refusal import refusal
from swerve_executive.motion.path.route import Polyline, between, off_edge, start_route
from swerve_executive.motion.path.vehicle import Triple, Vehicle
from swerve_executive.motion.path.ways import Way, curve_to, seconds_of, ways_to


@dataclass
class Search:
    """For the quickest way to a goal: one is timed each tick."""

    start: Triple
    ways: list[Way]
    tolerance: float
    caps: Caps
    best: Way | None = None
    seconds: float = math.inf
    refused: str = ""

    def route(self, vehicle: Vehicle, way: Way) -> Polyline:
        route = way.route(self.start, self.tolerance)
        route.read(vehicle, ())
        return route

    def step(self, vehicle: Vehicle, headings: Sequence[float], hurried: bool) -> bool:
        """Time the next way that can be driven; if `hurried`, take it. Returns whether the best has changed."""
        while self.ways:
            way = self.ways.pop(0)
            route = self.route(vehicle, way)
            if trouble := refusal(vehicle, route, ()):
                self.refused = self.refused or trouble
                continue
            if hurried:
                self.ways.clear()
            seconds = seconds_of(vehicle, route, way.cut, headings, self.caps) if self.ways or self.best else 0.0
            if seconds >= self.seconds:
                return False
            self.best, self.seconds = way, seconds
            return True
        return False


def start_search(vehicle: Vehicle, start: Triple, task: GoTo, caps: Caps) -> Search:
    return Search(start, ways_to(vehicle, start, task), task.path_tolerance, caps)


def advice(vehicle: Vehicle, start: Triple, task: GoTo) -> str:
    """To add to a goal's refusal, where a curve would get there."""
    way, needed = curve_to(vehicle, start, task)
    if needed == math.inf or needed <= task.path_tolerance:
        return ""
    (route := way.route(start, needed)).read(vehicle, ())
    drivable = not refusal(vehicle, route, ())
    return f"; a path_tolerance of {math.ceil(needed * 100) / 100:g} m allows a curve" if drivable else ""


@dataclass
class Entry:
    """Where the robot enters a path."""

    pose: int = 0
    """The first that it has yet to reach."""
    yaw_shift: float = 0.0
    check: Check | None = None
    """Until the whole path is known to be drivable."""


def enter(vehicle: Vehicle, place: Triple, task: FollowPath, moving: bool) -> Entry:
    """The robot turns the short way round to the path's yaw. On the move, it skips the poses that it has passed."""
    poses, index = task.poses, 0
    if moving:
        flat, nearest = (place[0], place[1], 0.0), tuning.JOINING
        points = [(*vehicle.place(pose)[:2], 0.0) for pose in poses[: tuning.POSES_A_TICK]]
        for end, edge in enumerate(zip(points, points[1:]), 1):
            distance, share = off_edge(flat, *edge)
            if distance < nearest - 1e-9:
                nearest, index = distance, end if share or end > 1 else 0
            elif index and distance > nearest + task.path_tolerance:
                break
    yaw = poses[max(index - 1, 0)].yaw
    return Entry(index, math.tau * round((place[2] / vehicle.reach - yaw) / math.tau))


def path_route(vehicle: Vehicle, place: Triple, task: FollowPath, entry: Entry, moving: bool) -> Polyline:
    """From the robot; or from the path beside it, where that is near enough for the correction to close the gap."""
    gear = 1 if task.face_travel else 0 if vehicle.has_axle else None
    poses, first, start = task.poses, entry.pose, place

    def at(index: int) -> Triple:
        x, y, z = vehicle.place(poses[index])
        return (x, y, place[2]) if task.face_travel else (x, y, z + entry.yaw_shift * vehicle.reach)

    edge = at(max(first - 1, 0)), at(first)
    distance, share = off_edge(place, *edge)
    if len(poses) > 1 and distance <= task.path_tolerance * (2.0 if moving or not vehicle.spins else tuning.CUT):
        start = between(*edge, share)
    route = start_route(start, task.path_tolerance, first, gear, len(poses) > 2)
    route.yaw_shift, route.window = entry.yaw_shift, window(poses, route.yaw_reach(vehicle), task.path_tolerance)
    return route


@dataclass
class Check:
    """Reads a route to its end, for a robot that cannot drive every route."""

    route: Polyline
    trouble: str = ""

    def step(self, vehicle: Vehicle, task: FollowPath) -> bool:
        """Returns whether it has finished."""
        route = self.route
        route.read(vehicle, task.poses)
        self.trouble = refusal(vehicle, route, task.poses)
        del route.knots[:-1]
        return bool(self.trouble) or route.complete
