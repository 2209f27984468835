"""Reads the goals and paths that the steps of scenarios and missions ask for."""

from __future__ import annotations

import dataclasses
import logging
from pathlib import Path
from typing import Any, TypeVar, cast

from swerve_executive.files import fields
from swerve_executive.files.csv_trace import read_csv_commands
from swerve_executive.files.paths import Route, path_along
from swerve_executive.files.planners import PLANNER_SUFFIXES, read_planner_file
from swerve_executive.files.speed_zones import read_zones, with_speed_zones
from swerve_executive.files.trace import Trace
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.settings.node import NodeSettings
from swerve_executive.model.tasks import BASE_FRAME, ODOMETRY_FRAME, FollowPath, GoTo, checked_task
from swerve_executive.model.values import Pose

GOAL_OPTIONS = tuple(key for key in fields.keys_of(GoTo) if key != "pose")
PATH_OPTIONS = (*(key for key in fields.keys_of(FollowPath) if key != "poses"), "zones")
AnyTask = TypeVar("AnyTask", GoTo, FollowPath)


def read_task(step: dict[str, Any], config: Config, folder: Path) -> GoTo | FollowPath:
    """Return the task of a scenario's step that has one. A path's file is looked for in `folder`."""
    if "go_to" in step:
        return with_options(GoTo(fields.read(Pose, "go_to", step["go_to"])), step, config)
    if isinstance(step["path"], str):
        return with_options(one_task(read_route(file := folder / step["path"], config), file), step, config)
    return with_options(read_poses("path", step["path"]), step, config)


def with_options(task: AnyTask, given: dict[str, Any], config: Config | None) -> AnyTask:
    """Return a checked copy of a task, with those of the options above that are given."""
    options = fields.declared(type(task), "", {key: given[key] for key in given if key != "poses"})
    options["face_travel"] = task.face_travel or options.get("face_travel", False)
    options["frame"] = _frame_name(options.get("frame", task.frame), config.node if config else NodeSettings())
    checked = checked_task(dataclasses.replace(task, **options))
    if isinstance(checked, FollowPath) and "zones" in given:
        checked = with_speed_zones(checked, read_zones(given["zones"], checked))
    return cast(AnyTask, checked)


def _frame_name(given: str, settings: NodeSettings) -> str:
    """Return the executive's name for a frame. As in the node's goals, `base_frame_id` means the robot's own frame."""
    if given.lstrip("/") == settings.base_frame_id:
        return BASE_FRAME
    return given.lower() if given.lower() in (ODOMETRY_FRAME, BASE_FRAME) else given


def read_poses(name: str, value: object) -> FollowPath:
    """Return the path in a list of poses. A list of points, [x, y], is driven facing the way of travel."""
    if not isinstance(value, list):
        raise InputError(f"{name} must be a list of poses, such as [[1, 0, 0], [1, 1, 0]]")
    if len(value) > 1 and all(isinstance(point, list) and len(point) == 2 for point in value):
        points = [fields.numbers(*point, ("x", "y")) for point in fields.items(name, value)]
        return path_along([(point["x"], point["y"]) for point in points])
    return FollowPath(fields.read(list[Pose], name, value))


def read_route(path: Path, config: Config | None) -> Route:
    """Return the route in a planner's file or a CSV file."""
    if not isinstance(found := read_commands(path, config), Route):
        raise InputError(f"{path} holds twists; a path has the columns x, y and yaw")
    return found


def read_commands(path: Path, config: Config | None) -> Trace | Route:
    """Read a planner's file, or a CSV file of twists or of poses. With no `config`, every wheel is taken to steer."""
    if path.suffix.lower() in PLANNER_SUFFIXES:
        return read_planner_file(path, holonomic=config is None or all(module.steers for module in config.modules))
    return found if isinstance(found := read_csv_commands(path), Trace) else Route(found)


def one_task(route: Route, file: Path) -> FollowPath:
    """Return the route's path, and log a warning that names whatever one task leaves out."""
    left_out = [f"the stop point at {at:.2f} m" for at in route.stops]
    left_out += [f"the event marker {name}" for name, _ in route.markers]
    if left_out:
        way_out = f"to keep all of it, run a mission with the step `FollowPath: {{file: {file.name}}}`"
        logging.getLogger(__name__).warning("%s: a single path leaves out %s; %s", file, ", ".join(left_out), way_out)
    return route.path
