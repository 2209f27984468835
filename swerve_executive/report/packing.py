"""Compresses a run's data for the page. page/data.js unpacks it."""

from __future__ import annotations

import base64
import gzip
from typing import Any

import numpy as np

from swerve_executive.report.track import Floats

_MISSING = -(2**30)
_MOST_STEPS = 2**30 - 1


def packed(data: bytes) -> str:
    """Gzip, then base64: text that can hold no markup."""
    return base64.b64encode(gzip.compress(data, 6, mtime=0)).decode()


def column(values: Floats, step: float) -> dict[str, Any]:
    """Values as whole steps from an origin; a range too wide for 30 bits gets a longer step.

    Smooth motion leaves small differences between ticks, whose high bytes, stored together, compress to nothing.
    """
    known = np.isfinite(values)
    if not known.any():
        return {"origin": 0.0, "step": step, "data": ""}
    origin = round(float(values[known][0]) / step) * step
    step = max(step, float(np.abs(values[known] - origin).max()) / _MOST_STEPS)
    steps = np.where(known, np.rint((values - origin) / step), _MISSING).astype(np.int32)
    differences = np.diff(steps, prepend=np.int32(0))
    zigzag = ((differences << 1) ^ (differences >> 31)).astype("<i4")
    return {"origin": origin, "step": step, "data": packed(zigzag.view(np.uint8).reshape(-1, 4).T.tobytes())}
