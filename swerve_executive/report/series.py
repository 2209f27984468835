"""Lists the time series that the page draws, with the resolution at which each is stored."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

import numpy as np

from swerve_executive.report.analysis import Analysis
from swerve_executive.report.limits import shares
from swerve_executive.report.track import Floats

Series = tuple[str, Floats, float]
"""A name, a value for each tick, and the step that the values are rounded to."""


def series(
    analysis: Analysis, errors: dict[str, Floats], others: Iterable[tuple[str, Floats]] = ()
) -> Iterator[Series]:
    """Yield the series one by one, since an hour of them all is large.

    `errors` are the distances from the path, and `others` are loads, margins and further shares of limits.
    """
    numbers, joints = analysis.numbers, analysis.joints
    yield "t", analysis.t, 1e-4
    yield from ((label, values.astype(float), 1.0) for label, values in analysis.labels.items())
    for name, twists in analysis.twists.items():
        step = 1e-5 if name == "sent" else 1e-3  # the centre of rotation is worked out from it
        yield from ((f"{name}.{axis}", values, step) for axis, values in zip(("vx", "vy", "wz"), twists.T))
    yield from ((f"gap.{name}", values, 1e-3) for name, values in analysis.gaps.items())
    for name in ("odometry", "truth"):
        yield from ((f"{name}.{axis}", values, 2e-4) for axis, values in zip(("x", "y", "yaw"), numbers[name].T))
    for name, step in (("scrub", 1e-4), ("command_age", 1e-3), ("joint_age", 1e-3)):
        yield name, numbers[name][:, 0], step
    for name, table, step in (
        ("heading", np.degrees(joints.heading), 0.02),
        ("lag", np.degrees(joints.lag), 0.02),
        ("rate", np.nan_to_num(joints.rate), 2e-3),
        ("speed", joints.speed, 5e-4),
        ("slip", joints.slip, 5e-4),
    ):
        yield from ((f"{name}.{index}", values, step) for index, values in enumerate(table.T))
    yield from ((f"share.{name}", np.minimum(share, 9.99), 0.01) for name, share in shares(analysis))
    yield from ((f"error.{source}", 1000 * metres, 0.05) for source, metres in errors.items())
    for name, values in others:
        yield name, values, 0.01 if name.startswith("share.") else 0.05
    yield from _signals(analysis)


def _signals(analysis: Analysis) -> Iterator[Series]:
    for index, changes in enumerate(analysis.track.signals.values()):
        starts, values = np.array([(0, math.nan), *changes], float).T
        held = values[np.searchsorted(starts, np.arange(analysis.track.ticks), side="right") - 1]
        largest = max((abs(value) for _, value in changes), default=0.0) or 1.0
        yield f"signal.{index}", held, 10.0 ** (math.floor(math.log10(max(largest, 1e-30))) - 4)
