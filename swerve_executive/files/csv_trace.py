"""Reading commands from a CSV file, as loggers and spreadsheets save it."""

from __future__ import annotations

import csv
import re
from datetime import datetime, timezone
from decimal import Decimal
from pathlib import Path

from swerve_executive.files.csv_header import Header, find_header
from swerve_executive.files.fields import LARGEST
from swerve_executive.files.text import blaming, clipped, read_text
from swerve_executive.files.trace import Trace
from swerve_executive.model.errors import InputError

MAX_BYTES = 200_000_000
_LATEST = 1e11  # s since 1970; a later time is in a smaller unit
_PLAIN = re.compile(r"[-+]?(?:\d+(?:([.,])\d*)?|([.,])\d+)(?:[eE][-+]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[-+]?\d{1,3}([,.' \u00a0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_SPREADSHEET_ERROR = re.compile(r"#{2,}|#[^\W\da-z][^\sa-z]*")  # ####, #N/A, #DIV/0!, #WERT!
_DATE = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(?:[.,](\d+))?(Z|[-+]\d\d:\d\d)?", re.ASCII)


def read_csv(path: str | Path) -> Trace:
    """The rows of t, vx, vy and wz. Raises `InputError`, naming the file and the line."""
    text = read_text(path, MAX_BYTES)
    lines = (match.group() for match in re.finditer(r".*\n|.+", text))  # one at a time, to spare memory
    with blaming(path):
        header = find_header(lines)
        reader = csv.reader(lines, delimiter=header.delimiter, skipinitialspace=True, strict=True)
        table = _Table(header)
        try:
            for row in reader:
                table.add([cell.strip() for cell in row])
        except InputError as error:
            raise InputError(f"line {header.line + reader.line_num}: {error}") from None
        except csv.Error as error:
            raise InputError(f"line {header.line + reader.line_num}: {error}; check the quotes above it") from None
        if not len(table.trace):
            raise InputError(f"there are no rows below the header on line {header.line}; add at least one")
    return table.trace


class _Table:
    """Turns rows into messages. A file keeps to one decimal mark, or 1.234 could be either number."""

    def __init__(self, header: Header) -> None:
        self.trace = Trace()
        self._header = header
        self._width = max(i for i, cell in enumerate(header.cells) if cell) + 1
        self._start: Decimal | None = None
        self._marks: dict[str, str] = {}  # each decimal mark that was seen, with a cell that has it

    def add(self, row: list[str]) -> None:
        if not any(row) or _is_comment(row) or row == self._header.cells:
            return
        if self._start is None and (header := self._header.with_units(row)):
            self._header = header
            return
        if any(row[self._width :]):
            raise InputError(
                f"this row has {len(row)} cells, and the header {self._width}; "
                "with decimal commas, part the columns with semicolons"
            )
        t = self._time(row)
        self._start = t if self._start is None else self._start
        self.trace.add(float(t - self._start), self._speed(row, "vx"), self._speed(row, "vy"), self._speed(row, "wz"))

    def _time(self, row: list[str]) -> Decimal:
        """Decimal, because a float of the seconds since 1970 has lost the digits that decide a tick."""
        cell, factor = self._cell(row, "t")
        if date := _DATE.fullmatch(cell):
            return _since_1970(*date.groups(""))
        t = Decimal(self._number("t", cell)) * Decimal(repr(factor))
        if abs(t) > _LATEST:
            raise InputError(f"t is {clipped(cell)}, too late for seconds; put its unit in the header, as in t (ns)")
        return t

    def _speed(self, row: list[str], name: str) -> float:
        if name not in self._header.columns:
            return 0.0
        cell, factor = self._cell(row, name)
        speed = float(self._number(name, cell)) * factor
        if abs(speed) > LARGEST:
            raise InputError(f"{name} is {clipped(cell)}, beyond any robot; give it in m/s or rad/s")
        return speed

    def _cell(self, row: list[str], name: str) -> tuple[str, float]:
        index, factor = self._header.columns[name]
        if index >= len(row) or not row[index]:
            raise InputError(f"{name} is missing; give a number, or delete the row")
        return row[index], factor

    def _number(self, name: str, cell: str) -> str:
        """A cell's number as Python writes it."""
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
