"""Computes each wheel's load and the margins to tipping and skidding, with the executive's own model."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from swerve_executive.model.loads import LoadModel
from swerve_executive.model.values import Acceleration, Twist
from swerve_executive.report.analysis import Analysis
from swerve_executive.report.track import Floats


def loads(analysis: Analysis) -> Iterator[tuple[str, Floats]]:
    """Yield the loads (N, or N/kg), and the margins (%) and used shares of the limits on tipping and grip, if set."""
    epochs = analysis.track.epochs()
    tipping, grip = (any(getattr(c.loads, name) for _, c in epochs) for name in ("limits_tipping", "limits_grip"))
    if not (tipping or grip):
        return
    twist, count = analysis.twists["sent"], len(analysis.config.modules)
    change = np.nan_to_num(analysis.slope(twist))
    change[:, :2] += twist[:, 2:] * twist[:, 1::-1] * (-1, 1)  # the centripetal part
    motion = np.hstack([change, twist, analysis.numbers["tilt"], analysis.joints.heading])
    table, allowed = np.full((len(motion), count + 2), math.nan), np.ones((len(motion), 2))
    for ticks, config in epochs:
        model = LoadModel(config.modules, config.loads)
        allowed[ticks] = 1 - config.loads.body.load_margin, 1 - config.loads.floor.grip_margin
        for tick in ticks.start + np.flatnonzero(np.isfinite(motion[ticks]).all(axis=1)):
            row = motion[tick].tolist()
            found = model.at(Acceleration(*row[:3]), Twist(*row[3:6]), row[8:], *row[6:8])
            table[tick] = (*found.loads, 100 * found.load_margin, 100 * found.grip_margin)
    shares = np.nan_to_num((1 - table[:, count:] / 100) / allowed).clip(0.0, 9.99)
    if tipping:
        yield "share.body.centre_of_mass", shares[:, 0]
        yield from ((f"load.{m}", table[:, m]) for m in range(count))
        yield "margin.load", np.maximum(table[:, count], -100.0)
    if grip:
        yield "share.floor.friction", shares[:, 1]
        yield "margin.grip", np.maximum(table[:, count + 1], -100.0)
