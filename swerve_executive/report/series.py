"""The numbers that the page draws, worked out from a track, with the resolution that each is stored at."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from swerve_executive.report.limits import shares, slope
from swerve_executive.report.track import Floats, Track

Series = tuple[str, Floats, float]
"""A name, a value for each tick, and the step that the values are rounded to."""


def series(track: Track) -> Iterator[Series]:
    """Lazily, since an hour of them all would be large. Angles are in the base frame, and speeds at the tread."""
    numbers, labels = track.numbers(), track.labels()
    yield "t", numbers["t"][:, 0], 1e-4
    yield from ((label, values.astype(float), 1.0) for label, values in labels.items())
    for name, step in (("asked", 1e-3), ("goal", 1e-3), ("sent", 1e-5), ("measured", 1e-3)):
        yield from ((f"{name}.{axis}", values, step) for axis, values in zip(("vx", "vy", "wz"), numbers[name].T))
    for name in ("odometry", "truth"):
        yield from ((f"{name}.{axis}", values, 2e-4) for axis, values in zip(("x", "y", "yaw"), numbers[name].T))
    yield "scrub", numbers["scrub"][:, 0], 1e-4
    yield "command_age", numbers["ages"][:, 0], 1e-3
    yield "joint_age", numbers["ages"][:, 1], 1e-3
    waiting = labels["phase"] == track.words["phase"].get("waiting", -1)
    yield from _modules(track, numbers, np.where(waiting[:, None], math.nan, numbers["steering"]))


def _modules(track: Track, numbers: dict[str, Floats], steering: Floats) -> Iterator[Series]:
    config = track.config
    zero, sign, tread, coupling = np.array(
        [(m.steering_zero, m.steering_sign, m.tread_speed(1.0, 0.0), m.tread_speed(0.0, 1.0)) for m in config.modules]
    ).T
    steering_rate = slope(steering, config.rate)
    speed = tread * numbers["wheel"] + coupling * steering_rate
    lost = np.where(numbers["ages"][:, 1:] > config.joint_state_timeout, math.nan, 0.0)
    lag = numbers["measured_steering"] - steering
    lag -= math.tau * np.rint(lag / math.tau)  # encoders may wrap
    columns = {
        "heading": (np.degrees(zero + sign * steering), 0.02),
        "lag": (np.degrees(sign * lag) + lost, 0.02),
        "rate": (sign * steering_rate, 2e-3),
        "speed": (speed, 5e-4),
        "slip": (tread * (numbers["measured_wheel"] - numbers["wheel"]) + lost, 5e-4),
    }
    for name, (table, step) in columns.items():
        yield from ((f"{name}.{index}", values, step) for index, values in enumerate(table.T))
    for name, share in shares(track, numbers["sent"], steering_rate, speed):
        yield f"share.{name}", np.minimum(share, 9.99), 0.01
