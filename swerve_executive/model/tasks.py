"""`GoTo` and `FollowPath`, the commands that name a place instead of a velocity, with their checks and settings."""

# No `from __future__ import annotations` here: Python 3.10's get_type_hints fails on a KW_ONLY that is a string.
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from swerve_executive.model.errors import InputError
from swerve_executive.model.parameter import parameter
from swerve_executive.model.settings.obstacles import MIN_MARGIN
from swerve_executive.model.values import Pose

MAX_POSES = 100_000
"""The most poses in a path."""
MAX_COORDINATE = 1e7
"""m or rad. Further from the origin, a float no longer resolves a tick's motion."""
LEAST_OPTIONS = {
    "speed": 1e-3,
    "position_tolerance": 1e-4,
    "yaw_tolerance": 1e-4,
    "path_tolerance": 1e-3,
    "obstacle_margin": MIN_MARGIN,
}
"""The options that are numbers, and the least that each may be."""
ODOMETRY_FRAME, BASE_FRAME = "odom", "base"
"""The frames that are always known. A task in the base frame is relative to where the robot is when the task comes."""


@dataclass(frozen=True, slots=True)
class GoTo:
    """Drive to a pose, within `path_tolerance` of the straight line, turning the short way round."""

    pose: Pose
    """The goal (m, m and rad), in `frame`."""
    _: KW_ONLY
    speed: float = math.inf
    """The limit (m/s) on the modules' root mean square speed, so that it slows a turn on the spot too."""
    position_tolerance: float = 0.002
    """The distance (m) from the goal within which the robot has arrived."""
    yaw_tolerance: float = 0.004
    """The yaw error (rad) from the goal within which the robot has arrived."""
    path_tolerance: float = 0.02
    """The distance (m) by which the robot may leave the line."""
    face_travel: bool = False
    """Turn to face the goal, drive forward, and then turn to the goal's yaw."""
    frame: str = ODOMETRY_FRAME
    """The frame of the pose: "odom", "base", or one that `Executive.set_frame` gives."""
    may_reverse: bool = True
    """Whether the robot may drive backward on its way."""
    obstacle_margin: float = math.inf
    """A margin (m) lower than `obstacles.margin`, for the last `obstacles.docking_distance` of the way."""


@dataclass(frozen=True, slots=True)
class FollowPath:
    """Drive through poses and stop at the last. The yaw goes the short way round from each pose to the next."""

    poses: Sequence[Pose]
    """The poses to drive through (m, m and rad), in `frame`."""
    _: KW_ONLY
    speed: float = math.inf
    """The limit (m/s) on the modules' root mean square speed, so that it slows a turn on the spot too."""
    position_tolerance: float = 0.002
    """The distance (m) from the last pose within which the robot has arrived."""
    yaw_tolerance: float = 0.004
    """The yaw error (rad) from the last pose within which the robot has arrived."""
    path_tolerance: float = 0.02
    """The distance (m) by which the robot may leave the path to round a corner.

    Yaw error counts too, as the distance that it moves the wheels.
    """
    face_travel: bool = False
    """Face along the path, and ignore every yaw but the last."""
    frame: str = ODOMETRY_FRAME
    """The frame of the poses: "odom", "base", or one that `Executive.set_frame` gives."""
    speeds: Sequence[float] | None = None
    """A top speed for each pose, in the unit of `speed`. Along an edge, the higher of its two poses' speeds holds."""
    obstacle_margin: float = math.inf
    """A margin (m) lower than `obstacles.margin`, for the last `obstacles.docking_distance` of the way."""


@dataclass(frozen=True)
class TaskSettings:
    """`tasks.*`: when a pose or a path is given up."""

    progress_timeout: float = parameter(
        float,
        10.0,
        "A task fails once the robot has stood this long without being held, as when its frame never comes.",
        "s",
        low=1.0,
        live=True,
    )
    max_frame_jump: float = parameter(
        float, 0.3, "A task fails if its frame jumps further than this, at the robot.", "m", low=0.01, live=True
    )
    max_frame_turn: float = parameter(
        float, 0.3, "A task fails if its frame turns further than this in one jump.", "rad", low=0.01, live=True
    )


def checked_task(task: GoTo | FollowPath) -> GoTo | FollowPath:
    """A copy made of finite floats, with a tuple of poses. Raises `InputError`."""
    if not isinstance(task.frame, str) or not task.frame:
        raise InputError(f"the task's frame is {task.frame!r:.40}; give a frame's name, such as {ODOMETRY_FRAME!r}")
    options: dict[str, Any] = {"face_travel": bool(task.face_travel)}
    for name, least in LEAST_OPTIONS.items():
        options[name] = _number(given := getattr(task, name))
        if not options[name] >= least:
            raise InputError(f"the task's {name} is {given!r:.40}; give a number of at least {least:g}")
    if isinstance(task, GoTo):
        return replace(task, pose=checked_pose(task.pose, "the goal"), may_reverse=bool(task.may_reverse), **options)
    try:
        count = len(task.poses)
    except TypeError:
        raise InputError(f"the path is a {type(task.poses).__name__}; give a list of Pose") from None
    if not count:
        raise InputError("the path is empty; give at least one pose")
    if count > MAX_POSES:
        raise InputError(f"the path has {count:,} poses; give at most {MAX_POSES:,}")
    poses = [
        pose if _is_plain(pose) else checked_pose(pose, f"pose {i} of the path") for i, pose in enumerate(task.poses)
    ]
    return replace(task, poses=tuple(poses), speeds=_speeds(task.speeds, count), **options)


def checked_speed_limit(speed: object) -> float:
    """A speed limit in m/s, which is infinite for None. Raises `InputError`."""
    if not (limit := math.inf if speed is None else _number(speed)) >= 0.0:
        raise InputError(f"the speed limit is {speed!r:.40}; give a number of m/s that is not negative, or None")
    return limit


def _speeds(given: Any, count: int) -> tuple[float, ...] | None:
    if given is None:
        return None
    try:
        if len(given) != count:
            raise InputError(f"the path has {count:,} poses and {len(given):,} speeds; give one speed for each pose")
        speeds, least = tuple(map(_number, given)), LEAST_OPTIONS["speed"]
    except TypeError:
        raise InputError(f"the path's speeds are a {type(given).__name__}; give a list of numbers") from None
    for index, speed in enumerate(speeds):
        if not speed >= least:
            raise InputError(f"the speed of pose {index} of the path is {speed:g}; give a number of at least {least:g}")
    return speeds


def _is_plain(pose: Pose) -> bool:
    """The usual case, taken quickly."""
    return (
        type(pose) is Pose
        and type(pose.x) is type(pose.y) is type(pose.yaw) is float
        and math.hypot(pose.x, pose.y, pose.yaw) <= MAX_COORDINATE
    )


def checked_pose(pose: object, where: str) -> Pose:
    """A copy made of finite floats. Raises `InputError`, which calls the pose `where`."""
    if not isinstance(pose, Pose):
        raise InputError(f"{where} is a {type(pose).__name__}, not a Pose")
    for name in ("x", "y", "yaw"):
        if not math.isfinite(value := _number(given := getattr(pose, name))):
            raise InputError(f"the {name} of {where} is {given!r:.40}, which is not finite")
        if abs(value) > MAX_COORDINATE:
            raise InputError(f"the {name} of {where} is {value:g}; stay within {MAX_COORDINATE:g} of the origin")
    return Pose(float(pose.x), float(pose.y), float(pose.yaw))


def _number(value: Any) -> float:
    try:
        return math.nan if isinstance(value, str | bytes) else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
