"""How the robot gets onto a path: it merges while it drives on, or it first drives straight to the path."""

from __future__ import annotations

import cmath
import math

from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.facing import Waypoint, gear_for
from swerve_executive.motion.path.feasibility import why_infeasible
from swerve_executive.motion.path.polyline import Polyline, start_polyline
from swerve_executive.motion.path.reference import ReferencePath
from swerve_executive.motion.path.space import PathSpace, Triple
from swerve_executive.motion.path.spline import half_corner


def enter(space: PathSpace, path: ReferencePath, progress: float, robot: Triple, moving: bool) -> Polyline:
    """The polyline for a robot at the point `robot` that is to go on from `progress`."""
    index, left = path.next_point(progress), path.length - progress
    tolerance, on_path = path.task.path_tolerance, _facing_point(space, path, progress, robot[2])
    must_merge = moving or not space.spins
    slope = math.inf if must_merge else tuning.MERGE_SLOPE
    merges = max(tolerance, min(tuning.JOIN_DISTANCE, slope * left))
    if not left or math.dist(robot[:2], on_path[:2]) > merges:
        return start_polyline(space, path, Waypoint(robot, progress), index if progress else 0)
    turn = abs(on_path[2] - robot[2])
    if turn > (tuning.LARGEST_MERGE_YAW * space.radius if must_merge else tuning.CORNER_CUT * tolerance):
        return start_polyline(space, path, Waypoint((on_path[0], on_path[1], robot[2]), progress), index)
    # A short first edge would be a sharp turn, so the polyline starts at the last pose, a little behind the robot.
    start = path.progress[index - 1]
    if not (path.faces_travel and _curving(path, index)):
        start = min(progress, max(start, path.progress[index] - tuning.JOIN_DISTANCE))
    return start_polyline(space, path, Waypoint(_facing_point(space, path, start, robot[2]), float(start)), index)


def why_path_infeasible(space: PathSpace, path: ReferencePath) -> str:
    """Why a robot that stands at the start of a path could not drive it; "" if it could. It reads the whole path."""
    polyline, trouble = enter(space, path, 0.0, _facing_point(space, path, 0.0, path.point_at(0.0)[2]), False), ""
    while space.has_gaps and path.length and not (trouble or polyline.complete):
        del polyline.vertices[:-1]
        polyline.read(space, path)
        trouble = why_infeasible(space, polyline, path)
    return trouble


def _facing_point(space: PathSpace, path: ReferencePath, progress: float, near: float) -> Triple:
    """The path's point at `progress`, with the yaw that the robot has there, by whole turns nearest to `near`."""
    (x, y, z), index = path.point_at(progress), path.next_point(progress)
    start, end = path.points[[max(index - 1, 0), index]] @ (1, 1j, 0)
    edge = complex(end - start)
    if path.faces_travel and abs(edge) >= tuning.ON_THE_SPOT:
        share = abs(complex(x, y) - start) / abs(edge)
        heading = cmath.phase(edge * (path.gear or gear_for(space, edge, z))) + _curving(path, index) * (2 * share - 1)
        z = float(heading) * space.radius
    elif path.gear:
        z = near
    return x, y, near + space.short_way(z - near)


def _curving(path: ReferencePath, index: int) -> float:
    """Half of the turn (rad) along the edge that ends at a point, if the poses there stand for a smooth curve."""
    before, start, end, after = (path.points.take(range(index - 2, index + 2), 0, mode="clip") @ (1, 1j, 0)).tolist()
    turn = half_corner(end - start, start - before, -1) or half_corner(end - start, after - end, 1) or 0.0
    return turn if abs((end - start) * turn) / 4 <= tuning.SPLINE_SHARE * path.task.path_tolerance else 0.0
