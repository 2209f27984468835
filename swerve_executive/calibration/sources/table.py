"""Reads a drive, or only its true poses, from a CSV file."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from swerve_executive.calibration.drive import Array, Drive, Progress, Series, joints, only
from swerve_executive.files.csv_header import Column
from swerve_executive.files.csv_table import METRES, QUATERNION, RADIANS, TIME, Table
from swerve_executive.files.paths import quaternion_yaw
from swerve_executive.files.text import blaming
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError

_LARGEST = 1e9
_RATES = {f"{unit}/s": size for unit, size in RADIANS.items()}
_POSE = (
    Column("x", (), METRES),
    Column("y", (), METRES),
    Column("yaw", ("theta", "heading"), RADIANS, False),
    *QUATERNION,
)


class _Samples(Table):
    """A table in which a cell may be empty, as its columns come at different rates."""

    def read(self, progress: Progress) -> dict[str, Array]:
        """Each column that it has, with NaN in the empty cells; and `t` on the file's own clock."""
        self.warn_of_unread_columns()
        names = [name for name in self.header.columns if name != "t"]
        places, factors = zip(*(self.header.columns[name] for name in names))
        rows: list[list[float]] = []
        size, done = max(Path(self.path).stat().st_size, 1), 0

        def take() -> None:
            nonlocal done
            rows.append([self.time(), *(self._plain(places, factors) or map(self._number_or_nan, names))])
            if len(rows) % 1000 == 0:
                done += 1000 * len(",".join(self._row))
                progress(min(done / size, 1.0))

        self.each_row(take)
        t, *columns = np.array(rows).T
        filled = {name: column for name, column in zip(names, columns) if not np.isnan(column).all()}
        if "yaw" not in filled and {"qz", "qw"} <= filled.keys():
            parts = [filled.get(column.name, np.zeros_like(t)) for column in QUATERNION]
            is_rotation = np.abs(np.linalg.norm(parts, axis=0) - 1) < 0.05  # a tracker writes zeros while it is lost
            filled["yaw"] = np.where(is_rotation, quaternion_yaw(*parts), math.nan)
        for wanted in self.header.layout:
            if wanted.required and wanted.name not in ("t", *filled):
                raise InputError(f"{self.path}: {wanted.name} is empty in every row; give its values")
        return {"t": t + float(self._start or 0), **filled}

    def _plain(self, places: Sequence[int], factors: Sequence[float]) -> list[float]:
        """The numbers of a row that needs no care, several times as quickly; else none."""
        try:
            numbers = [float(self._row[place]) * factor for place, factor in zip(places, factors)]
        except (ValueError, IndexError):
            return []
        return numbers if "." in self._marks and math.hypot(*numbers) < _LARGEST else []

    def _number_or_nan(self, name: str) -> float:
        index = self.header.columns[name][0]
        empty = index >= len(self._row) or self._row[index].lower() in ("", "nan")
        return math.nan if empty else self.number(name, _LARGEST)


def read_poses(path: Path) -> Series:
    """The rows of t, x, y and yaw."""
    columns = _Samples(path, (TIME, *_POSE)).read(lambda _: None)
    with blaming(path):
        if "yaw" not in columns:
            raise InputError("there is no value of yaw; add a column yaw, or a quaternion in qx, qy, qz and qw")
        return Series.of("the poses", _rows(columns, ["x", "y", "yaw"]))


def read_table(path: Path, config: Config, progress: Progress) -> Drive:
    steers, driven = [m.steers for m in config.modules], [m.driven for m in config.modules]

    def named(key: str) -> list[str]:
        return [f"{module.name}.{key}" for module in config.modules]

    def wanted(key: str, present: Sequence[bool], units: dict[str, float], required: bool = False) -> list[Column]:
        return [Column(name, (), units, required) for name, has in zip(named(key), present) if has]

    usual = (
        TIME,
        *wanted("steering", steers, RADIANS, required=True),
        *wanted("wheel_position", driven, RADIANS, required=True),
        *(dataclasses.replace(column, required=False) for column in _POSE),
    )
    extra = (
        Column("yaw_rate", (), _RATES, required=False),
        *wanted("steering_command", steers, RADIANS),
        *wanted("wheel_command", driven, _RATES),
    )
    layout = (*usual, *(dataclasses.replace(column, suggested=False) for column in extra))
    columns = _Samples(path, layout).read(progress)
    with blaming(path):
        if 0 < len(missing := [name for name in ("x", "y", "yaw") if name not in columns]) < 3:
            raise InputError(f"there is no value of {' or '.join(missing)}; a true pose needs x, y and yaw")
        steering, wheels = joints(
            config, _rows(columns, named("steering")), _rows(columns, named("wheel_position")), []
        )
        return Drive(
            str(path),
            steering,
            wheels,
            Series.of("the poses", _rows(columns, ["x", "y", "yaw"])),
            Series.of("the gyro", _rows(columns, ["yaw_rate"])),
            Series.of("the commands", only(_rows(columns, named("steering_command")), steers)),
            Series.of("the commands", only(_rows(columns, named("wheel_command")), driven)),
        )


def _rows(columns: dict[str, Array], names: Sequence[str]) -> Array:
    absent = np.full_like(columns["t"], math.nan)
    return np.column_stack([columns["t"], *(columns.get(name, absent) for name in names)])
