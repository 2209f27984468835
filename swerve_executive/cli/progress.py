"""The progress bar of long runs."""

from __future__ import annotations

import sys
from typing import Any

from tqdm import tqdm

_FORMAT = "{percentage:3.0f}%|{bar}| {n:.0f}/{total:.0f} {unit} [{elapsed}<{remaining}]"


def progress_bar(total: float, unit: str = "s driven") -> Any:
    """A tqdm on standard error. It shows only on a terminal, and leaves nothing behind."""
    total = max(total, 1.0)
    return tqdm(total=total, unit=unit, file=sys.stderr, disable=None, leave=False, bar_format=_FORMAT)
