"""Writes a simulated run as a CSV file, with a row for each tick."""

from __future__ import annotations

import csv
from typing import TextIO

from swerve_executive.model.config import Config
from swerve_executive.simulation.tick import Tick

_COLUMNS = (
    *("t", "phase", "vx", "vy", "wz", "x", "y", "yaw", "asked_vx", "asked_vy", "asked_wz"),
    *("odometry_x", "odometry_y", "odometry_yaw", "scrub"),
)


class TickTable:
    """Writes each tick as it comes. Runs follow one another, and `t` counts on through them."""

    def __init__(self, file: TextIO, config: Config) -> None:
        self._writer, self._rate, self._rows = csv.writer(file, lineterminator="\n"), config.rate, 0
        joints = [f"{module.name}.{joint}" for module in config.modules for joint in ("steering", "wheel")]
        self._writer.writerow([*_COLUMNS, *map(as_text, joints), "limit", "reason", "run"])

    def add(self, run: str, tick: Tick) -> None:
        output, sent, pose, asked, odometry = tick.output, tick.sent, tick.pose, tick.asked, tick.output.odometry.pose
        self._writer.writerow(
            [
                *(round(self._rows / self._rate, 9), output.phase.value),
                *(_tidy(value) for value in (sent.vx, sent.vy, sent.wz, pose.x, pose.y, pose.yaw)),
                *((asked.vx, asked.vy, asked.wz) if asked else ("", "", "")),
                *(_tidy(value) for value in (odometry.x, odometry.y, odometry.yaw, tick.scrub)),
                *(value for pair in zip(output.steering_positions, output.wheel_velocities) for value in pair),
                *map(as_text, (output.limit, output.reason, run)),
            ]
        )
        self._rows += 1


def as_text(text: str) -> str:
    """A cell that no spreadsheet takes for a formula, even one that splits the line at semicolons or tabs."""
    pieces = " ".join(text.split()).split(";")
    return ";".join(f"'{piece}" if piece.lstrip(' "')[:1] in ("=", "+", "-", "@") else piece for piece in pieces)


def _tidy(value: float) -> float:
    """Without rounding noise, or a minus before zero. Joint commands keep every digit."""
    return round(value, 9) + 0.0
