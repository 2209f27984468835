"""Looks up a configuration's limits for the page, and computes the share of each that every tick uses."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from swerve_executive.model.config import Config, schema
from swerve_executive.report.analysis import Analysis
from swerve_executive.report.track import Floats


def setting(config: Config, name: str) -> str:
    """A parameter's value with its unit, such as `5 rad/s`; "" for a name that is no parameter."""
    declared = schema([m.name for m in config.modules], [s.name for s in config.suspensions]).get(name)
    if declared is None or declared.kind is not float or declared.is_list:
        return ""
    group, *path = name.split(".")
    if group == "module":
        values = [_at(next(m for m in config.modules if m.name == path[0]), path[1:])]
    elif group in ("steering", "wheel"):
        given = config.parameters.get(name)
        values = [_at(module, [group, *path]) for module in config.modules] if given is None else [given]
    else:
        derived = group == "body" and hasattr(config.body, path[0])
        values = [_at(config.body, path) if derived else config.parameters.get(name, declared.default)]
    finite = sorted({value for value in values if math.isfinite(value)})
    return f"{' or '.join(f'{value:g}' for value in finite)} {declared.unit}".strip() if finite else ""


def lines(config: Config) -> dict[str, list[float]]:
    """For each plot, the levels at which to draw a limit."""
    steered = [module for module in config.modules if module.steers]
    stops = [m.heading(stop) for m in steered for stop in (m.steering.min_angle, m.steering.max_angle)]
    loads = config.loads
    margins = [loads.body.load_margin] * loads.limits_tipping + [loads.floor.grip_margin] * loads.limits_grip
    levels = {
        "linear": _both_ways([config.body.max_linear_speed]),
        "angular": _both_ways([config.body.max_angular_speed]),
        "heading": [math.degrees(stop) for stop in stops],
        "rate": _both_ways([module.steering.max_rate for module in steered]),
        "speed": _both_ways([module.wheel.max_speed for module in config.modules if module.driven]),
        "margin": [100 * margin for margin in margins],
    }
    return {plot: sorted({round(v, 6) for v in values if math.isfinite(v)}) for plot, values in levels.items()}


def shares(analysis: Analysis) -> Iterator[tuple[str, Floats]]:
    """For each limit that is set, its name and the share of it that each tick's plan uses."""
    epochs = analysis.track.epochs()
    lengths = [ticks.stop - ticks.start for ticks, _ in epochs]
    for name, size in _sizes(analysis):
        bounds = np.array([_bounds(config, name) for _, config in epochs])
        if np.isfinite(bounds).any():
            yield name, (np.abs(np.nan_to_num(size)) / np.repeat(bounds, lengths, axis=0)).max(axis=1)


def _sizes(analysis: Analysis) -> Iterator[tuple[str, Floats]]:
    """What each limit bounds; NaN or 0 in the ticks where it does not apply."""
    joints, twist, sending = analysis.joints, analysis.twists["sent"], analysis.sending[:, None]
    given = {name for _, config in analysis.track.configs for name in config.parameters}
    emergency = analysis.where("state", "emergency_stop")[:, None]
    yield "steering.max_rate", joints.rate
    yield "steering.max_acceleration", analysis.slope(joints.rate)
    yield "wheel.max_speed", joints.speed * sending
    yield "wheel.max_acceleration", analysis.slope(joints.speed)
    for axis, vector in (("linear", twist[:, :2]), ("angular", twist[:, 2:])):
        speed, acceleration = _length(vector), analysis.slope(vector)
        hard = emergency & (f"body.emergency_{axis}_deceleration" in given)
        braking = ~hard & (analysis.slope(speed) < 0) & (f"body.max_{axis}_deceleration" in given)
        yield f"body.max_{axis}_speed", speed
        yield f"body.max_{axis}_acceleration", _length(acceleration) * ~(hard | braking)
        if f"body.max_{axis}_deceleration" in given:
            yield f"body.max_{axis}_deceleration", _length(acceleration) * braking
        if hard.any():
            yield f"body.emergency_{axis}_deceleration", _length(acceleration) * hard
        yield f"body.max_{axis}_jerk", _length(analysis.slope(np.where(hard, math.nan, acceleration)))
    yield "body.max_centripetal_acceleration", _length(twist[:, :2]) * twist[:, 2:]


def _length(vectors: Floats) -> Floats:
    length: Floats = np.linalg.norm(vectors, axis=1, keepdims=True)
    return length


def _bounds(config: Config, name: str) -> list[float]:
    path = name.split(".")
    return [_at(owner, path) for owner in ([config] if path[0] == "body" else config.modules)]


def _both_ways(limits: list[float]) -> list[float]:
    return [sign * limit for limit in limits for sign in (-1, 1)]


def _at(owner: object, path: list[str]) -> Any:
    return functools.reduce(getattr, path, owner)
