"""The poses and paths that a scenario's step can ask for."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from swerve_executive.files import fields
from swerve_executive.files.csv_trace import read_csv_commands
from swerve_executive.files.planners import is_planner_file, read_planner_file
from swerve_executive.files.trace import Trace
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.tasks import LEAST_OPTIONS, FollowPath, GoTo, checked_task
from swerve_executive.model.values import Pose

TASKS = ("go_to", "path")
TASK_OPTIONS = (*LEAST_OPTIONS, "face_travel")


def read_task(step: dict[str, Any], config: Config, folder: Path) -> GoTo | FollowPath:
    """The task of a step that has one. A path's file is looked for in `folder`."""
    options: dict[str, Any] = {key: fields.number(key, step[key]) for key in LEAST_OPTIONS if key in step}
    options["face_travel"] = fields.flag("face_travel", step.get("face_travel", False))
    if "go_to" in step:
        return checked_task(GoTo(_pose("go_to", step["go_to"]), **options))
    if isinstance(step["path"], str):
        found = read_commands(folder / step["path"], config)
        if not isinstance(found, FollowPath):
            raise InputError(f"path: {step['path']} holds twists; a path has the columns x, y and yaw")
        options["face_travel"] |= found.face_travel
        return checked_task(FollowPath(found.poses, **options))
    if not isinstance(step["path"], list):
        raise InputError("path must be a list of poses, such as [[1, 0, 0], [1, 1, 0]], or a file's name")
    return checked_task(FollowPath([_pose(f"path[{i}]", pose) for i, pose in enumerate(step["path"])], **options))


def read_commands(path: Path, config: Config) -> Trace | FollowPath:
    """A planner's file, or a CSV file of twists or of poses."""
    if is_planner_file(path):
        return read_planner_file(path, holonomic=all(module.steers for module in config.modules))
    return read_csv_commands(path)


def _pose(name: str, value: object) -> Pose:
    parts = fields.named(name, value, ("x", "y", "yaw"))
    return Pose(**{key: fields.number(f"{name}.{key}", part) for key, part in parts.items()})
