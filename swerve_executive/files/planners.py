"""Reads the poses, speed limits, stop points and event markers in Choreo's .traj and PathPlanner's .path files."""

from __future__ import annotations

import json
import math
from pathlib import Path
from typing import Any

import numpy as np

from swerve_executive.files.fields import items, number
from swerve_executive.files.paths import Array, Route, distances_along, path_through
from swerve_executive.files.text import blaming, read_text
from swerve_executive.model.errors import InputError
from swerve_executive.model.tasks import LEAST_OPTIONS, MAX_POSES

MAX_BYTES = 50_000_000
PLANNER_SUFFIXES = (".traj", ".path", ".chor", ".auto")
_SPACING = 0.02  # m between the poses on a curve, at most
_VELOCITIES = ("vx", "vy", "vl", "vr", "velocityX", "velocityY")  # of Choreo's swerve, differential and 2024 samples


def read_planner_file(path: str | Path, holonomic: bool = True) -> Route:
    """Return the route, in the file's own frame. Raises `InputError`, naming the file and the key.

    As in PathPlanner, a robot that is not `holonomic` faces along the curve, or backs along a reversed one.
    """
    text = read_text(path, MAX_BYTES)
    with blaming(path):
        try:
            root = _Json(json.loads(text))
        except (ValueError, RecursionError) as error:
            raise InputError(f"is not JSON ({error}); save it again from Choreo or PathPlanner") from None
        if root.has("trajectory") or root.has("samples"):
            return _choreo(root, root["trajectory"] if root.has("trajectory") else root)
        if root.has("waypoints"):
            return _path_planner(root, holonomic)
        raise InputError("holds no path; name one .traj file of Choreo's, or one .path file of PathPlanner's")


class _Json:
    """A value that knows its place in the file."""

    def __init__(self, value: Any, place: str = "") -> None:
        self.value, self.place = value, place

    def has(self, key: str) -> bool:
        return isinstance(self.value, dict) and self.value.get(key) is not None

    def __getitem__(self, key: str) -> _Json:
        place = f"{self.place}.{key}".lstrip(".")
        if not self.has(key):
            raise InputError(f"{place} is missing; save the file again from Choreo or PathPlanner")
        return _Json(self.value[key], place)

    def each(self, key: str) -> list[_Json]:
        listed = items(self[key].place, self[key].value) if self.has(key) else []
        return [_Json(entry, place) for place, entry in listed]

    def number(self, key: str) -> float:
        return number(self[key].place, self.value[key])

    def point(self, key: str) -> Array:
        return np.array([self[key].number("x"), self[key].number("y")])


def _choreo(root: _Json, trajectory: _Json) -> Route:
    """A stop point is a sample between the ends at which the robot stands."""
    if not (samples := trajectory.each("samples")):
        raise InputError("has no samples; press Generate in Choreo, and save it")
    rows = np.array([[sample.number(key) for key in ("x", "y", "heading")] for sample in samples])
    distances, markers = distances_along(rows[:, :2]), []
    speeds = [max((abs(each.number(key)) for key in _VELOCITIES if each.has(key)), default=1.0) for each in samples]
    standing = np.unique(distances[np.array(speeds) < LEAST_OPTIONS["speed"]])
    stops = standing[(np.diff(standing, prepend=0.0) > _SPACING) & (standing < distances[-1] - _SPACING)]
    for marker in root.each("events") + root.each("eventMarkers"):
        if marker.has("timestamp"):
            time = marker.number("timestamp")
        elif marker["from"].has("targetTimestamp"):
            time = marker["from"].number("targetTimestamp") + marker["from"]["offset"].number("val")
        else:
            continue  # a marker with no waypoint is not on the path, and Choreo's own library skips it too
        markers.append((_marker_name(marker), float(np.interp(time, _times(trajectory), distances))))
    return Route(path_through(rows, _choreo_speeds(root, trajectory)), stops.tolist(), markers)


def _times(trajectory: _Json) -> Array:
    return np.array([each.number("timestamp" if each.has("timestamp") else "t") for each in trajectory.each("samples")])


def _marker_name(marker: _Json) -> str:
    return " ".join(str(marker.value.get("name") or marker.place).split())


def _choreo_speeds(root: _Json, trajectory: _Json) -> Array | None:
    """Return each sample's speed limit. A constraint names waypoints, and the trajectory gives the time of each."""
    constraints = root["snapshot"].each("constraints") if root.has("snapshot") else []
    limits = [c for c in constraints if c["data"]["type"].value == "MaxVelocity" and c.value.get("enabled", True)]
    if not limits:
        return None
    times = _times(trajectory)
    arrivals = [number(waypoint.place, waypoint.value) for waypoint in trajectory.each("waypoints")]
    speeds = np.full(len(times), math.inf)

    def sample_at(waypoint: _Json) -> int:
        index = {"first": 0, "last": len(arrivals) - 1}.get(str(waypoint.value), waypoint.value)
        if type(index) is not int or not 0 <= index < len(arrivals):
            raise InputError(f"{waypoint.place} is no waypoint; press Generate in Choreo, and save it")
        return int(abs(times - arrivals[index]).argmin())

    for limit in limits:
        first, last = sorted((sample_at(limit["from"]), sample_at(limit["to" if limit.has("to") else "from"])))
        if (speed := limit["data"]["props"].number("max")) >= LEAST_OPTIONS["speed"]:  # less is a stop, not a limit
            speeds[first : last + 1] = np.minimum(speeds[first : last + 1], speed)
    return speeds


def _path_planner(root: _Json, holonomic: bool) -> Route:
    """Cubic Bézier curves from waypoint to waypoint. A place on them counts the waypoints: 1.5 is in the second."""
    from scipy.interpolate import BPoly  # slow to import, and most commands need none

    waypoints = root.each("waypoints")
    if len(waypoints) < 2:
        raise InputError("has fewer than two waypoints; add one in PathPlanner")
    curves = np.array(
        [
            [start.point("anchor"), start.point("nextControl"), end.point("prevControl"), end.point("anchor")]
            for start, end in zip(waypoints, waypoints[1:])
        ]
    )
    counts = np.ceil(3 * np.linalg.norm(np.diff(curves, axis=1), axis=2).max(axis=1) / _SPACING).clip(1).astype(int)
    if counts.sum() > MAX_POSES:
        raise InputError(f"makes more than {MAX_POSES:,} poses; give it in metres, or split it")
    targets = {
        min(max(target.number("waypointRelativePos"), 0.0), len(curves)): math.radians(target.number("rotationDegrees"))
        for target in root.each("rotationTargets")
    }
    places = np.unique(np.concatenate([i + np.linspace(0, 1, count + 1) for i, count in enumerate(counts)]))
    bezier = BPoly(curves.swapaxes(0, 1), np.arange(len(waypoints)))
    points, speeds = bezier(places), _path_planner_speeds(root, places)
    distances = distances_along(points)
    if holonomic:
        yaws = _rotations(root, targets, places, points)
    else:
        ahead = bezier(np.minimum(places + 1e-4, len(curves))) - bezier(np.maximum(places - 1e-4, 0.0))
        yaws = np.arctan2(ahead[:, 1], ahead[:, 0]) + math.pi * bool(root.value.get("reversed"))
    markers = [(marker, marker.number("waypointRelativePos")) for marker in root.each("eventMarkers")]
    placed = [(_marker_name(marker), float(np.interp(place, places, distances))) for marker, place in markers]
    return Route(path_through(np.column_stack([points, yaws]), speeds), (), placed)


def _path_planner_speeds(root: _Json, places: Array) -> Array:
    """Return the speed limit at each place. A constraint zone replaces the global limit, even with a higher one."""

    def top_speed(constraints: _Json) -> float:
        given = constraints["maxVelocity"]
        is_unlimited = constraints.value.get("unlimited")
        return math.inf if is_unlimited else number(given.place, given.value, LEAST_OPTIONS["speed"], unit="m/s")

    speeds = np.full(len(places), top_speed(root["globalConstraints"]) if root.has("globalConstraints") else math.inf)
    for zone in reversed(root.each("constraintZones")):  # the first of two that overlap wins
        low, high = zone.number("minWaypointRelativePos"), zone.number("maxWaypointRelativePos")
        speeds[(low <= places) & (places <= high)] = top_speed(zone["constraints"])
    return speeds


def _rotations(root: _Json, targets: dict[float, float], places: Array, points: Array) -> Array:
    """Return the yaws, which go from target to target the short way round, along half a cosine of the distance."""
    for zone in reversed(root.each("pointTowardsZones")):  # the first of two that overlap wins
        low, high = zone.number("minWaypointRelativePos"), zone.number("maxWaypointRelativePos")
        inside = (low <= places) & (places <= high)
        dx, dy = (zone.point("fieldPosition") - points[inside]).T
        targets = {place: yaw for place, yaw in targets.items() if not low <= place <= high}
        targets.update(zip(places[inside], np.arctan2(dy, dx) + math.radians(zone.number("rotationOffset"))))
    start = next((root[key] for key in ("idealStartingState", "previewStartingState") if root.has(key)), None)
    targets[0.0] = math.radians(start.number("rotation")) if start else 0.0
    targets[places[-1]] = math.radians(root["goalEndState"].number("rotation"))
    distance = distances_along(points) + 1e-9 * places
    known, yaws = zip(*sorted(targets.items()))
    count = np.arange(len(known))
    whole, part = np.divmod(np.interp(distance, np.interp(known, places, distance), count), 1.0)
    return np.asarray(np.interp(whole + (1 - np.cos(math.pi * part)) / 2, count, np.unwrap(yaws)))
