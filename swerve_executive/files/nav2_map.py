"""Reads a Nav2 map, which is a YAML file and a PGM image, as the outlines of its occupied cells."""

from __future__ import annotations

import cmath
import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from swerve_executive.files import fields
from swerve_executive.files.text import blaming
from swerve_executive.files.yaml_file import read_yaml, unquoted
from swerve_executive.model.errors import InputError
from swerve_executive.model.values import Pose

MAX_CELLS = 25_000_000
MAX_WALLS = 200_000
_KEYS = ("image", "mode", "resolution", "origin", "negate", "occupied_thresh", "free_thresh")
_PGM_HEADER = re.compile(rb"P5" + rb"(?:\s|#[^\n\r]*[\n\r])+(\d{1,9})" * 3 + rb"\s")
_MAX_HEADER = 4096  # bytes


def read_map_walls(path: Path) -> list[tuple[complex, complex]]:
    """The straight pieces of the border between occupied cells and others. Unknown cells count as free."""
    data = read_yaml(path)
    with blaming(path):
        given = fields.group("", data, _KEYS)
        for key in ("image", "resolution", "origin"):
            if key not in given:
                raise InputError(f"{key} is missing; give the YAML file that Nav2's map_saver writes")
        resolution = fields.number("resolution", given["resolution"], 1e-4, 100.0, "m")
        origin = fields.read(Pose, "origin", given["origin"])
        threshold = fields.number("occupied_thresh", given.get("occupied_thresh", 0.65), 0.0, 1.0)
        negate = unquoted(given.get("negate", False))
        negate = negate == 1 if negate in (0, 1) else fields.flag("negate", negate)
        pixels, white = _read_pgm(path.parent / fields.text("image", given["image"]))
        if fields.word("mode", given.get("mode", "trinary"), ("trinary", "scale", "raw")) == "raw":
            occupied = (pixels > 100 * threshold) & (pixels <= 100)
        else:
            occupied = pixels > threshold * white if negate else pixels < (1.0 - threshold) * white
        cells = np.pad(occupied[::-1], 1)  # the image's first row is the map's last
        rows, starts, ends = _runs(cells[1:, 1:-1] != cells[:-1, 1:-1])
        columns, bottoms, tops = _runs((cells[1:-1, 1:] != cells[1:-1, :-1]).T)
        if len(rows) + len(columns) > MAX_WALLS:
            raise InputError(f"the map's outlines have more than {MAX_WALLS:,} straight pieces; crop it")
    first, last = np.r_[starts + 1j * rows, columns + 1j * bottoms], np.r_[ends + 1j * rows, columns + 1j * tops]
    corner, scale = complex(origin.x, origin.y), cmath.rect(resolution, origin.yaw)
    return list(zip((corner + scale * first).tolist(), (corner + scale * last).tolist()))


def _runs(marks: NDArray[np.bool_]) -> tuple[NDArray[np.intp], ...]:
    """For each run of marks along a row: the row, its first column, and the column after its last."""
    changes = np.diff(np.pad(marks, ((0, 0), (1, 1))).astype(np.int8))
    rows, starts = np.nonzero(changes > 0)
    return rows, starts, np.nonzero(changes < 0)[1]


def _read_pgm(path: Path) -> tuple[NDArray[np.uint8], int]:
    """The pixels, and the value of white."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_CELLS + _MAX_HEADER)
    except OSError as error:
        raise InputError(f"the image {path} cannot be read: {error.strerror}") from None
    if not (header := _PGM_HEADER.match(content[:_MAX_HEADER])) or not 0 < int(header[3]) < 256:
        raise InputError(f"the image {path.name} is not an 8-bit binary PGM; save the map with `--fmt pgm`")
    width, height, white = map(int, header.groups())
    if not 0 < width * height <= MAX_CELLS:
        raise InputError(f"the image {path.name} has {width} × {height} cells; give from 1 to {MAX_CELLS:,}")
    if len(content) < header.end() + width * height:
        raise InputError(f"the image {path.name} ends before its last row; copy it again")
    return np.frombuffer(content, np.uint8, width * height, header.end()).reshape(height, width), white
