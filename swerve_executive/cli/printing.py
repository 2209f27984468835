"""Prints a run's figures as text, as tables or as JSON."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

_FIGURES = {
    "duration": "{:.2f} s",
    "distance": "{:.3f} m",
    "tracking_error": "{:.4f}",
    "scrub": "{:.4f} m/s at the peak",
    "recorded_scrub": "{:.4f} m/s at the peak",
    "slip": "{:.4f} m",
    "recorded_slip": "{:.4f} m",
    "path_error": "{:.4f} m from where the commands alone would lead",
    "odometry_error": "{:.4f} m",
    "task": "{}",
    "stray": "{:.4f} m from the line of the task",
    "goal_error": "{:.4f} m",
    "goal_yaw_error": "{:.4f} rad",
}


def print_json(data: Mapping[str, Any]) -> None:
    """Strict JSON, in which a number that is not finite is null."""
    print(json.dumps(json.loads(json.dumps(data), parse_constant=lambda _: None), indent=2))


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip())


def print_summary(summary: Mapping[str, Any]) -> None:
    print_table(list(_summary_rows(summary)))


def _summary_rows(summary: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    if "topic" in summary:
        yield "topic", summary["topic"]
    for name, form in _FIGURES.items():
        if name in summary:
            yield name.replace("_", " "), form.format(summary[name])
    for event in summary.get("events", ()):
        yield "event", f"at {event['t']:.2f} s: {event['event']}"
    if "wheel_slip" in summary:
        yield "wheel slip", ", ".join(f"{name} {slip:.4f} m" for name, slip in summary["wheel_slip"].items())
    if "replaced_inertias" in summary:
        yield "replaced inertias", ", ".join(summary["replaced_inertias"])
    broken = ", ".join(f"{name} by a factor of {share:.3f}" for name, share in summary["broken_limits"].items())
    yield "limit violations", f"{summary['limit_violations']} ticks: {broken}" if broken else "0"
    for fault in summary["faults"]:
        yield "fault", f"at {fault['t']:.2f} s: {fault['reason']}"
    if not summary["faults"]:
        yield "faults", "none"
    for advice in summary["advice"]:
        yield "advice", advice
    pose = {axis: round(value, 3) + 0.0 for axis, value in summary["final_pose"].items()}
    yield "final pose", ", ".join(f"{axis} {at:.3f} {'rad' if axis == 'yaw' else 'm'}" for axis, at in pose.items())


def seconds(value: float | None) -> str:
    return "-" if value is None else f"{value:.2f} s"
