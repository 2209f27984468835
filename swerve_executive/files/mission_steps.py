"""Reads the steps of a mission file that move the robot: `GoTo`, `Move` and `FollowPath`."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

from swerve_executive.files import fields
from swerve_executive.files.tasks import (
    GOAL_OPTIONS,
    PATH_OPTIONS,
    POSE_KEYS,
    TASK_OPTIONS,
    read_path_file,
    read_pose,
    read_poses,
    with_options,
)
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.tasks import BASE_FRAME, FollowPath, GoTo

MOVES = {
    "GoTo": (*POSE_KEYS, *TASK_OPTIONS, *GOAL_OPTIONS, "until"),
    "Move": (*POSE_KEYS, *(key for key in TASK_OPTIONS if key != "frame"), *GOAL_OPTIONS, "until"),
    "FollowPath": ("poses", "file", *TASK_OPTIONS, *PATH_OPTIONS, "events", "until"),
}
"""Each kind of step, and the keys that it takes."""
_ROUNDING = 0.01  # rad by which a half or a whole turn may be rounded up, as in 3.142


def read_move(kind: str, body: object, folder: Path, config: Config | None) -> dict[str, Any]:
    """Return the arguments of the `Do` behaviour for a step. A path's file is looked for in `folder`."""
    given = fields.group("", body, MOVES[kind])
    until = fields.text("until", given.get("until", ""))
    if kind != "FollowPath":
        return {"task": with_options(_goal(kind, given), given), "until": until}
    events = given.get("events", {})
    if not isinstance(events, dict):
        raise InputError("events must give each name its metres along the path, as in {horn: 2.5}")
    return {
        "task": with_options(_path(given, folder, config), given),
        "until": until,
        "events": {name: fields.number(f"events.{name}", at, low=0.0, unit="m") for name, at in events.items()},
    }


def _goal(kind: str, given: dict[str, Any]) -> GoTo:
    pose = read_pose(kind, {key: given[key] for key in POSE_KEYS if key in given})
    missing = [key for key in POSE_KEYS if key not in given]
    if kind == "GoTo":
        for key in missing:
            raise InputError(f"{key} is missing; GoTo needs x, y and yaw, and Move goes relative to the robot")
        _check_radians("yaw", pose.yaw)
        return GoTo(pose)
    if len(missing) == len(POSE_KEYS):
        raise InputError("it goes nowhere; give x (forward), y (left) or yaw")
    if abs(pose.yaw) > math.pi + _ROUNDING:
        raise InputError(f"yaw is {pose.yaw:g}; give radians, and at most half a turn (3.14) in one Move")
    return GoTo(pose, frame=BASE_FRAME)


def _path(given: dict[str, Any], folder: Path, config: Config | None) -> FollowPath:
    if ("poses" in given) == ("file" in given):
        raise InputError("give either poses, such as [[0, 0, 0], [1, 0, 0]], or a file that holds them")
    if "file" in given:
        return read_path_file(folder / fields.text("file", given["file"]), config)
    path = read_poses("poses", given["poses"])
    for index, pose in enumerate(() if path.face_travel else path.poses):
        _check_radians(f"poses[{index}].yaw", pose.yaw)
    return path


def _check_radians(name: str, yaw: float) -> None:
    if abs(yaw) > math.tau + _ROUNDING:
        raise InputError(f"{name} is {yaw:g}, which is more than a turn; give radians ({math.radians(yaw):.4g}?)")
