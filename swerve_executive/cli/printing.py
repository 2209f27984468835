"""How figures and tables are printed."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

_FIGURES = {
    "duration": "{:.2f} s",
    "distance": "{:.3f} m",
    "tracking_error": "{:.4f}",
    "scrub": "{:.4f} m/s at the peak",
    "recorded_scrub": "{:.4f} m/s at the peak",
    "slip": "{:.4f} m",
    "recorded_slip": "{:.4f} m",
    "path_error": "{:.4f} m",
    "odometry_error": "{:.4f} m",
}


def print_json(data: Mapping[str, Any]) -> None:
    """Strict JSON, in which a number that is not finite is null."""
    print(json.dumps(json.loads(json.dumps(data), parse_constant=lambda _: None), indent=2))


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip())


def print_summary(summary: Mapping[str, Any]) -> None:
    pose = summary["final_pose"]
    broken = ", ".join(f"{name} by a factor of {share:.3f}" for name, share in summary["broken_limits"].items())
    faults = [f"at {fault['t']:.2f} s: {fault['reason']}" for fault in summary["faults"]] or ["none"]
    place = ", ".join(f"{axis} {round(pose[axis], 3) + 0.0:.3f} m" for axis in "xyz" if axis in pose)
    print_table(
        [
            *(
                (name.replace("_", " "), form.format(summary[name]))
                for name, form in _FIGURES.items()
                if name in summary
            ),
            ("limit violations", f"{summary['limit_violations']}" + (f" ticks: {broken}" if broken else "")),
            *(("" if i else "faults", fault) for i, fault in enumerate(faults)),
            ("final pose", f"{place}, yaw {round(pose['yaw'], 3) + 0.0:.3f} rad"),
        ]
    )


def seconds(value: float | None) -> str:
    return "-" if value is None or math.isinf(value) else f"{value:.2f} s"
