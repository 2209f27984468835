"""Reads which joints have motors, and the limits that ros2_control enforces on them."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator
from typing import NamedTuple

from swerve_executive.files.ros2_control import all_sides
from swerve_executive.files.urdf.description import Joint, Motor, Urdf, listed
from swerve_executive.files.urdf.document import Element
from swerve_executive.model.config import Config

_UNLIMITED = 1e6  # exporters write 1e16 for "no limit"


class Bound(NamedTuple):
    value: float
    source: str


class Bounds(NamedTuple):
    """A joint's tightest limits, in rad and s. A limit that the URDF does not give is infinite."""

    lower: Bound
    upper: Bound
    velocity: Bound
    acceleration: Bound
    held_still: str
    """The tag whose top speed is 0, where ros2_control would enforce that."""


def read_motors(robot: Element) -> dict[str, Motor]:
    """The joints that `<ros2_control>` commands or a `<transmission>` drives."""
    motors = {joint.get("name", ""): Motor() for joint in robot.all("transmission/joint")}
    for joint in robot.all("ros2_control/joint[command_interface]"):
        commands = [command for command in joint.all("command_interface") if _limited(joint) and _limited(command)]
        ranges = {command.get("name", ""): _range(command) for command in commands}
        motors[joint.get("name", "")] = Motor(ranges, enforced=bool(commands))
    return motors


def read_sensed(robot: Element) -> dict[str, set[str]] | None:
    """The states that `<ros2_control>` reports for each of its joints; None where the URDF has no such tag."""
    states: dict[str, set[str]] = {}
    for joint in robot.all("ros2_control/joint"):
        states.setdefault(joint.get("name", ""), set()).update(s.get("name", "") for s in joint.all("state_interface"))
    return states if robot.all("ros2_control") else None


def missing_states(urdf: Urdf, config: Config) -> Iterator[str]:
    """Yield a warning for each state that a trajectory controller needs, and that `<ros2_control>` does not report."""
    sensed = urdf.sensed or {}
    for side in all_sides(config):
        for state in dict.fromkeys(("position", side.interface)) if side.output == "trajectory" else ():
            if lacking := [name for name in side.joints if name in sensed and state not in sensed[name]]:
                yield (
                    f"<ros2_control> reports no {state} of {listed(lacking)}, so joint_trajectory_controller will not "
                    f"start; add that state_interface, or set {side.key} to forward if the hardware has none"
                )


def bounds(urdf: Urdf, joint: Joint) -> Bounds:
    """As ros2_control joins `<limit>`, `<safety_controller>` and its own tag: the tightest wins."""
    motor = urdf.motors.get(joint.name, Motor())
    position, velocity, acceleration = (
        motor.ranges.get(kind, (-math.inf, math.inf)) for kind in ("position", "velocity", "acceleration")
    )
    stops = {"<limit>": (joint.lower, joint.upper), "<safety_controller>": joint.soft, "<ros2_control>": position}
    speeds = [
        Bound(0.0 if joint.zero_velocity else joint.velocity or math.inf, "<limit>"),
        Bound(min(map(abs, velocity)), "<ros2_control>"),
    ]
    return Bounds(
        max((Bound(low, tag) for tag, (low, _) in stops.items()), key=lambda bound: bound.value),
        min((Bound(high, tag) for tag, (_, high) in stops.items()), key=lambda bound: bound.value),
        min((speed for speed in speeds if speed.value), default=Bound(math.inf, "")),
        Bound(min(map(abs, acceleration)) or math.inf, "<ros2_control>"),
        next((speed.source for speed in speeds if not speed.value and motor.enforced), ""),
    )


def unlimited(lower: float, upper: float) -> tuple[float, float]:
    return lower if lower > -_UNLIMITED else -math.inf, upper if upper < _UNLIMITED else math.inf


def _limited(element: Element) -> bool:
    return element.first("limits").get("enable", "").lower() != "false"


def _range(command: Element) -> tuple[float, float]:
    given = {param.get("name"): param.text or "" for param in command.all("param")}
    with contextlib.suppress(ValueError):  # ros2_control skips what it cannot parse, too
        return unlimited(float(given.get("min") or "-inf"), float(given.get("max") or "inf"))
    return -math.inf, math.inf
