"""A config's limits as the page needs them, and how much of each a run used."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from swerve_executive.model.config import Config, schema
from swerve_executive.report.track import Floats, Track


def setting(config: Config, name: str) -> str:
    """A parameter's value with its unit, such as `5 rad/s`; "" for a name that is no parameter."""
    declared = schema(module.name for module in config.modules).get(name)
    if declared is None or declared.kind is not float or declared.is_list:
        return ""
    group, *path = name.split(".")
    if group == "module":
        values = [_at(next(m for m in config.modules if m.name == path[0]), path[1:])]
    elif group in ("steering", "wheel"):
        given = config.parameters.get(name)
        values = [_at(module, [group, *path]) for module in config.modules] if given is None else [given]
    else:
        values = [config.parameters.get(name, declared.default) if group != "body" else _at(config.body, path)]
    finite = sorted({value for value in values if math.isfinite(value)})
    return f"{' or '.join(f'{value:g}' for value in finite)} {declared.unit}".strip() if finite else ""


def lines(config: Config) -> dict[str, list[float]]:
    """For each plot, the levels at which to draw a limit."""
    steered = [module for module in config.modules if module.steers]
    stops = [m.heading(stop) for m in steered for stop in (m.steering.min_angle, m.steering.max_angle)]
    levels = {
        "linear": _both_ways([config.body.max_linear_speed]),
        "angular": _both_ways([config.body.max_angular_speed]),
        "heading": [math.degrees(stop) for stop in stops],
        "rate": _both_ways([module.steering.max_rate for module in steered]),
        "speed": _both_ways([module.wheel.max_speed for module in config.modules]),
    }
    return {plot: sorted({round(v, 6) for v in values if math.isfinite(v)}) for plot, values in levels.items()}


def shares(track: Track, twist: Floats, steering_rate: Floats, tread_speed: Floats) -> Iterator[tuple[str, Floats]]:
    """For each limit that is set, its name and the share of it that each tick's commands use."""
    rate = track.config.rate
    speed, turn = np.hypot(twist[:, :1], twist[:, 1:2]), np.abs(twist[:, 2:])
    sizes = {
        "steering.max_rate": steering_rate,
        "steering.max_acceleration": slope(steering_rate, rate),
        "wheel.max_speed": tread_speed,
        "wheel.max_acceleration": slope(tread_speed, rate),
    }
    for axis, vector, size in (("linear", twist[:, :2], speed), ("angular", twist[:, 2:], turn)):
        acceleration = slope(vector, rate)
        change, falling = np.linalg.norm(acceleration, axis=1, keepdims=True), slope(size, rate) < 0
        sizes[f"body.max_{axis}_speed"] = size
        sizes[f"body.max_{axis}_acceleration"] = change
        if any(f"body.max_{axis}_deceleration" in config.parameters for _, config in track.configs):
            sizes[f"body.max_{axis}_acceleration"] = change * ~falling
            sizes[f"body.max_{axis}_deceleration"] = change * falling
        sizes[f"body.max_{axis}_jerk"] = np.linalg.norm(slope(acceleration, rate), axis=1, keepdims=True)
    sizes["body.max_centripetal_acceleration"] = speed * turn
    lengths = np.diff([*(start for start, _ in track.configs), track.ticks])
    for name, size in sizes.items():
        bounds = np.array([_bounds(config, name) for _, config in track.configs])
        if np.isfinite(bounds).any():
            yield name, (np.abs(size) / np.repeat(bounds, lengths, axis=0)).max(axis=1)


def slope(values: Floats, rate: float) -> Floats:
    """The change a second, where each row advances the motion by one period; 0 where it is unknown."""
    change: Floats = np.nan_to_num(np.diff(values, axis=0, prepend=values[:1]) * rate)
    return change


def _bounds(config: Config, name: str) -> list[float]:
    path = name.split(".")
    return [_at(owner, path) for owner in ([config] if path[0] == "body" else config.modules)]


def _both_ways(limits: list[float]) -> list[float]:
    return [sign * limit for limit in limits for sign in (-1, 1)]


def _at(owner: object, path: list[str]) -> Any:
    return functools.reduce(getattr, path, owner)
