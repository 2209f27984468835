#!/usr/bin/env python3
"""Print docs/parameters.md from the schema: `python scripts/parameters_page.py > docs/parameters.md`."""

from __future__ import annotations

import json
import math

from swerve_executive.model.config import schema
from swerve_executive.model.parameter import REQUIRED, Parameter, parameters_of
from swerve_executive.model.settings.node import NodeSettings

OPENING = """\
<!-- Written by scripts/parameters_page.py. Change the schema in swerve_executive/model/, not this page. -->
# Parameters

One ROS 2 parameter file serves the node, the command line and `load_config`. Start from
[config/swerve.yaml](../config/swerve.yaml) or [config/differential.yaml](../config/differential.yaml), or let
[`from-urdf`](urdf.md) write one. `swerve-executive check FILE` validates it.

A name with dots may be written as nested keys, and an unknown key is an error. A **live** parameter can be changed
while the robot runs, with `ros2 param set` or [`Executive.reconfigure`](python.md).
A lowered limit takes effect as soon as the present motion can keep it. A robot that is
accelerating under a jerk limit may therefore pass a lowered speed limit for a moment.
"""
SECTIONS = {
    "": ("General", ""),
    "module": ("Each module", "`NAME` is an entry of `modules`."),
    "steering": ("Steering", "These are in joint space. `module.NAME.steering.*` overrides them for one module."),
    "wheel": ("Wheels", "`module.NAME.wheel.*` overrides these for one module."),
    "body": ("Body", "The limits apply to the twist in the base frame. Linear limits bound the vector's length."),
    "payload": ("Payload", "See [Carry loads](loads.md)."),
    "floor": ("Floor", "See [Carry loads](loads.md)."),
    "suspension": ("Suspension", "`NAME` is an entry of `suspensions`. The geometry is that with every joint at 0."),
    "tracking": ("Tracking", "These say how closely the real joints must follow their commands."),
    "tasks": ("Tasks", "These decide when [a task fails](paths.md#when-a-task-fails)."),
    "obstacles": ("Obstacles", "See [Stop for obstacles](obstacles.md)."),
    "odometry": ("Odometry", "See [Improve the odometry](odometry.md)."),
    "node": (
        "ROS node",
        "Only [the node](ros.md) reads these. `task_*` applies to goals and paths that come by topic or action.",
    ),
}


def page() -> str:
    rows: dict[str, list[str]] = {section: [] for section in SECTIONS}
    for name, declared in schema(["NAME"], ["NAME"]).items():
        if not name.startswith(("module.NAME.steering.", "module.NAME.wheel.")):
            section = "node" if name in parameters_of(NodeSettings) else name.rpartition(".")[0].split(".")[0]
            rows[section].append(row(name, declared))
    parts = [OPENING]
    for section, (title, note) in SECTIONS.items():
        table = ["| Parameter | Default | Allowed | Live | Meaning |", "|---|---|---|---|---|", *rows[section], ""]
        parts += [f"## {title}\n", *([f"{note}\n"] if note else []), "\n".join(table)]
    return "\n".join(parts)


def row(name: str, declared: Parameter) -> str:
    cells = f"`{name}`", default(declared), allowed(declared), "yes" if declared.live else "", declared.description
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def default(declared: Parameter) -> str:
    if declared.default is REQUIRED:
        return "required"
    return "unset" if declared.default in (math.inf, -math.inf, "", ()) else f"`{json.dumps(declared.default)}`"


def allowed(declared: Parameter) -> str:
    if declared.choices:
        return ", ".join(f"`{choice}`" for choice in declared.choices)
    low, high = (f"{bound:g}" if math.isfinite(bound) else "" for bound in (declared.low, declared.high))
    bounds = f"{low} to {high}" if low and high else f"≥ {low}" if low else f"≤ {high}" if high else ""
    kind = {bool: "true, false", str: "text"}.get(declared.kind) or f"{bounds} {declared.unit}".strip() or "number"
    return f"list{f' of {declared.length}' if declared.length else ''}: {kind}" if declared.is_list else kind


if __name__ == "__main__":
    print(page(), end="")
