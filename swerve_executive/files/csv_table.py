"""Reads the numbers in named columns from a CSV file, as loggers and spreadsheets save it."""

from __future__ import annotations

import csv
import io
import itertools
import logging
import math
import re
import textwrap
from collections.abc import Callable, Sequence
from datetime import datetime, timezone
from decimal import Decimal
from pathlib import Path

from swerve_executive.files.csv_header import MAX_TITLE_LINES, Column, bare_name, find_header
from swerve_executive.files.other_formats import naming_other_formats
from swerve_executive.files.text import blaming, clipped, read_text
from swerve_executive.model.errors import InputError

MAX_BYTES = 200_000_000
SECONDS = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "ns": 1e-9}
METRES = {"m": 1.0, "cm": 1e-2, "mm": 1e-3}
RADIANS = {"rad": 1.0, "deg": math.pi / 180, "°": math.pi / 180}
TIME = Column("t", ("time", "timestamp", "stamp", "seconds"), SECONDS, True, ("sec", "secs", "header.stamp.sec"))
QUATERNION = tuple(
    Column(f"q{axis}", (), {}, False, (f"quat.{axis}", f"orientation.{axis}", f"pose.orientation.{axis}"))
    for axis in "xyzw"
)

_LATEST = 1e11  # s since 1970; a later time is in a smaller unit
_PLAIN = re.compile(r"[-+]?(?:\d+(?:([.,])\d*)?|([.,])\d+)(?:[eE][-+]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[-+]?\d{1,3}([,.' \u00a0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_SPREADSHEET_ERROR = re.compile(r"#{2,}|#[^\W\da-z][^\sa-z]*")  # ####, #N/A, #DIV/0!, #WERT!
_NANOSECONDS = re.compile(r"(t|time|(header)?stamp)?n(ano)?sec(ond)?s?")
_DATE = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(?:[.,](\d+))?(Z|[-+]\d\d:\d\d)?", re.ASCII)


class Table:
    """A CSV file whose header fits one of `layouts`. Its methods raise `InputError`, naming the file and the line.

    A file keeps to one decimal mark, or 1.234 could be either number.
    """

    def __init__(self, path: str | Path, *layouts: Sequence[Column]) -> None:
        self.path = path
        with naming_other_formats(path):
            lines = io.StringIO(read_text(path, MAX_BYTES))
            top = list(itertools.islice(lines, MAX_TITLE_LINES + 1))
            with blaming(path):
                self.header = find_header(top, layouts)
        split_stamp = re.search(r"sec(ond)?s?$", self.header.name_in_file("t"))
        self._nanosecond_columns = [
            i for i, cell in enumerate(self.header.cells) if split_stamp and _NANOSECONDS.fullmatch(bare_name(cell))
        ]
        self._lines = itertools.chain(top[self.header.line :], lines)
        self._row: list[str] = []
        self._start: Decimal | None = None
        self._marks: dict[str, str] = {}  # each decimal mark that was seen, with a cell that has it

    def warn_of_unread_columns(self, consequences: str = "") -> None:
        """Log a warning that names each column that no reader wants, so that a misspelt one does not go unnoticed."""
        read = {index for index, _ in self.header.columns.values()} | set(self._nanosecond_columns)
        if unread := [clipped(cell) for index, cell in enumerate(self.header.cells) if cell and index not in read]:
            place, names = f"{self.path}: line {self.header.line}", textwrap.shorten(", ".join(unread), 400)
            logging.getLogger(__name__).warning("%s: these columns are ignored: %s%s", place, names, consequences)

    def each_row(self, take: Callable[[], object]) -> None:
        """Call `take` for each row of data. It reads the row with `time` and `number`."""
        header, count = self.header, 0
        width = max(i for i, cell in enumerate(header.cells) if cell) + 1
        reader = csv.reader(self._lines, delimiter=header.delimiter, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                row = self._row = [cell.strip() for cell in cells]
                if not any(row) or _is_comment(row) or row == header.cells:
                    continue
                if not count and (with_units := self.header.with_units(row)):
                    self.header = with_units
                    continue
                if any(row[width:]):
                    raise InputError(
                        f"this row has {len(row)} cells, and the header {width}; "
                        "with decimal commas, part the columns with semicolons"
                    )
                take()
                count += 1
        except (InputError, csv.Error) as error:
            way_out = "; check the quotes above it" * isinstance(error, csv.Error)
            raise InputError(f"{self.path}: line {header.line + reader.line_num}: {error}{way_out}") from None
        if not count:
            raise InputError(f"{self.path}: there are no rows below the header on line {header.line}; add at least one")

    def time(self) -> float:
        """Return the seconds since the first row. Decimals keep the digits that a float loses in a time since 1970."""
        cell, factor = self._cell("t")
        if date := _DATE.fullmatch(cell):
            t = _since_1970(*date.groups(""))
        elif abs(t := Decimal(self._digits("t", cell)) * Decimal(repr(factor))) > _LATEST:
            raise InputError(f"t is {clipped(cell)}, too late for seconds; put its unit in the header, as in t (ns)")
        for index in self._nanosecond_columns[:1]:
            t += Decimal(self._digits("nsec", "".join(self._row[index : index + 1]))) / 10**9
        self._start = t if self._start is None else self._start
        return float(t - self._start)

    def number(self, name: str, largest: float) -> float:
        """Return the current row's value in SI units, or 0 if the file lacks this optional column."""
        if name not in self.header.columns:
            return 0.0
        cell, factor = self._cell(name)
        value = float(self._digits(name, cell)) * factor
        if abs(value) > largest:
            unit = next((unit for column in self.header.layout if column.name == name for unit in column.units), "SI")
            raise InputError(f"{name} is {clipped(cell)}, beyond any robot; give it in {unit}")
        return value

    def _cell(self, name: str) -> tuple[str, float]:
        index, factor = self.header.columns[name]
        if index >= len(self._row) or not self._row[index]:
            raise InputError(f"{name} is missing; give a number, or delete the row")
        return self._row[index], factor

    def _digits(self, name: str, cell: str) -> str:
        """Return a cell's number as Python writes it."""
        text = cell.replace("\N{MINUS SIGN}", "-")
        plain = _PLAIN.fullmatch(text) if len(text) < 100 else None
        if not plain and (grouped := _GROUPED.fullmatch(text[:100])):
            text = text.replace(grouped[1], "")
            plain = _PLAIN.fullmatch(text)
        if not plain:
            raise InputError(f"{name} is {clipped(cell)}; give a finite number, or delete the row")
        if (mark := plain[1] or plain[2]) and mark not in self._marks:
            self._marks[mark] = cell
            if len(self._marks) > 1:
                raise InputError(
                    f"{self._marks['.']} has a point and {self._marks[',']} a comma, so one may mark thousands; "
                    "use one decimal mark in the whole file"
                )
        return text.replace(",", ".")


def _is_comment(row: list[str]) -> bool:
    return row[0].startswith("#") and not (any(row[1:]) and _SPREADSHEET_ERROR.fullmatch(row[0]))


def _since_1970(moment: str, fraction: str, zone: str) -> Decimal:
    try:
        date = datetime.fromisoformat(moment + zone.replace("Z", ""))
    except ValueError as error:
        raise InputError(f"t is {moment!r}: {error}; correct it") from None
    return Decimal(date.replace(tzinfo=date.tzinfo or timezone.utc).timestamp()) + Decimal(f"0.{fraction}0")
