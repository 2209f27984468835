"""A drive as the text of a parameter file."""

from __future__ import annotations

import json
import math
import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from swerve_executive.files.text import blaming
from swerve_executive.files.urdf.description import Joint, Urdf, listed
from swerve_executive.files.urdf.drive import Drive, find_drive
from swerve_executive.files.urdf.radii import radii
from swerve_executive.files.urdf.wheel import Wheel
from swerve_executive.model import robot
from swerve_executive.model.config import build_config
from swerve_executive.model.parameter import parameters_of
from swerve_executive.model.tree import TreeNode

_PLACEHOLDER_RATE = 100.0  # rad/s: no steering is this fast
_PLACEHOLDER_SPEED = 15.0  # m/s: nor is a wheel


class _Value(NamedTuple):
    value: Any
    comment: str = ""


def _cautious(value: float, unit: str, why: str = "a URDF does not hold it") -> _Value:
    return _Value(value, f"{unit}; CAUTIOUS: {why}")


def parameter_file(urdf: Urdf, base_link: str | None = None, wheel_radius: float | None = None) -> str:
    """A parameter file for the robot, which `load_config` accepts. Raises `InputError`, naming the joint."""
    if wheel_radius is not None:
        parameters_of(robot.Wheel)["radius"].check("--wheel-radius", wheel_radius)
    drive = find_drive(urdf, base_link, wheel_radius)
    with blaming(urdf.source):
        values = _values(drive, _radii(drive.wheels, wheel_radius))
        with blaming("is it in metres? It makes a parameter that is out of bounds"):
            build_config({key: entry.value for key, entry in values.items()}, TreeNode("", "unused"))
    comments = (
        textwrap.wrap(note, 116, break_long_words=False, break_on_hyphens=False) for note in _notes(urdf, drive)
    )
    lines = [f"# {line}" for comment in comments for line in comment]
    return "\n".join([*lines, "/**:", "  ros__parameters:", *_nested(values)]) + "\n"


def _radii(wheels: Sequence[Wheel], given: float | None) -> list[_Value]:
    return [
        _Value(_rounded(radius), "m; from --wheel-radius" if radius == given else f"m; the {wheel.radius_from}")
        for wheel, radius in zip(wheels, radii(wheels, given))
    ]


def _values(drive: Drive, radii: Sequence[_Value]) -> dict[str, _Value]:
    """Every parameter by its dotted name. A limit that most modules share is written once."""
    names = _names(drive.wheels)
    limits = [_limits(wheel, radius) for wheel, radius in zip(drive.wheels, radii)]
    shared = {
        key: Counter(own[key] for own in limits).most_common(1)[0][0]
        for key in limits[0]
        if all(key in own for own in limits)
    }
    values = {"base_frame_id": _Value(drive.odometry_frame), "modules": _Value(names)}
    for name, wheel, own in zip(names, drive.wheels, limits):
        entries = {key: _Value(value) for key, value in _geometry(wheel).items()}
        entries.update((key, entry) for key, entry in own.items() if entry != shared.get(key))
        values.update((f"module.{name}.{key}", entry) for key, entry in entries.items())
    values.update(shared)
    if min(own["wheel.max_speed"].value for own in limits) > 1.0:
        values["body.max_linear_speed"] = _cautious(1.0, "m/s")
    values["body.max_linear_acceleration"] = _cautious(1.0, "m/s^2")
    values["body.max_angular_speed"] = _cautious(1.5, "rad/s")
    return values


def _geometry(wheel: Wheel) -> dict[str, Any]:
    place = {"x": _rounded(wheel.x), "y": _rounded(wheel.y)}
    rolling = {"wheel_joint": wheel.wheel_joint, "wheel_sign": wheel.wheel_sign}
    if not wheel.steering:
        return {**place, **rolling}
    steering = {"steering_zero": _rounded(wheel.steering_zero), "steering_sign": wheel.steering_sign}
    return {
        **place,
        "steering_joint": wheel.steering_joint,
        **steering,
        **rolling,
        "wheel_offset": _rounded(wheel.offset),
    }


def _limits(wheel: Wheel, radius: _Value) -> dict[str, _Value]:
    limits = {}
    if wheel.steering:
        limits["steering.max_rate"] = _speed(wheel.steering, 1.0, _PLACEHOLDER_RATE, 2.0, "rad/s")
        limits["steering.max_acceleration"] = _cautious(10.0, "rad/s^2")
        for key, stop in (("min_angle", wheel.min_angle), ("max_angle", wheel.max_angle)):
            if math.isfinite(stop):
                limits[f"steering.{key}"] = _Value(stop, "rad; the joint's <limit>")
    limits["wheel.radius"] = radius
    limits["wheel.max_speed"] = _speed(wheel.joint, radius.value, _PLACEHOLDER_SPEED, 0.5, "m/s")
    limits["wheel.max_acceleration"] = _cautious(1.0, "m/s^2")
    return limits


def _speed(joint: Joint, scale: float, placeholder: float, cautious: float, unit: str) -> _Value:
    if joint.velocity is None:
        return _cautious(cautious, unit, "the joint has no velocity limit")
    if joint.velocity * scale >= placeholder:
        return _cautious(cautious, unit, f"the joint's limit of {joint.velocity:g} rad/s looks like a placeholder")
    return _Value(_rounded(joint.velocity * scale), f"{unit}; the joint's <limit> of {joint.velocity:g} rad/s")


def _rounded(value: float) -> float:
    return round(value, 9) + 0.0


def _names(wheels: Sequence[Wheel]) -> list[str]:
    """Names by place, such as front_left; numbered where two share one."""

    def third(value: float, values: Sequence[float], low: str, high: str) -> str:
        middle, margin = (min(values) + max(values)) / 2, max((max(values) - min(values)) / 6, 0.005)
        return low if value < middle - margin else high if value > middle + margin else ""

    xs, ys = [wheel.x for wheel in wheels], [wheel.y for wheel in wheels]
    places = [
        "_".join(filter(None, (third(wheel.x, xs, "rear", "front"), third(wheel.y, ys, "right", "left")))) or "centre"
        for wheel in wheels
    ]
    return [f"{p}_{places[: i + 1].count(p)}" if places.count(p) > 1 else p for i, p in enumerate(places)]


def _notes(urdf: Urdf, drive: Drive) -> Iterator[str]:
    source = "".join(letter if letter.isprintable() else "?" for letter in urdf.source)
    yield f"Made by swerve-executive from-urdf, from {source}. Positions are in {drive.base_link}."
    yield "Each value marked CAUTIOUS is not from the URDF: replace it with what the hardware can do."
    if drive.wheels[0].steering:
        yield "If gearing turns a wheel with its steering, add wheel.coupling_ratio."
    elif abs(drive.wheels[0].x) > 1e-3:
        yield f"The axle is at x = {drive.wheels[0].x:.3g}, so {drive.base_link} swings sideways in a turn."
    yield from drive.notes
    if drive.odometry_frame != urdf.root:
        yield (
            f"{drive.odometry_frame} is not the root link, and tf gives a frame one parent: "
            f"set enable_odom_tf to false, or use --base-link {urdf.root}."
        )
    joints = dict.fromkeys(name for w in drive.wheels for name in (w.steering_joint, w.wheel_joint) if name)
    bounded = [name for name in joints if urdf.motors.get(name)]
    for bounds in dict.fromkeys(urdf.motors[name] for name in bounded):
        names = listed(name for name in bounded if urdf.motors[name] == bounds)
        yield f"Not used here: <ros2_control> gives {bounds} for {names}. If enforced, keep the limits inside."
    unpowered = [name for name in joints if name not in urdf.motors]
    if 0 < len(unpowered) < len(joints):
        yield f"No <ros2_control> or <transmission> drives {listed(unpowered)}; each needs a motor."


def _nested(values: Mapping[str, _Value]) -> Iterator[str]:
    """YAML lines for dotted names, of which those of one group stand together."""
    before: list[str] = []
    for name, entry in values.items():
        *groups, key = name.split(".")
        for depth, group in enumerate(groups):
            if groups[: depth + 1] != before[: depth + 1]:
                yield f"{'  ' * (depth + 2)}{group}:"
        before = groups
        comment = f"  # {entry.comment}" if entry.comment else ""
        yield f"{'  ' * (len(groups) + 2)}{key}: {_scalar(entry.value)}{comment}"


def _scalar(value: Any) -> str:
    """A value as every YAML reader takes it: a float has a point and no exponent, and doubtful text has quotes."""
    if isinstance(value, list):
        return f"[{', '.join(map(_scalar, value))}]"
    if isinstance(value, str):
        plain = re.fullmatch(r"[a-z][\w/]*", value, re.ASCII | re.IGNORECASE)
        doubtful = value.lower() in (
            "y",
            "n",
            "yes",
            "no",
            "on",
            "off",
            "true",
            "false",
            "null",
            "nan",
            "inf",
            "infinity",
        )
        return value if plain and not doubtful else json.dumps(value, ensure_ascii=False)
    return np.format_float_positional(float(value), trim="0")
