"""`Report` collects runs, and writes them into one HTML file with the page's code and its plotting library."""

from __future__ import annotations

import base64
import hashlib
import html
import json
import math
import string
from importlib import resources
from pathlib import Path
from typing import Any

from swerve_executive.files.outputs import replacing
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.report.packing import packed
from swerve_executive.report.run_data import run_data
from swerve_executive.report.track import Track

_SCRIPTS = (
    *("data", "look", "view", "bands", "curves", "legends", "plots", "obstacles", "robot", "map"),
    *("panels", "results", "tables", "totals", "keys", "link", "main"),
)
_COLUMNS, _MODULE_COLUMNS = 40, 5  # roughly: see series.py
_VALUES_A_SECOND = 7_000  # at two bytes each, if they were all noise, ten minutes would still be under 15 MB
_VALUES = 24_000_000  # in one report: an hour of four modules at 100 Hz, which takes a browser some 200 MB


class Report:
    """One page with any number of runs. Making one raises `InputError` if plotly is missing."""

    def __init__(self, title: str) -> None:
        self.title = title
        self.notes: list[str] = []
        """Sentences for the top of the page."""
        self._tracks: list[Track] = []
        self._plotly = plotly_source()

    def track(self, config: Config, name: str = "") -> Track:
        """Start a run, to which its ticks are then added."""
        self._tracks.append(Track(config, name))
        return self._tracks[-1]

    def write(self, path: str | Path) -> None:
        tracks = [track for track in self._tracks if track.ticks]
        if not tracks:
            raise InputError(f"{path}: there is not one tick to report; give an input that lasts longer")
        stride = _stride(tracks)
        summaries = []
        blocks: list[str] = []
        for track in tracks:
            summary, columns = run_data(track, stride)
            summaries.append(summary)
            blocks.append(_block(f"run-{len(blocks)}", _json(columns)))
        blocks.append(_block("summary", _json({"title": self.title, "notes": self.notes, "runs": summaries})))
        blocks.append(_block("plotly", self._plotly))
        with replacing(path) as draft:
            draft.write_bytes(_page(self.title, blocks).encode(errors="replace"))


def plotly_source() -> str:
    """Return the code of plotly.js. Raises `InputError`, saying what to install, if plotly is missing."""
    try:
        from plotly.offline import get_plotlyjs
    except ImportError:
        raise InputError(
            "--report needs plotly; run `pip install plotly`, or `sudo apt install python3-plotly`"
        ) from None
    return str(get_plotlyjs())


def _stride(tracks: list[Track]) -> int:
    """Return n, such that the page has room for every nth tick."""
    columns = [_COLUMNS + _MODULE_COLUMNS * len(track.config.modules) + len(track.signals) for track in tracks]
    values = sum(track.ticks * count for track, count in zip(tracks, columns))
    seconds = sum(track.ticks / track.config.rate for track in tracks)
    return math.ceil(values / min(_VALUES, _VALUES_A_SECOND * max(600.0, seconds)))


def _json(data: Any) -> str:
    return json.dumps(data, separators=(",", ":"), allow_nan=False)


def _block(name: str, text: str) -> str:
    return f'<script type="application/octet-stream" id="{name}">{packed(text.encode())}</script>'


def _page(title: str, blocks: list[str]) -> str:
    """Users' text is in the packed blocks, and the page's code puts it on the screen only as text."""
    folder = resources.files(__package__) / "page"
    script = "\n".join((folder / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS)
    return string.Template((folder / "page.html").read_text(encoding="utf-8")).substitute(
        title=html.escape(title),
        style=(folder / "page.css").read_text(encoding="utf-8"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        blocks="\n".join(blocks),
    )
