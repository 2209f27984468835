"""Reads what a CSV file tells a robot to do: twists in time, or a path."""

from __future__ import annotations

import logging
import math
import re
from pathlib import Path

import numpy as np

from swerve_executive.files.csv_header import Column, bare_name
from swerve_executive.files.csv_table import METRES, QUATERNION, RADIANS, TIME, Table
from swerve_executive.files.fields import LARGEST
from swerve_executive.files.paths import Array, path_along, path_through, quaternion_yaw
from swerve_executive.files.text import blaming, clipped
from swerve_executive.files.trace import Trace
from swerve_executive.model.errors import InputError
from swerve_executive.model.tasks import LEAST_OPTIONS, MAX_COORDINATE, FollowPath

_SPEEDS = {"m/s": 1.0, "mps": 1.0, "cm/s": 1e-2, "mm/s": 1e-3, "km/h": 1 / 3.6}
_RATES = {unit + per: RADIANS[unit] for per in ("/s", "ps") for unit in RADIANS}
_SPEED_NAMES = ("speed", "velocity", "vel", "v", "target_speed", "target_velocity")
_TWISTS = (
    TIME,
    Column("vx", ("linear.x", "twist.linear.x"), _SPEEDS),
    Column("vy", ("linear.y", "twist.linear.y"), _SPEEDS, required=False),
    Column("wz", ("angular.z", "twist.angular.z", "omega"), _RATES),
)
_POSES = (
    Column("x", ("position.x", "pose.position.x"), METRES, fallback_names=("tx",)),
    Column("y", ("position.y", "pose.position.y"), METRES, fallback_names=("ty",)),
    Column("yaw", ("theta", "heading", "orientation.yaw"), RADIANS, required=False, fallback_names=("psi",)),
    *QUATERNION,
    Column("max_speed", ("speed_limit", "max_velocity", "v_max"), _SPEEDS, False, _SPEED_NAMES, suggested=False),
)
_LOOK_ALIKES = {  # bare names that may be meant as an optional column, which must not be left out in silence
    "vy": r"^(v+y+(?!aw).*|yv|vz|cmdvy|yvel.*|vel\w*y|lin\w*y)$"
    r"|^(v|vel.*|speed)(lat|side)|^(lateral|sideways|strafe)($|v|sp)",
    "yaw": r"yaw|theta|head|orient|angle|angular|omega|quat|^(rot.*|q.?|[jy]a?w|ya.?|th|phi|wz?(cmd)?)(rad|deg)?$",
}
_WITHOUT = {"vy": "vy counts as 0", "yaw": "the robot faces the way of travel", "max_speed": "the file sets no speed"}


def read_csv_commands(path: str | Path) -> Trace | FollowPath:
    """Return the twists of a file that has t, vx and wz, or else its path. An `InputError` names the file and line."""
    table = Table(path, _TWISTS, _POSES)
    if table.header.layout is _POSES:
        return _read_path(table)
    _check_unread(table, {"vy"} - table.header.columns.keys(), "rename it, or add a vy of zeros")
    trace, number = Trace(), table.number
    table.each_row(lambda: trace.add(table.time(), number("vx", LARGEST), number("vy", LARGEST), number("wz", LARGEST)))
    return trace


def _read_path(table: Table) -> FollowPath:
    """A path without headings is driven facing the way of travel."""
    header, rows, speeds = table.header, list[tuple[float, float, float]](), list[float]()
    from_quaternion = "yaw" not in header.columns and {"qz", "qw"} <= header.columns.keys()
    has_yaw = from_quaternion or "yaw" in header.columns
    absent = ({"max_speed"} if has_yaw else {"yaw", "max_speed"}) - header.columns.keys()
    _check_unread(table, absent, "rename or remove it; a file of twists needs the columns t, vx and wz")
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
            if not from_quaternion:
                _check_yaw_unit(table, *np.transpose(rows))
            return path_through(rows, _limits(speeds))
        kept = [i for i, row in enumerate(rows) if not i or row[:2] != rows[i - 1][:2]]
        return path_along([rows[i][:2] for i in kept], np.minimum.reduceat(_limits(speeds), kept))


def _limits(speeds: list[float]) -> Array:
    """Return a limit for each pose. A speed of zero, as at the ends of a path, takes the lower of its neighbours'."""
    values = np.array(speeds)
    if not len(given := np.flatnonzero(values >= LEAST_OPTIONS["speed"])):
        return np.full(len(values), math.inf)
    indices = np.arange(len(values))
    before = (given.searchsorted(indices, "right") - 1).clip(0)
    after = given.searchsorted(indices).clip(max=len(given) - 1)
    return np.asarray(np.minimum(values[given[before]], values[given[after]]))


def _check_unread(table: Table, absent: set[str], way_out: str) -> None:
    """Refuse a column that looks like one of the `absent` optional ones, and name every other that is not read."""
    place = f"{table.path}: line {table.header.line}"
    for column in absent & _LOOK_ALIKES.keys():
        for cell in (cell for cell in table.header.cells if re.search(_LOOK_ALIKES[column], bare_name(cell))):
            raise InputError(f"{place}: there is no column {column}, but there is {clipped(cell)}; {way_out}")
    effects = [f"; with no column {name}, {_WITHOUT[name]}" for name in _WITHOUT if name in absent]
    table.warn_of_unread_columns("".join(effects))


def _check_yaw_unit(table: Table, x: Array, y: Array, yaw: Array) -> None:
    """A yaw beyond a turn, with no unit, is in degrees if it jumps, is whole, or as degrees points along the path."""
    header, beyond = table.header, abs(yaw) > math.tau + 0.01
    index, factor = header.columns["yaw"]
    if not beyond.any() or factor != 1.0 or "rad" in f"{header.cells[index]}{header.unit_row[index:][:1]}".lower():
        return
    steps = np.diff(x + 1j * y)
    off_course = abs(np.angle(steps * np.exp(-1j * np.radians(yaw[1:]))))[beyond[1:] & (steps != 0)]
    jumps, is_whole = (abs(np.diff(yaw)) > math.pi + 0.01).any(), not (yaw[beyond] % 1).any()
    found, way_out = f"the yaw reaches {yaw[abs(yaw).argmax()]:g}", "name the column yaw (deg) or yaw (rad)"
    if jumps or is_whole or 2 * (off_course < 0.1).sum() > len(off_course):
        raise InputError(f"line {header.line}: {found}, which looks like degrees, but has no unit; {way_out}")
    logging.getLogger(__name__).warning("%s: %s, and is read as radians; %s", table.path, found, way_out)
