"""Says why a robot with little steering, such as a car, cannot drive a polyline."""

from __future__ import annotations

import math

import numpy as np

from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.polyline import Polyline
from swerve_executive.motion.path.reference import ReferencePath
from swerve_executive.motion.path.space import PathSpace, lengths
from swerve_executive.motion.path.stops import edge_directions


def why_infeasible(space: PathSpace, polyline: Polyline, path: ReferencePath | None) -> str:
    """The first trouble in the polyline's window, with its place; "" if there is none. A goal has no `path`."""
    if len(polyline.vertices) < 2 or not space.has_gaps:
        return ""
    return _past_lock(space, polyline, path) or (_faces_sideways(space, polyline, path) if path else "")


def _past_lock(space: PathSpace, polyline: Polyline, path: ReferencePath | None) -> str:
    vertices, directions = polyline.vertices, edge_directions(space, polyline.vertices)[1]
    reserve = tuning.LOCK_RESERVE if space.has_axle else 0.0
    # A robot that cannot turn on the spot gets no allowance past its end stops, which could let that turn through.
    spare = -tuning.PAST_END_STOP if space.spins else reserve
    unserved = np.argwhere(~space.serves(directions, spare))
    if not len(unserved):
        return ""
    row, module = unserved[0].tolist()
    pose, (ahead, left, spin) = space.pose(vertices[row // 2]), directions[row].tolist()
    radius = math.hypot(ahead, left) * space.radius / (abs(spin) + 1e-12)
    need = "a turn on the spot" if radius < 0.05 else f"a turn of radius {radius:.2f} m"
    if abs(left) > 0.1 and abs(left) > abs(spin):
        need = f"travel at {math.degrees(math.atan2(left, ahead)):.0f}° to the base"
    barely = space.serves(directions[row], 0.0)[module]
    why = "would have no steering left to correct with" if barely else "cannot steer that far"
    place, trouble = f"at ({pose.x:.2f}, {pose.y:.2f})", f"{space.robot.names[module]} {why}"
    if path is None:
        return f"the way to the goal needs {need} {place}, and {trouble}"
    return f"pose {path.pose_index(vertices[row // 2 + 1].progress)} of the path, {place}, needs {need}, and {trouble}"


def _faces_sideways(space: PathSpace, polyline: Polyline, path: ReferencePath) -> str:
    if not space.has_axle or path.gear or space.spins:
        return ""
    table = np.array(polyline.vertices[1:])
    offsets = path.points_at(table[:, 4]) - table[:, :3]
    askew = abs((offsets[:, 2] / space.radius + math.pi) % math.tau - math.pi) > tuning.LARGEST_MERGE_YAW
    for progress in table[askew & (lengths(offsets[:, :2]) < space.radius / 4), 4][:1]:
        pose = path.task.poses[index := path.pose_index(progress)]
        where = f"pose {index} of the path, at ({pose.x:.2f}, {pose.y:.2f})"
        return f"{where}, does not face along it, and a fixed axle cannot slide; set face_travel"
    return ""
