"""The ways to a goal that keep to the straight line, and about how long each takes."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swerve_executive.model.tasks import GoTo
from swerve_executive.model.values import Pose
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.bounds import Caps
from swerve_executive.motion.path.leg import plan_leg
from swerve_executive.motion.path.route import Polyline, between, start_route
from swerve_executive.motion.path.vehicle import Triple, Vehicle


class Way(NamedTuple):
    poses: tuple[Pose, ...]
    cut: float
    gear: int | None = None

    def route(self, start: Triple, tolerance: float) -> Polyline:
        sampled = len(self.poses) > 2
        route = start_route(
            start, min(tolerance, tuning.CURVE_TOLERANCE) if sampled else tolerance, 0, self.gear, sampled
        )
        route.own_poses = self.poses
        return route


def ways_to(vehicle: Vehicle, start: Triple, task: GoTo) -> list[Way]:
    """The plainest comes first."""
    x, y, z = vehicle.place(task.pose)
    goal = x, y, start[2] + math.remainder(z - start[2], math.tau * vehicle.reach)
    distance, turn, cut = math.dist(start[:2], goal[:2]), abs(goal[2] - start[2]), tuning.CUT * task.path_tolerance
    if vehicle.has_axle or task.face_travel:
        return _facing(vehicle, start, goal, task, cut)
    ways = [Way((vehicle.pose(goal),), cut)]
    inside, outside = tuning.INSIDE * abs(vehicle.arms).min(), tuning.OUTSIDE * abs(vehicle.arms).max()
    shares = []
    if inside * turn < distance < outside * turn:
        slid, turned = inside * turn / distance, distance / outside / turn
        shares += [(slid, 1.0), (1.0 - slid, 0.0), (1.0, turned), (0.0, 1.0 - turned)]
    elif vehicle.has_stops and distance > inside * turn and turn > tuning.WIDE_TURN * vehicle.reach:
        shares += [(1.0, 0.5), (0.0, 0.5)]
    if shares or vehicle.has_gaps:
        shares += [(0.0, 1.0), (1.0, 0.0)]
    for slid, turned in shares:
        corner = (*between(start, goal, slid)[:2], between(start, goal, turned)[2])
        ways.append(Way((vehicle.pose(corner), vehicle.pose(goal)), max(cut, vehicle.reach / 4)))
    if vehicle.has_gaps:
        ways += _facing(vehicle, start, goal, task, cut)
    return ways


def seconds_of(vehicle: Vehicle, route: Polyline, cut: float, headings: Sequence[float], caps: Caps) -> float:
    """From rest. It uses the route up."""
    seconds = 0.0
    for _ in range(tuning.MOST_LEGS):
        if len(route.knots) < 2:
            return seconds
        leg = plan_leg(vehicle, route, headings, True, cut)
        schedule, end = leg.schedule, leg.shape.knots[-1].along
        for _ in range(3):
            if not schedule.nodes or schedule.nodes[-1].along < end:
                schedule.extend(vehicle, leg.shape.curve, leg.along, end, leg.left / tuning.STEPS * 2, caps)
        seconds += float(vehicle.swing(np.subtract(leg.headings, headings))) + tuning.HALT
        seconds += schedule.seconds() * leg.left / (schedule.nodes[-1].along - leg.along)
        headings = leg.shape.last_headings
        del route.knots[: len(leg.shape.knots) - 1]
    return seconds * (len(route.knots) > 1 and 2 or 1)


def curve_to(vehicle: Vehicle, start: Triple, task: GoTo) -> tuple[Way, float]:
    """One smooth curve that faces its way, and the tolerance that it needs: infinite if it would have to loop."""
    x, y, z = vehicle.place(task.pose)
    line, gear = complex(x - start[0], y - start[1]) or 1e-9, _gear(vehicle, start, task)
    first, last = (cmath.rect(gear * abs(line), each / vehicle.reach) for each in (start[2], z))
    t = np.linspace(0.0, 1.0, tuning.CURVE_POSES + 1)[1:-1]
    points = line * t * t * (3 - 2 * t) + first * t * (1 - t) ** 2 - last * t * t * (1 - t)
    poses = [Pose(start[0] + point.real, start[1] + point.imag) for point in points.tolist()]
    onward = min((first / line).real, (last / line).real) > -0.1
    needed = float(abs((points / line).imag).max()) * abs(line) / tuning.CUT if onward else math.inf
    return Way((*poses, task.pose), tuning.CUT * min(task.path_tolerance, tuning.CURVE_TOLERANCE), gear), needed


def _facing(vehicle: Vehicle, start: Triple, goal: Triple, task: GoTo, cut: float) -> list[Way]:
    """Along one curve, where that keeps near the line; or turn, drive and turn."""
    if math.dist(start[:2], goal[:2]) <= 0.75 * task.position_tolerance:
        return [Way((vehicle.pose((start[0], start[1], goal[2])),), cut)]
    gear, (curve, needed) = _gear(vehicle, start, task), curve_to(vehicle, start, task)
    ways = [Way((vehicle.pose(goal),), cut, way) for way in ([1] if task.face_travel else [gear, -gear])]
    return [curve, *ways] if needed <= task.path_tolerance else ways


def _gear(vehicle: Vehicle, start: Triple, task: GoTo) -> int:
    """Backward for a goal that lies behind."""
    (x, y, _), yaw = vehicle.place(task.pose), start[2] / vehicle.reach
    return 1 if task.face_travel or (x - start[0]) * math.cos(yaw) + (y - start[1]) * math.sin(yaw) >= 0.0 else -1
