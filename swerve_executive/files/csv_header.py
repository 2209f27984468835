"""Finding a CSV file's header, and what its columns hold."""

from __future__ import annotations

import csv
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from swerve_executive.files.text import blaming, clipped
from swerve_executive.model.errors import InputError

MAX_TITLE_LINES = 100
_DELIMITERS = (",", ";", "\t", "|", " ")
_TITLE = re.compile(r"([^(\[]*)(?:[(\[]([^)\]]*)[)\]])?")  # a name, then perhaps a unit in brackets


@dataclass(frozen=True)
class Column:
    """A quantity that a reader wants."""

    name: str
    aliases: tuple[str, ...]
    units: Mapping[str, float]
    """Each unit's factor to SI."""
    required: bool = True

    def heads(self, cell: str) -> bool:
        return bare_name(cell) in map(bare_name, (self.name, *self.aliases))


@dataclass(frozen=True)
class Header:
    """The header's cells; and for each wanted column that it has, the index and the factor to SI."""

    line: int
    delimiter: str
    cells: list[str]
    layout: Sequence[Column]
    columns: dict[str, tuple[int, float]]

    def with_units(self, row: list[str]) -> Header | None:
        """This header with the units that a row below it gives; None if the row is not one of units."""
        columns, units = {}, {column.name: column.units for column in self.layout}
        for name, (index, factor) in self.columns.items():
            unit = "".join(row[index : index + 1]).strip("()[]- ").lower()
            if unit and unit not in units[name]:
                return None
            columns[name] = (index, units[name].get(unit, factor))
        return None if any(re.search(r"\d", cell) for cell in row) else replace(self, columns=columns)


def find_header(lines: Sequence[str], layouts: Sequence[Sequence[Column]]) -> Header:
    """The first line that names every required column of a layout. An earlier layout wins."""
    splits = [  # csv.Sniffer does not serve: a title, or decimal commas, mislead it
        (number, delimiter, [cell.strip() for cell in cells])
        for number, line in enumerate(lines, 1)
        if len(line) < csv.field_size_limit()
        for delimiter in _DELIMITERS
        for cells in csv.reader([line.lstrip("# ")], delimiter=delimiter, skipinitialspace=True)
    ]
    for layout in layouts:
        for number, delimiter, cells in splits:
            if not _missing(layout, cells):
                with blaming(f"line {number}"):
                    return Header(number, delimiter, cells, layout, _columns(layout, cells))
    raise InputError(_no_header(splits, layouts))


def bare_name(cell: str) -> str:
    """A column's name in lower case, with only its letters and digits."""
    return re.sub(r"[^a-z0-9]", "", _parts(cell)[0])


def _missing(layout: Sequence[Column], cells: list[str]) -> list[str]:
    names = {bare_name(cell) for cell in cells}
    return [c.name for c in layout if c.required and names.isdisjoint(map(bare_name, (c.name, *c.aliases)))]


def _no_header(splits: list[tuple[int, str, list[str]]], layouts: Sequence[Sequence[Column]]) -> str:
    """Name the line that is most like a header, with the columns that it has and those that are wanted."""

    def likeness(split: tuple[int, str, list[str]]) -> tuple[int, int]:
        words = [cell for cell in split[2] if re.match(r"\W*[^\W\d]", cell)]
        return -min(len(_missing(layout, words)) for layout in layouts), len(words)

    wanted = " or ".join(",".join(column.name for column in layout) for layout in layouts)
    best = max(splits, key=likeness, default=(0, "", []))
    number, _, cells = best
    if likeness(best)[1] < 2:
        return f"no header in the first {MAX_TITLE_LINES} lines; begin the file with the line {wanted}"
    found = ", ".join(cell if len(cell) <= 40 and cell.isprintable() else clipped(cell) for cell in cells[:20])
    missing = ", nor ".join(" or ".join(_missing(layout, cells)) for layout in layouts)
    return f"line {number} ({found}{', ...' * (len(cells) > 20)}) has no column {missing}; name the columns {wanted}"


def _columns(layout: Sequence[Column], cells: list[str]) -> dict[str, tuple[int, float]]:
    columns = {}
    for column in layout:
        places = [index for index, cell in enumerate(cells) if column.heads(cell)]
        if len(places) > 1:
            raise InputError(f"columns {places[0] + 1} and {places[1] + 1} are both {column.name}; remove one")
        for index in places:
            unit = _parts(cells[index])[1]
            if unit and unit not in column.units:
                raise InputError(
                    f"the unit of {clipped(cells[index])} is unknown; choose from {', '.join(column.units)}"
                )
            columns[column.name] = (index, column.units.get(unit, 1.0))
    return columns


def _parts(cell: str) -> tuple[str, str]:
    name, unit = _TITLE.findall(cell.lower())[0]
    return name, unit.replace(" ", "")
