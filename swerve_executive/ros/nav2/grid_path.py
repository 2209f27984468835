"""Makes a grid planner's path fit to drive. Such a path zigzags by a cell, and only its last pose has a yaw.

A steered wheel must follow every change of curvature, so the path is replaced by a smoothing spline: the line that
keeps near to it with the least change of curvature. That line starts at the robot, and so a new plan causes no swerve.
A plan that only repeats the rest of the line leaves the line as it is.
"""

from __future__ import annotations

import cmath
import math
from dataclasses import fields, replace

import numpy as np
from scipy.linalg import solveh_banded
from scipy.spatial import cKDTree

from swerve_executive.model.config import Config
from swerve_executive.model.footprint import Points
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.values import Pose
from swerve_executive.motion.limits.path_bounds import Floats

CORRIDOR = 0.1  # m by which the line may leave the plan
_SAME_ROUTE = 0.2  # m: a new plan that keeps this near to the line is no change of route
_LARGEST_STEP = 0.15  # m: poses that lie further apart are waypoints, whose corners are meant
_SMOOTHING_LENGTH = 0.4  # m: waves that are shorter than 2π times this are smoothed away
_MOST_STEPS = 30  # that count as that length, since more would make the equations ill-conditioned
_FIXED, _REFITS = 1e9, 12  # the weight of a point that must not move; how often the weights of the others may rise
_LEAD = 2.0  # m of a new plan that the robot may have passed already
_LARGEST_TURN, _TURN_LENGTH = 0.6, 0.5  # rad and m: a larger turn at either end of the path is made on the spot
_ARRIVAL = 0.3  # m: a shorter path has too few cells to show a direction


def is_grid_path(rows: Floats) -> bool:
    """Whether no pose before the last has a rotation. Each row holds x, y, z, and the quaternion's x, y, z, w."""
    return bool(np.isfinite(rows).all() and not rows[:-1, 3:6].any())


def drivable(config: Config, path: FollowPath, robot: Pose, running: object = None) -> GoTo | FollowPath:
    """Smooth the path, and choose the yaws that the planner left empty. `robot` is a pose in the path's frame.

    A robot with a fixed wheel faces along the path. Any other turns evenly, on its way, to the last pose's yaw.
    `running` is the task that the robot is driving, if there is one.
    """
    points, goal = _points(path), path.poses[-1]
    faces_travel = path.face_travel or not all(module.steers for module in config.modules)
    path = replace(path, face_travel=faces_travel)
    if isinstance(running, FollowPath) and _repeats(path, running):
        return running
    if _distances(points)[-1] < _ARRIVAL:
        options = {each.name: getattr(path, each.name) for each in fields(GoTo) if hasattr(path, each.name)}
        return replace(GoTo(goal, **options), face_travel=False)
    if abs(np.diff(points)).mean() <= _LARGEST_STEP:
        points = _smoothed(points, robot, goal.yaw if faces_travel else None)
    distances = _distances(points)
    distances -= distances[abs(points - complex(robot.x, robot.y)).argmin()]
    shares = np.clip(distances / max(distances[-1], _ARRIVAL), 0.0, 1.0)
    yaws = robot.yaw + math.remainder(goal.yaw - robot.yaw, math.tau) * shares
    poses = [*map(Pose, points.real[:-1].tolist(), points.imag[:-1].tolist(), yaws[:-1].tolist()), goal]
    return replace(path, poses=poses)


def _repeats(plan: FollowPath, running: FollowPath) -> bool:
    """Whether a plan has the options and the goal of the running task, and takes the same route."""
    goal, end = plan.poses[-1], running.poses[-1]
    apart = math.hypot(goal.x - end.x, goal.y - end.y, math.remainder(goal.yaw - end.yaw, math.tau))
    if apart > 1e-6 or replace(plan, poses=()) != replace(running, poses=()):
        return False
    points, line = _points(plan), _points(running)
    gaps, nearest = cKDTree(line.view(float).reshape(-1, 2)).query(points.view(float).reshape(-1, 2))
    rest = _distances(line[nearest[0] :])[-1]
    return bool(gaps.max() <= _SAME_ROUTE and math.isclose(_distances(points)[-1], rest, rel_tol=0.1, abs_tol=_ARRIVAL))


def _smoothed(points: Points, robot: Pose, goal_yaw: float | None) -> Points:
    """As many points, of which those that the robot has passed lie at the robot. With a yaw, it faces its travel."""
    here, distances = complex(robot.x, robot.y), _distances(points)
    first = int(abs(points[distances <= min(_LEAD, distances[-1] - _ARRIVAL / 2)] - here).argmin())
    starts_at_robot = abs(points[first] - here) <= CORRIDOR
    first *= starts_at_robot
    even, step = np.linspace(distances[first], distances[-1], len(points) - first, retstep=True)
    line = np.interp(even, distances, points)
    line[0] = here if starts_at_robot else line[0]
    before = _tangent(line, robot.yaw, step) if goal_yaw is not None and starts_at_robot else []
    after = _tangent(line[::-1], goal_yaw + math.pi, step) if goal_yaw is not None else []
    weights = np.ones(len(before) + len(line) + len(after))
    weights[: 1 + len(before)] = weights[-1 - len(after) :] = _FIXED
    fitted = _spline(np.concatenate([before, line, after]), weights, step)[len(before) :][: len(line)]
    return np.concatenate([np.full(first, fitted[0]), fitted])


def _tangent(line: Points, yaw: float, step: float) -> list[complex]:
    """A point before the line's first, which makes the line start along `yaw`; none if that turn is too large."""
    ahead = line[min(math.ceil(_TURN_LENGTH / step), len(line) - 1)] - line[0]
    return [line[0] - cmath.rect(step, yaw)] if abs(cmath.phase(ahead * cmath.rect(1.0, -yaw))) <= _LARGEST_TURN else []


def _spline(points: Points, weights: Floats, step: float) -> Points:
    """Minimise the weighted squares of the moves, plus those of the third differences. No move exceeds `CORRIDOR`."""
    if len(points) < 4:
        return points
    stencil, stiffness = np.array([1.0, -3.0, 3.0, -1.0]), min(_SMOOTHING_LENGTH / step, _MOST_STEPS) ** 6
    bands = np.zeros((4, len(points)))
    for offset in range(4):
        band = np.convolve(np.ones(len(points) - 3), stencil[offset:] * stencil[: 4 - offset])
        bands[offset, : len(band)] = stiffness * band
    diagonal, pull = bands[0].copy(), stiffness * np.convolve(np.diff(points, 3), stencil)
    for _ in range(_REFITS):
        bands[0] = diagonal + weights
        moves = solveh_banded(bands, pull, lower=True)
        if abs(moves).max() <= CORRIDOR:
            break
        weights = weights * np.maximum(abs(moves) / (0.7 * CORRIDOR), 1.0) ** 3
    return np.asarray(points + moves * CORRIDOR / np.maximum(abs(moves), CORRIDOR))


def _points(path: FollowPath) -> Points:
    return np.array([complex(pose.x, pose.y) for pose in path.poses])


def _distances(points: Points) -> Floats:
    return np.append(0.0, abs(np.diff(points)).cumsum())
