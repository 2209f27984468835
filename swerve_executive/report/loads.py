"""Each wheel's load, and how far the robot was from tipping and from skidding, by the executive's own model."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from swerve_executive.model.loads import LoadModel
from swerve_executive.model.values import Acceleration, Twist
from swerve_executive.report.account import Account
from swerve_executive.report.track import Floats


def loads(account: Account) -> Iterator[tuple[str, Floats]]:
    """Nothing, for a robot that sets neither limit. Loads are in N, or for each kg; margins in per cent."""
    epochs = account.track.epochs()
    tipping, grip = (any(getattr(c.loads, name) for _, c in epochs) for name in ("limits_tipping", "limits_grip"))
    if not (tipping or grip):
        return
    twist, count = account.twists["sent"], len(account.config.modules)
    change = np.nan_to_num(account.slope(twist))
    change[:, :2] += twist[:, 2:] * twist[:, 1::-1] * (-1, 1)  # the centripetal part
    motion = np.hstack([change, twist, account.numbers["tilt"], account.joints.heading])
    table = np.full((len(motion), count + 2), math.nan)
    for ticks, config in epochs:
        model = LoadModel(config.modules, config.loads)
        for tick in ticks.start + np.flatnonzero(np.isfinite(motion[ticks]).all(axis=1)):
            row = motion[tick].tolist()
            found = model.at(Acceleration(*row[:3]), Twist(*row[3:6]), row[8:], *row[6:8])
            table[tick] = (*found.loads, 100 * found.load_margin, 100 * found.grip_margin)
    if tipping:
        yield from ((f"load.{m}", table[:, m]) for m in range(count))
        yield "margin.load", np.maximum(table[:, count], -100.0)
    if grip:
        yield "margin.grip", np.maximum(table[:, count + 1], -100.0)
