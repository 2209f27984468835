"""Why a robot cannot drive a route."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from swerve_executive.model.values import Pose
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.halts import edge_directions
from swerve_executive.motion.path.route import Polyline
from swerve_executive.motion.path.vehicle import Vehicle


def refusal(vehicle: Vehicle, route: Polyline, poses: Sequence[Pose]) -> str:
    """A trouble in the route's window, with its place; "" if there is none. `poses` are a path's."""
    if len(route.knots) < 2 or not vehicle.has_gaps:
        return ""
    return _past_lock(vehicle, route, poses) or _askew(vehicle, route, poses)


def _past_lock(vehicle: Vehicle, route: Polyline, poses: Sequence[Pose]) -> str:
    knots, directions = route.knots, edge_directions(vehicle, route.knots)[1]
    spare = tuning.LOCK_SPARE if vehicle.has_axle and not vehicle.spins else -tuning.PAST_STOP
    unserved = np.argwhere(~vehicle.serves(directions, spare))
    if not len(unserved):
        return ""
    row, module = unserved[0].tolist()
    pose, (ahead, left, spin) = vehicle.pose(knots[row // 2]), directions[row].tolist()
    radius = math.hypot(ahead, left) * vehicle.reach / (abs(spin) + 1e-12)
    wish = "a turn on the spot" if radius < 0.05 else f"a turn of radius {radius:.2f} m"
    if abs(left) > 0.1 and abs(left) > abs(spin):
        wish = f"travel at {math.degrees(math.atan2(left, ahead)):.0f}° to the base"
    where = f"pose {knots[row // 2 + 1].pose} of the path, at" if poses else "the way to the goal, at"
    just = vehicle.serves(directions[row], 0.0)[module]
    why = "would have no steering left to correct with" if just else "cannot steer that far"
    return f"{where} ({pose.x:.2f}, {pose.y:.2f}), needs {wish}, and {vehicle.config.modules[module].name} {why}"


def _askew(vehicle: Vehicle, route: Polyline, poses: Sequence[Pose]) -> str:
    if poses and route.facing and not route.facing.ignores_yaw and not vehicle.spins:
        for knot in route.knots[1:]:
            pose = poses[knot.pose]
            near = math.dist(vehicle.place(pose)[:2], knot[:2]) < vehicle.reach / 4
            if near and abs(math.remainder(pose.yaw - knot.z / vehicle.reach, math.tau)) > tuning.ASKEW:
                where = f"pose {knot.pose} of the path, at ({pose.x:.2f}, {pose.y:.2f})"
                return f"{where}, does not face along it, and a fixed axle cannot slide; set face_travel"
    return ""
