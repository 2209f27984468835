"""Recognises the files that people mistake for ours, so that an error can say what the file is."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from pathlib import Path

from swerve_executive.model.errors import InputError

_AS_CSV = "save the poses of one route as a CSV file with the columns x,y,yaw"
_SIGNATURES = {
    r'\A\s*\{.*"type"\s*:\s*"(Feature|LineString)': f"a GeoJSON file, such as a route graph; {_AS_CSV}",
    r"\A(#[^\n]*\n|---|\s)*(- +\D|\[\s*[\[{])|^(way_?points|poses|goals|points):": (
        f"a list of waypoints or steps; put it in a scenario, under `format: 1`, `steps:` and `- path:`, or {_AS_CSV}"
    ),
    r"^image:.*^resolution:": "an occupancy map, which holds no commands; give a scenario, a path or twists",
    r"\A\s*<.*<robot\b|\A\s*<robot\b": "a URDF; make a parameter file from it with `swerve-executive from-urdf`",
    r"\A\s*<(\?xml|gpx|kml|root)\b": f"an XML file; {_AS_CSV}",
    r"\A#ROSBAG V": "a ROS 1 bag; convert it with `rosbags-convert`",
    r"\APK\x03\x04": "a spreadsheet or a zip archive; save the table as a CSV file",
}


@contextlib.contextmanager
def naming_other_formats(path: str | Path) -> Iterator[None]:
    """If reading the file fails inside this block, and the file has a format that we know, say that instead."""
    try:
        yield
    except InputError:
        with contextlib.suppress(OSError):
            if Path(path).is_file():  # a pipe cannot be read again
                with Path(path).open(encoding="utf-8-sig", errors="replace") as file:
                    start = file.read(4096)
                for signature, description in _SIGNATURES.items():
                    if re.search(signature, start, re.DOTALL | re.MULTILINE):
                        raise InputError(f"{path}: this is {description}") from None
        raise
