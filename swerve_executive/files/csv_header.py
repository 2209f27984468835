"""Finding a CSV file's header, and what its columns hold."""

from __future__ import annotations

import csv
import difflib
import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from swerve_executive.files.text import blaming, clipped
from swerve_executive.model.errors import InputError

MAX_TITLE_LINES = 100
_DELIMITERS = (",", ";", "\t", "|", " ")
_NAMES = {  # in lower case, with only letters and digits
    **dict.fromkeys(("t", "time", "timestamp", "stamp", "seconds"), "t"),
    **dict.fromkeys(("vx", "linearx", "twistlinearx"), "vx"),
    **dict.fromkeys(("vy", "lineary", "twistlineary"), "vy"),
    **dict.fromkeys(("wz", "angularz", "twistangularz", "omega"), "wz"),
}
_SPEEDS = {"m/s": 1.0, "mps": 1.0, "cm/s": 1e-2, "mm/s": 1e-3, "km/h": 1 / 3.6}
_UNITS = {
    "t": {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "ns": 1e-9},
    "vx": _SPEEDS,
    "vy": _SPEEDS,
    "wz": {"rad/s": 1.0, "deg/s": math.pi / 180, "°/s": math.pi / 180},
}
_TITLE = re.compile(r"([^(\[]*)(?:[(\[]([^)\]]*)[)\]])?")  # a name, then perhaps a unit in brackets


@dataclass(frozen=True)
class Header:
    """The header's cells; and for t, vx, wz and perhaps vy, the column's index and its factor to SI."""

    line: int
    delimiter: str
    cells: list[str]
    columns: dict[str, tuple[int, float]]

    def with_units(self, row: list[str]) -> Header | None:
        """This header with the units that a row below it gives; None if the row is not one of units."""
        columns = {}
        for name, (index, factor) in self.columns.items():
            unit = "".join(row[index : index + 1]).strip("()[]- ").lower()
            if unit and unit not in _UNITS[name]:
                return None
            columns[name] = (index, _UNITS[name].get(unit, factor))
        return None if any(re.search(r"\d", cell) for cell in row) else replace(self, columns=columns)


def find_header(lines: Iterator[str]) -> Header:
    """Consume the lines up to the header: the first that names t, vx and wz."""
    nearest: tuple[int, list[str], set[str]] = (0, [], set())
    for number, line in enumerate(itertools.islice(lines, MAX_TITLE_LINES + 1), 1):
        for delimiter in _DELIMITERS if len(line) < csv.field_size_limit() else ():
            reader = csv.reader([line.lstrip("# ")], delimiter=delimiter, skipinitialspace=True)
            cells = [cell.strip() for cell in next(reader, [])]
            found = {_NAMES.get(_name(cell), "") for cell in cells} - {""}
            if found >= {"t", "vx", "wz"}:
                with blaming(f"line {number}"):
                    return Header(number, delimiter, cells, _columns(cells))
            if len(found) > len(nearest[2]):
                nearest = (number, cells, found)
    number, cells, found = nearest
    if not found:
        raise InputError(f"no header in the first {MAX_TITLE_LINES} lines; begin the file with the line t,vx,vy,wz")
    missing = " or ".join(name for name in ("t", "vx", "wz") if name not in found)
    raise InputError(f"line {number} ({clipped(','.join(cells))}) has no column {missing}; name them t, vx, vy and wz")


def _columns(cells: list[str]) -> dict[str, tuple[int, float]]:
    columns: dict[str, tuple[int, float]] = {}
    for index, cell in enumerate(cells):
        if name := _NAMES.get(_name(cell)):
            if name in columns:
                raise InputError(f"columns {columns[name][0] + 1} and {index + 1} are both {name}; remove one")
            columns[name] = (index, _factor(name, cell))
    for cell in cells if "vy" not in columns else ():
        name = _name(cell)
        if name not in _NAMES and _like_vy(name):
            raise InputError(f"there is no column vy, but there is {clipped(cell)}; rename it, or add a vy of zeros")
    return columns


def _like_vy(name: str) -> bool:
    """Whether a column may be a misspelt vy, which would otherwise be taken for zeros."""
    spellings = ("vy", "yv", "vely", "yvel", "velocityy", "lineary")
    return name == "vz" or (
        name != "y" and "y" in name and bool(difflib.get_close_matches(name, spellings, cutoff=0.75))
    )


def _name(cell: str) -> str:
    return re.sub(r"[^a-z0-9]", "", _parts(cell)[0])


def _parts(cell: str) -> tuple[str, str]:
    name, unit = _TITLE.findall(cell.lower())[0]
    return name, unit.replace(" ", "")


def _factor(name: str, cell: str) -> float:
    unit = _parts(cell)[1]
    if unit and unit not in _UNITS[name]:
        raise InputError(f"the unit of {clipped(cell)} is unknown; choose from {', '.join(_UNITS[name])}")
    return _UNITS[name].get(unit, 1.0)
