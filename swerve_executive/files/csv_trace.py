"""Reads what a CSV file tells a robot to do: twists in time, or a path."""

from __future__ import annotations

import math
import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from swerve_executive.files.csv_header import Column, bare_name
from swerve_executive.files.csv_table import METRES, QUATERNION, RADIANS, TIME, Table
from swerve_executive.files.fields import LARGEST
from swerve_executive.files.paths import path_along, path_through, quaternion_yaw
from swerve_executive.files.text import blaming, clipped
from swerve_executive.files.trace import Trace
from swerve_executive.model.errors import InputError
from swerve_executive.model.tasks import LEAST_OPTIONS, MAX_COORDINATE, FollowPath

_SPEEDS = {"m/s": 1.0, "mps": 1.0, "cm/s": 1e-2, "mm/s": 1e-3, "km/h": 1 / 3.6}
_RATES = {unit + per: RADIANS[unit] for per in ("/s", "ps") for unit in RADIANS}
_TWISTS = (
    TIME,
    Column("vx", ("linear.x", "twist.linear.x"), _SPEEDS),
    Column("vy", ("linear.y", "twist.linear.y"), _SPEEDS, required=False),
    Column("wz", ("angular.z", "twist.angular.z", "omega"), _RATES),
)
_POSES = (
    Column("x", ("position.x", "pose.position.x"), METRES, fallback_names=("tx",)),
    Column("y", ("position.y", "pose.position.y"), METRES, fallback_names=("ty",)),
    Column("yaw", ("theta", "heading"), RADIANS, required=False, fallback_names=("psi",)),
    *QUATERNION,
    Column(
        "max_speed",
        ("speed_limit", "max_velocity", "v_max"),
        _SPEEDS,
        required=False,
        fallback_names=("speed",),
        suggested=False,
    ),
)
_LOOK_ALIKES = {  # bare names that may be meant as an optional column, which must not be left out in silence
    "vy": r"^(v+y+(?!aw).*|yv|vz|cmdvy|yvel.*|vel\w*y|lin\w*y)$",
    "yaw": r"yaw|theta|head|orient|angle|angular|omega|quat|^(rot.*|q.?|[jy]a?w|ya.?|th|phi|wz?(cmd)?)(rad|deg)?$",
}


def read_csv_commands(path: str | Path) -> Trace | FollowPath:
    """Return the twists of a file that has t, vx and wz, or else its path. An `InputError` names the file and line."""
    table = Table(path, _TWISTS, _POSES)
    if table.header.layout is _POSES:
        return _read_path(table)
    if "vy" not in table.header.columns:
        _refuse_look_alike(table, "vy", "rename it, or add a vy of zeros")
    trace, number = Trace(), table.number
    table.each_row(lambda: trace.add(table.time(), number("vx", LARGEST), number("vy", LARGEST), number("wz", LARGEST)))
    return trace


def _read_path(table: Table) -> FollowPath:
    """A path without headings is driven facing the way of travel."""
    header, rows, speeds = table.header, list[tuple[float, float, float]](), list[float]()
    from_quaternion = "yaw" not in header.columns and {"qz", "qw"} <= header.columns.keys()
    has_yaw = from_quaternion or "yaw" in header.columns
    if not has_yaw:
        _refuse_look_alike(table, "yaw", "rename or remove it; a file of twists needs the columns t, vx and wz")
    # A race line's psi is its direction of travel, which some optimizers count from the y axis and others from x.
    race_line = header.name_in_file("yaw").startswith("psi") and {"s", "sm"} & set(map(bare_name, header.cells))

    def read_row() -> None:
        x, y, yaw = (table.number(name, MAX_COORDINATE) for name in ("x", "y", "yaw"))
        if from_quaternion:
            quaternion = [table.number(column.name, LARGEST) for column in QUATERNION]
            if abs((length := math.hypot(*quaternion)) - 1) > 0.05:
                raise InputError(f"the quaternion has the length {length:.3g}; a rotation has the length 1")
            yaw = quaternion_yaw(*quaternion)
        rows.append((x, y, yaw))
        speeds.append(abs(table.number("max_speed", LARGEST)))

    table.each_row(read_row)
    with blaming(table.path):
        if has_yaw and not race_line:
            return path_through(rows, _limits(speeds))
        kept = [i for i, row in enumerate(rows) if not i or row[:2] != rows[i - 1][:2]]
        return path_along([rows[i][:2] for i in kept], np.minimum.reduceat(_limits(speeds), kept))


def _limits(speeds: list[float]) -> NDArray[np.float64]:
    """Return a limit for each pose. A speed of zero, as at the ends of a path, takes the lower of its neighbours'."""
    values = np.array(speeds)
    if not len(given := np.flatnonzero(values >= LEAST_OPTIONS["speed"])):
        return np.full(len(values), math.inf)
    indices = np.arange(len(values))
    before = (given.searchsorted(indices, "right") - 1).clip(0)
    after = given.searchsorted(indices).clip(max=len(given) - 1)
    return np.asarray(np.minimum(values[given[before]], values[given[after]]))


def _refuse_look_alike(table: Table, column: str, way_out: str) -> None:
    for cell in table.header.cells:
        if re.search(_LOOK_ALIKES[column], bare_name(cell)):
            place = f"{table.path}: line {table.header.line}"
            raise InputError(f"{place}: there is no column {column}, but there is {clipped(cell)}; {way_out}")
