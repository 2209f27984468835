"""Turns speed zones, which are stretches of a path or areas of the floor, into a speed for each of the path's poses."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from swerve_executive.files import fields
from swerve_executive.files.paths import Array, distances_along
from swerve_executive.model.errors import InputError
from swerve_executive.model.tasks import LEAST_OPTIONS, FollowPath, checked_task
from swerve_executive.model.values import Pose

MAX_ZONES = 200


class SpeedZone(NamedTuple):
    """A stretch of a path with a top speed. Its ends count the poses: 1.5 is halfway from pose 1 to pose 2."""

    start: float
    end: float
    speed: float


def read_zones(value: object, path: FollowPath) -> list[SpeedZone]:
    """Read a list of zones. Each has a `speed`, and either `from` and `to` along the path, or ranges of `x` and `y`."""
    points, zones = np.array([(pose.x, pose.y) for pose in path.poses]), []
    for name, entry in fields.items("zones", value, MAX_ZONES):
        given = fields.group(name, entry, ("speed", "from", "to", "x", "y"))
        is_area = bool(given.keys() & {"x", "y"})
        if "speed" not in given or is_area == bool(given.keys() & {"from", "to"}):
            raise InputError(f"{name} needs a speed, and either from and to (m along the path) or x and y (ranges)")
        speed = fields.number(f"{name}.speed", given["speed"], LEAST_OPTIONS["speed"], unit="m/s")
        stretches = _inside_area(name, given, points) if is_area else [_between_distances(name, given, points)]
        zones += [SpeedZone(start, end, speed) for start, end in stretches]
    return zones


def with_speed_zones(path: FollowPath, zones: Sequence[SpeedZone]) -> FollowPath:
    """Return the same path with the zones' speeds. It gains a pose wherever a zone begins or ends between two."""
    if not zones:
        return path
    rows = np.array([(pose.x, pose.y, pose.yaw) for pose in path.poses])
    rows[:, 2] = np.unwrap(rows[:, 2])
    given = np.full(len(rows), math.inf) if path.speeds is None else np.array(path.speeds)
    zones = [SpeedZone(round(zone.start, 6), round(zone.end, 6), zone.speed) for zone in zones]

    def allowed(places: Array) -> Array:
        speeds = np.maximum(given[np.floor(places).astype(int)], given[np.ceil(places).astype(int)])
        for zone in zones:
            inside = slice(np.searchsorted(places, zone.start), np.searchsorted(places, zone.end, "right"))
            speeds[inside] = np.minimum(speeds[inside], zone.speed)
        return np.asarray(speeds)

    indices = np.arange(len(rows), dtype=float)
    places = np.union1d(indices, [place for zone in zones for place in zone[:2]])
    # An edge gets the higher of its ends' speeds, so one between two slow ends needs a pose of its own to be fast.
    middles, at_ends = (places[:-1] + places[1:]) / 2, allowed(places)
    places = np.union1d(places, middles[allowed(middles) > np.maximum(at_ends[:-1], at_ends[1:])])
    poses = [Pose(*row) for row in zip(*(np.interp(places, indices, column).tolist() for column in rows.T))]
    return cast(FollowPath, checked_task(dataclasses.replace(path, poses=poses, speeds=allowed(places).tolist())))


def _between_distances(name: str, given: dict[str, Any], points: Array) -> tuple[float, float]:
    distances = distances_along(points)
    start = fields.number(f"{name}.from", given.get("from", 0.0), 0.0, distances[-1], "m, the path's length")
    end = fields.number(f"{name}.to", given.get("to", float(distances[-1])), start, unit="m, where the zone begins")
    first, last = np.interp([start, end], distances, np.arange(len(points)))
    # Poses that only turn share one distance, and a zone that begins there includes the turn.
    return min(float(first), float(np.searchsorted(distances, start))), float(last)


def _inside_area(name: str, given: dict[str, Any], points: Array) -> list[tuple[float, float]]:
    """Clip each edge to a rectangle, and join the pieces that touch."""
    enters, leaves = np.zeros(len(points) - 1), np.ones(len(points) - 1)
    for key in given.keys() & {"x", "y"}:
        axis = "xy".index(key)
        low, high = sorted(fields.numbers(f"{name}.{key}", given[key], ("from", "to"), required=True).values())
        starts, spans = points[:-1, axis], np.diff(points[:, axis])
        crossings = np.array([low - starts, high - starts]) / np.where(spans == 0, 1.0, spans)
        parallel_inside = (low <= starts) & (starts <= high)
        enters = np.maximum(enters, np.where(spans == 0, np.where(parallel_inside, 0.0, 2.0), crossings.min(axis=0)))
        leaves = np.minimum(leaves, np.where(spans == 0, 1.0, crossings.max(axis=0)))
    stretches: list[tuple[float, float]] = []
    for edge in np.flatnonzero(enters <= leaves):
        start = float(edge + enters[edge])
        stretches.append(
            (stretches.pop()[0] if stretches and stretches[-1][1] >= start else start, edge + leaves[edge])
        )
    if not stretches:
        raise InputError(f"{name} does not touch the path; check its x and y, which are in the path's frame")
    return stretches
