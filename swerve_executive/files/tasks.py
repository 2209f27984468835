"""Reads the goals and paths that the steps of scenarios and missions ask for."""

from __future__ import annotations

import dataclasses
from pathlib import Path
from typing import Any, TypeVar, cast

from swerve_executive.files import fields
from swerve_executive.files.csv_trace import read_csv_commands
from swerve_executive.files.paths import path_along
from swerve_executive.files.planners import is_planner_file, read_planner_file
from swerve_executive.files.speed_zones import read_zones, with_speed_zones
from swerve_executive.files.trace import Trace
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.tasks import LEAST_OPTIONS, FollowPath, GoTo, checked_task
from swerve_executive.model.values import Pose

TASKS = ("go_to", "path")
"""The keys that give a task in a scenario's step."""
TASK_OPTIONS = (*LEAST_OPTIONS, "face_travel", "frame")
GOAL_OPTIONS = ("may_reverse",)
PATH_OPTIONS = ("speeds", "zones")
POSE_KEYS = ("x", "y", "yaw")
AnyTask = TypeVar("AnyTask", GoTo, FollowPath)


def read_task(step: dict[str, Any], config: Config, folder: Path) -> GoTo | FollowPath:
    """Return the task of a scenario's step that has one. A path's file is looked for in `folder`."""
    if "go_to" in step:
        return with_options(GoTo(read_pose("go_to", step["go_to"])), step)
    if isinstance(step["path"], str):
        return with_options(read_path_file(folder / step["path"], config), step)
    return with_options(read_poses("path", step["path"]), step)


def with_options(task: AnyTask, given: dict[str, Any]) -> AnyTask:
    """Return a checked copy of a task, with those of the options above that are given."""
    options: dict[str, Any] = {key: fields.number(key, given[key]) for key in LEAST_OPTIONS if key in given}
    options["face_travel"] = fields.flag("face_travel", given.get("face_travel", False)) or task.face_travel
    options["frame"] = _frame_name(given.get("frame", task.frame))
    options |= {key: fields.flag(key, given[key]) for key in GOAL_OPTIONS if key in given}
    if "speeds" in given:
        options["speeds"] = [fields.number(f"speeds[{i}]", v) for i, v in enumerate(fields.items(given["speeds"]))]
    checked = checked_task(dataclasses.replace(task, **options))
    if isinstance(checked, FollowPath) and "zones" in given:
        checked = with_speed_zones(checked, read_zones(given["zones"], checked))
    return cast(AnyTask, checked)


def read_pose(name: str, value: object) -> Pose:
    """Return the pose in a list of x, y and yaw, or in a group with some of those keys."""
    parts = fields.named(name, value, POSE_KEYS)
    return Pose(**{key: fields.number(f"{name}.{key}", part) for key, part in parts.items()})


def read_poses(name: str, value: object) -> FollowPath:
    """Return the path in a list of poses. A list of points, [x, y], is driven facing the way of travel."""
    if not isinstance(value, list):
        raise InputError(f"{name} must be a list of poses, such as [[1, 0, 0], [1, 1, 0]]")
    if len(value) > 1 and all(isinstance(point, list) and len(point) == 2 for point in value):
        points = [read_pose(f"{name}[{i}]", [*point, 0.0]) for i, point in enumerate(value)]
        return path_along([(point.x, point.y) for point in points])
    return FollowPath([read_pose(f"{name}[{i}]", pose) for i, pose in enumerate(value)])


def read_path_file(path: Path, config: Config | None) -> FollowPath:
    """Return the path in a planner's file or a CSV file."""
    if not isinstance(found := read_commands(path, config), FollowPath):
        raise InputError(f"{path} holds twists; a path has the columns x, y and yaw")
    return found


def read_commands(path: Path, config: Config | None) -> Trace | FollowPath:
    """Read a planner's file, or a CSV file of twists or of poses. With no `config`, every wheel is taken to steer."""
    if is_planner_file(path):
        return read_planner_file(path, holonomic=config is None or all(module.steers for module in config.modules))
    return read_csv_commands(path)


def _frame_name(value: object) -> str:
    name = fields.text("frame", value)
    return name.lower() if name.lower() in ("odom", "base") else name
