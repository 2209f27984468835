"""What a CSV file tells a robot to do: twists in time, or a path."""

from __future__ import annotations

import difflib
import math
from pathlib import Path

from swerve_executive.files.csv_header import Column, bare_name
from swerve_executive.files.csv_table import METRES, RADIANS, TIME, Table
from swerve_executive.files.fields import LARGEST
from swerve_executive.files.paths import path_through
from swerve_executive.files.text import blaming, clipped
from swerve_executive.files.trace import Trace
from swerve_executive.model.errors import InputError
from swerve_executive.model.tasks import MAX_COORDINATE, FollowPath

_SPEEDS = {"m/s": 1.0, "mps": 1.0, "cm/s": 1e-2, "mm/s": 1e-3, "km/h": 1 / 3.6}
_TWISTS = (
    TIME,
    Column("vx", ("linear.x", "twist.linear.x"), _SPEEDS),
    Column("vy", ("linear.y", "twist.linear.y"), _SPEEDS, required=False),
    Column("wz", ("angular.z", "twist.angular.z", "omega"), {f"{unit}/s": size for unit, size in RADIANS.items()}),
)
_POSES = (
    Column("x", ("position.x", "pose.position.x"), METRES),
    Column("y", ("position.y", "pose.position.y"), METRES),
    Column("yaw", ("theta", "heading"), RADIANS),
)
_HALF_TURN = math.pi + 0.01  # admits 3.142 written for π


def read_csv(path: str | Path) -> Trace:
    """The rows of t, vx, vy and wz. Raises `InputError`, naming the file and the line."""
    return _trace(Table(path, _TWISTS))


def read_csv_commands(path: str | Path) -> Trace | FollowPath:
    """The rows of t, vx, vy and wz; or, in a file without those, the path through its x, y and yaw."""
    table = Table(path, _TWISTS, _POSES)
    return _trace(table) if table.header.layout is _TWISTS else _path(table)


def _trace(table: Table) -> Trace:
    header, trace = table.header, Trace()
    for cell in header.cells if "vy" not in header.columns else ():
        if _like_vy(bare_name(cell)) and not any(column.heads(cell) for column in _TWISTS):
            raise InputError(
                f"{table.path}: line {header.line}: there is no column vy, but there is {clipped(cell)}; "
                "rename it, or add a vy of zeros"
            )
    number = table.number
    table.each_row(lambda: trace.add(table.time(), number("vx", LARGEST), number("vy", LARGEST), number("wz", LARGEST)))
    return trace


def _path(table: Table) -> FollowPath:
    rows: list[list[float]] = []
    table.each_row(lambda: rows.append([table.number(column.name, MAX_COORDINATE) for column in _POSES]))
    with blaming(table.path):
        return path_through(rows, wrapped=all(abs(yaw) <= _HALF_TURN for _, _, yaw in rows))


def _like_vy(name: str) -> bool:
    """Whether a column may be a misspelt vy, which would otherwise be taken for zeros."""
    spellings = ("vy", "yv", "vely", "yvel", "velocityy", "lineary")
    return name == "vz" or (
        name != "y" and "y" in name and bool(difflib.get_close_matches(name, spellings, cutoff=0.75))
    )
