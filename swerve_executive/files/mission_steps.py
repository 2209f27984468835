"""Reads the steps of a mission file that move the robot: `GoTo`, `Move` and `FollowPath`."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from py_trees.behaviour import Behaviour
from py_trees.composites import Sequence

from swerve_executive.executive.missions.steps import Do, SendEvent
from swerve_executive.files import fields
from swerve_executive.files.fields import POSE_KEYS
from swerve_executive.files.paths import Route, distances_along
from swerve_executive.files.tasks import GOAL_OPTIONS, PATH_OPTIONS, read_poses, read_route, with_options
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.tasks import BASE_FRAME, GoTo
from swerve_executive.model.values import Pose

MOVES = {
    "GoTo": (*POSE_KEYS, *GOAL_OPTIONS, "until"),
    "Move": (*POSE_KEYS, *(key for key in GOAL_OPTIONS if key != "frame"), "until"),
    "FollowPath": ("poses", "file", *PATH_OPTIONS, "events", "until"),
}
"""Each kind of step, and the keys that it takes."""
_AT_THE_STOP = 0.02  # m: an event this near to a stop is sent once the robot stands there
_ROUNDING = 0.01  # rad by which a half or a whole turn may be rounded up, as in 3.142


def read_move(kind: str, name: str, body: object, folder: Path, config: Config | None) -> Behaviour:
    """Return the step. Without a name, it is named after where it goes. A path's file is looked for in `folder`."""
    given = fields.group("", body, MOVES[kind])
    until = fields.text("until", given.get("until", ""))
    if kind != "FollowPath":
        pose = (goal := with_options(_goal(kind, given), given, config)).pose
        verb = "go to" if kind == "GoTo" else "move by"
        return Do(goal, name or f"{verb} ({pose.x:g}, {pose.y:g}, {pose.yaw:g})", until=until)
    events = fields.entries("events", given.get("events", {}), fields.between(0, unit="m"), "{horn: 2.5}")
    path, stops, markers = _route(given, folder, config)
    path = with_options(path, given, config)
    name = name or f"follow the path to ({path.poses[-1].x:g}, {path.poses[-1].y:g})"
    if not stops and not markers:
        return Do(path, name, until=until, events=events)
    if stops and (until or path.frame == BASE_FRAME):
        option = "until" if until else "frame: base"
        raise InputError(f"{option} does not work across the stop point at {stops[0]:.2f} m; remove one of the two")
    return Sequence(name, True, list(_legs(Route(path, stops, [*markers, *events.items()]), name, until)))


def _legs(route: Route, name: str, until: str) -> Iterator[Behaviour]:
    """Yield a step from each stop point to the next, and after it the events that lie at its end."""
    path, events = route.path, sorted(route.markers, key=lambda event: event[1])
    distances = distances_along([(pose.x, pose.y) for pose in path.poses])
    ends = [0, *(int(abs(distances - stop).argmin()) for stop in route.stops), len(distances) - 1]
    for first, last in itertools.pairwise(ends):
        part, is_last = slice(first, last + 1), last == ends[-1]
        leg = dataclasses.replace(path, poses=path.poses[part], speeds=path.speeds and path.speeds[part])
        leg = leg if is_last else dataclasses.replace(leg, obstacle_margin=math.inf)
        on_the_way, on_arrival = {}, []
        while events and (is_last or events[0][1] <= distances[last] + _AT_THE_STOP):
            event, distance = events.pop(0)
            if abs(distance - distances[last]) <= _AT_THE_STOP:
                on_arrival.append(SendEvent(f"send {event}", event=event))
            elif event in on_the_way:
                raise InputError(f"the event {event} stands twice between two stops; rename one of its markers")
            else:
                on_the_way[event] = float(distance - distances[first])
        yield Do(leg, name if is_last else f"{name}, to {distances[last]:.2f} m", until=until, events=on_the_way)
        yield from on_arrival


def _goal(kind: str, given: dict[str, Any]) -> GoTo:
    pose = fields.read(Pose, kind, {key: given[key] for key in POSE_KEYS if key in given})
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


def _route(given: dict[str, Any], folder: Path, config: Config | None) -> Route:
    if ("poses" in given) == ("file" in given):
        raise InputError("give either poses, such as [[0, 0, 0], [1, 0, 0]], or a file that holds them")
    if "file" in given:
        return read_route(folder / fields.text("file", given["file"]), config)
    path = read_poses("poses", given["poses"])
    for index, pose in enumerate(() if path.face_travel else path.poses):
        _check_radians(f"poses[{index}].yaw", pose.yaw)
    return Route(path)


def _check_radians(name: str, yaw: float) -> None:
    if abs(yaw) > math.tau + _ROUNDING:
        raise InputError(f"{name} is {yaw:g}, which is more than a turn; give radians ({math.radians(yaw):.4g}?)")
