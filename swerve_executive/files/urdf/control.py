"""Reads what ros2_control does with a joint: whether it drives it, the states that it reports, and its limits."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator

from swerve_executive.files.ros2_control import all_sides
from swerve_executive.files.urdf.description import Bound, Bounds, listed
from swerve_executive.files.urdf.document import Element
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError

Range = tuple[float, float]
NO_STOPS = (-math.inf, math.inf)
_UNLIMITED = 1e6  # exporters write 1e16 for "no limit"


def motors(robot: Element) -> dict[str, Element]:
    """Return the `<joint>` by which `<ros2_control>` commands, or a `<transmission>` drives, each joint."""
    driven = robot.all("transmission/joint") + robot.all("ros2_control/joint[command_interface]")
    return {joint.get("name", ""): joint for joint in driven}


def reported_states(robot: Element) -> dict[str, set[str]]:
    """Return the states that `<ros2_control>` reports for each of its joints."""
    states: dict[str, set[str]] = {}
    for joint in robot.all("ros2_control/joint"):
        states.setdefault(joint.get("name", ""), set()).update(s.get("name", "") for s in joint.all("state_interface"))
    return states


def missing_states(robot: Element, config: Config) -> Iterator[str]:
    """Yield a warning for each state that a trajectory controller needs, and that `<ros2_control>` does not report."""
    sensed = reported_states(robot)
    for side in all_sides(config):
        for state in dict.fromkeys(("position", side.interface)) if side.output == "trajectory" else ():
            if lacking := [name for name in side.joints if name in sensed and state not in sensed[name]]:
                yield (
                    f"<ros2_control> reports no {state} of {listed(lacking)}, so joint_trajectory_controller will not "
                    f"start; add that state_interface, or set {side.key} to forward if the hardware has none"
                )


def read_bounds(joint: Element, stops: Range, speed: float, motor: Element) -> Bounds:
    """Join a `<limit>`'s stops and speed with `<safety_controller>` and the motor's tag. The tightest limit wins."""
    interfaces = motor.all("command_interface")
    enforced = {command.get("name"): command for command in interfaces if _limited(motor) and _limited(command)}
    position, velocity, acceleration = (
        _command_range(enforced.get(kind, Element(kind))) for kind in ("position", "velocity", "acceleration")
    )
    ranges = {"<limit>": stops, "<safety_controller>": _soft_range(joint), "<ros2_control>": position}
    speeds = [Bound(speed, "<limit>"), Bound(min(map(abs, velocity)), "<ros2_control>")]
    return Bounds(
        max((Bound(low, tag) for tag, (low, _) in ranges.items()), key=lambda bound: bound.value),
        min((Bound(high, tag) for tag, (_, high) in ranges.items()), key=lambda bound: bound.value),
        min((speed for speed in speeds if speed.value), default=Bound()),
        Bound(min(map(abs, acceleration)) or math.inf, "<ros2_control>"),
        next((speed.source for speed in speeds if not speed.value and (enforced or not interfaces)), ""),
    )


def read_range(element: Element, lower: str, upper: str) -> Range:
    """Return the range that two attributes give."""
    return _unlimited(element.number(lower, 0.0), element.number(upper, 0.0))


def _unlimited(lower: float, upper: float) -> Range:
    return lower if lower > -_UNLIMITED else -math.inf, upper if upper < _UNLIMITED else math.inf


def _soft_range(joint: Element) -> Range:
    with contextlib.suppress(InputError):  # a slip here is most often on an arm, and no reason to refuse the base
        lower, upper = read_range(joint.first("safety_controller"), "soft_lower_limit", "soft_upper_limit")
        if lower < upper:  # as in ros2_control, an empty range is none
            return lower, upper
    return NO_STOPS


def _limited(element: Element) -> bool:
    return element.first("limits").get("enable", "").lower() != "false"


def _command_range(command: Element) -> Range:
    given = {param.get("name"): param.text or "" for param in command.all("param")}
    with contextlib.suppress(ValueError):  # ros2_control skips what it cannot parse, too
        return _unlimited(float(given.get("min") or "-inf"), float(given.get("max") or "inf"))
    return NO_STOPS
