"""Converts the joints to headings and tread speeds, and finds those that do not follow their commands."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from swerve_executive.model.config import Config
from swerve_executive.report.track import Flags, Floats

_WHEEL_SHARE = 0.5  # of its command, which a wheel may miss: see `tracking.wheel_tolerance`


class Joints:
    """Arrays with a row for each tick and a column for each module. NaN is unknown, or a joint that there is not."""

    def __init__(self, config: Config, numbers: dict[str, Floats]) -> None:
        modules = config.modules
        zero, sign, tread, coupling = np.array(
            [(m.steering_zero, m.steering_sign, m.tread_speed(1.0, 0.0), m.tread_speed(0.0, 1.0)) for m in modules]
        ).T
        tread = np.where([module.driven for module in modules], tread, math.nan)
        rate = slope(numbers["steering"], numbers["restarted"], config.rate)
        lag = numbers["measured_steering"] - numbers["steering"]
        lag -= math.tau * np.rint(lag / math.tau)  # encoders may wrap
        fresh = numbers["joint_age"] <= config.joint_state_timeout
        self.heading: Floats = zero + sign * numbers["steering"]
        self.rate: Floats = sign * rate
        self.speed: Floats = tread * numbers["wheel"] + coupling * np.nan_to_num(rate)
        self.lag: Floats = np.where(
            fresh & [m.steering.feedback or not m.steers for m in modules], sign * lag, math.nan
        )
        """The measured heading less the planned one."""
        slip = tread * (numbers["measured_wheel"] - numbers["wheel"])
        self.slip: Floats = np.where(fresh & [module.wheel.feedback for module in modules], slip, math.nan)
        """The measured speed less the planned one."""


def slope(values: Floats, restarted: Floats, rate: float) -> Floats:
    """The change a second, where each row advances the motion by one period; NaN where the plan restarted."""
    return np.where(restarted, math.nan, np.diff(values, axis=0, prepend=values[:1]) * rate)


def following_errors(
    config: Config, numbers: dict[str, Floats], joints: Joints, faulted: Flags
) -> tuple[dict[str, Flags], dict[str, Flags]]:
    """For each kind of joint: where one is further behind than `tracking.*` allows, and where that ends in a fault."""
    rules, fresh = config.tracking, numbers["joint_age"][:, 0] == 0
    latency = float(np.median(numbers["latency"][fresh])) if fresh.any() else 0.0
    window = round((rules.delay + latency) * config.rate) + 1
    sampled = np.maximum.accumulate(np.where(fresh, np.arange(len(fresh)), 0))
    lagging, stuck = {}, {}
    for kind, planned, miss, tolerance, share in (
        ("wheel", joints.speed, joints.slip, rules.wheel_tolerance, _WHEEL_SHARE),
        ("steering", joints.heading, joints.lag, rules.steering_tolerance, 0.0),
    ):
        low, high = _span(np.nan_to_num(planned), window)
        allowed = np.maximum(tolerance, share * np.maximum(0.0, np.maximum(low, -high)))
        lagging[kind] = (np.maximum(low - planned - miss, planned + miss - high) > allowed)[sampled] & np.isfinite(miss)
        stuck[kind] = np.zeros_like(lagging[kind])
        for tick, m in np.argwhere(lagging[kind][:-1] & (faulted[1:] & ~faulted[:-1])[:, None]):
            stuck[kind][_error_span(np.abs(miss[:, m]), sampled, int(tick), tolerance), m] = True
    return lagging, stuck


def _span(values: Floats, rows: int) -> tuple[Floats, Floats]:
    """The least and the most of each row and of those just before it."""
    from scipy.ndimage import maximum_filter1d, minimum_filter1d  # slow to import, and most commands need none

    window = {"size": rows, "axis": 0, "mode": "nearest", "origin": (rows - 1) // 2}
    return minimum_filter1d(values, **window), maximum_filter1d(values, **window)


def _error_span(miss: Floats, sampled: NDArray[np.intp], tick: int, tolerance: float) -> slice:
    """The ticks round this one: from when a joint's miss began to grow, until it is back within the tolerance."""
    first, end = tick, tick
    while first and (miss[first] > tolerance or miss[sampled[first - 1]] < miss[sampled[first]]):
        first = sampled[first - 1]
    while end < len(miss) and miss[end] > tolerance:
        end += 1
    return slice(first, end)
