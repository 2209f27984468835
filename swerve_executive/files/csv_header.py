"""Finds the header of a CSV file, and which of its columns hold the quantities that a reader wants."""

from __future__ import annotations

import csv
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from swerve_executive.files.text import blaming, clipped
from swerve_executive.model.errors import InputError

MAX_TITLE_LINES = 100
_DELIMITERS = (",", ";", "\t", "|", " ")
_TOPIC_PREFIX = r"^(/|field\.).*?(?=\b(linear|angular|position|orientation)[/.])"  # of PlotJuggler and rostopic


@dataclass(frozen=True)
class Column:
    """A quantity that a reader wants. `units` gives the factor from each unit to SI."""

    name: str
    aliases: tuple[str, ...]
    units: Mapping[str, float]
    required: bool = True
    fallback_names: tuple[str, ...] = ()  # used only where no column has the name or an alias
    suggested: bool = True  # whether the message about a missing header lists it

    def find(self, names: Sequence[str]) -> dict[int, float]:
        """Return the index and the factor to SI of each bare name that is this column's, as `x` and `x_mm` are."""
        usual, units = (self.name, *self.aliases), {"": 1.0, **self.units}
        plain = {bare_name(name): 1.0 for name in usual}
        if plain.keys().isdisjoint(names):
            plain = {bare_name(name + unit): units[unit] for name in usual + self.fallback_names for unit in units}
        return {index: plain[name] for index, name in enumerate(names) if name in plain}


@dataclass(frozen=True)
class Header:
    """The header's cells. `columns` gives the index and the factor to SI of each wanted column that the file has."""

    line: int
    delimiter: str
    cells: list[str]
    layout: Sequence[Column]
    columns: dict[str, tuple[int, float]]
    unit_row: Sequence[str] = ()

    def name_in_file(self, column: str) -> str:
        """Return the bare name that the file gives to a wanted column, or "" if the file lacks it."""
        return bare_name(self.cells[self.columns[column][0]]) if column in self.columns else ""

    def with_units(self, row: list[str]) -> Header | None:
        """Return this header with the units that a row below it gives, or None if that row does not hold units."""
        columns, units = {}, {column.name: column.units for column in self.layout}
        for name, (index, factor) in self.columns.items():
            unit = "".join(row[index : index + 1]).strip("()[]- ").lower()
            if unit and unit not in units[name]:
                return None
            columns[name] = (index, units[name].get(unit, factor))
        return None if any(re.search(r"\d", cell) for cell in row) else replace(self, columns=columns, unit_row=row)


def find_header(lines: Sequence[str], layouts: Sequence[Sequence[Column]]) -> Header:
    """Return the line that names the most columns of a layout, and all required ones. An earlier layout wins."""
    splits = [  # csv.Sniffer does not serve: a title, or decimal commas, mislead it
        (number, delimiter, [cell.strip() for cell in cells])
        for number, line in enumerate(lines, 1)
        if len(line) < csv.field_size_limit() and re.search(r"[^\W\deE]", line)
        for delimiter in _DELIMITERS
        for cells in csv.reader([line.lstrip("# ")], delimiter=delimiter, skipinitialspace=True)
    ]
    for layout in layouts:
        if fitting := [split for split in splits if not _missing(layout, split[2])]:
            number, delimiter, cells = max(fitting, key=lambda split: len(_found(layout, split[2])))
            with blaming(f"line {number}"):
                return Header(number, delimiter, cells, layout, _columns(layout, cells))
    raise InputError(_no_header_message(splits, layouts))


def bare_name(cell: str) -> str:
    """Return a column's name in lower case, without punctuation, a ROS topic before it, or a unit in brackets."""
    return re.sub(_TOPIC_PREFIX + r"|[(\[].*|[^\w°]|_", "", cell.lower())


def _found(layout: Sequence[Column], cells: list[str]) -> dict[str, dict[int, float]]:
    names = [bare_name(cell) for cell in cells]
    return {column.name: places for column in layout if (places := column.find(names))}


def _missing(layout: Sequence[Column], cells: list[str]) -> list[str]:
    found = _found(layout, cells)
    return [column.name for column in layout if column.required and column.name not in found]


def _columns(layout: Sequence[Column], cells: list[str]) -> dict[str, tuple[int, float]]:
    columns, units = {}, {column.name: column.units for column in layout}
    for name, places in _found(layout, cells).items():
        index, *others = places
        if others:
            raise InputError(f"columns {index + 1} and {others[0] + 1} are both {name}; remove one")
        unit = "".join(re.findall(r"[(\[]([^)\]]*)[)\]]", cells[index].lower().replace(" ", ""))[:1])
        if cells[index].lower() == "%time" and "field." in "".join(cells).lower():  # rostopic echo -p
            unit = "ns"
        if unit and unit not in units[name]:
            raise InputError(f"the unit of {clipped(cells[index])} is unknown; choose from {', '.join(units[name])}")
        columns[name] = (index, units[name].get(unit, places[index]))
    return columns


def _no_header_message(splits: list[tuple[int, str, list[str]]], layouts: Sequence[Sequence[Column]]) -> str:
    """Name the line that is most like a header, with the columns that it has and those that are wanted."""

    def likeness(split: tuple[int, str, list[str]]) -> tuple[int, int]:
        words = [cell for cell in split[2] if re.match(r"\W*[^\W\d]", cell)]
        return max(len(_found(layout, words)) for layout in layouts), len(words)

    wanted = " or ".join(
        ",".join(column.name for column in layout if column.units and column.suggested) for layout in layouts
    )
    number, _, cells = best = max(splits, key=likeness, default=(0, "", []))
    if likeness(best)[1] < 2:
        return f"no header in the first {MAX_TITLE_LINES} lines; begin the file with the line {wanted}"
    found = ", ".join(cell if len(cell) <= 40 and cell.isprintable() else clipped(cell) for cell in cells[:20])
    missing = ", nor ".join(" or ".join(_missing(layout, cells)) for layout in layouts)
    return f"line {number} ({found}{', ...' * (len(cells) > 20)}) has no column {missing}; name the columns {wanted}"
