"""The way out of a step: let every coordinate's step shrink evenly to zero, which ends in a steady motion.

From a steady motion the robot can always brake with its steering held. So the limiter takes a step only
if the whole way out of it keeps every limit, and follows that way out when it finds no better step.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Protocol

from swerve_executive.motion.chassis import Chassis
from swerve_executive.motion.setpoint import WITHIN, Setpoint, strain

MAX_TICKS = 400
"""The longest way out, which bounds the work of a tick."""


class Space(Protocol):
    """Coordinates for setpoints."""

    chassis: Chassis

    def coordinates(self, setpoint: Setpoint) -> tuple[float, ...]: ...

    def place(self, coordinates: Sequence[float], last: Setpoint) -> Setpoint: ...


def shrink(place: Sequence[float], step: Sequence[float], ticks: Sequence[float]) -> list[float]:
    """The coordinates after the first tick of a way out in which each step reaches zero in its `ticks`."""
    return [x + dx * (1.0 - 1.0 / n) if n > 1.0 else x for x, dx, n in zip(place, step, ticks)]


def is_clear(
    space: Space, now: Setpoint, after: Setpoint, place: Sequence[float], step: Sequence[float], ticks: Sequence[float]
) -> bool:
    """Whether every tick of the way out keeps the limits. `after` is at `place`, one `step` on from `now`."""
    chassis, longest = space.chassis, max(ticks)
    if longest > MAX_TICKS:
        return False
    for done in range(1, math.ceil(longest) + 1):
        place = [x + dx * (1.0 - done / n) if done < n else x for x, dx, n in zip(place, step, ticks)]
        later = space.place(place, after)
        if not strain(chassis, now, after, later)[0] <= WITHIN:
            return False
        now, after = after, later
    return not chassis.has_offsets or strain(chassis, now, after, space.place(place, after))[0] <= WITHIN


def least_ticks(chassis: Chassis, now: Setpoint, after: Setpoint) -> tuple[float, float]:
    """The ticks that the body, and that the steering, need at the least to take this step down to zero."""
    velocity, spin = after.twist[0] - now.twist[0], after.twist[1] - now.twist[1]
    body = max([abs(velocity * c.weight + spin * c.arm) / c.bend for c in chassis.channels], default=0.0)
    steering = max([abs(b - a) / axis.turn_bend for axis, a, b in zip(chassis.axes, now.headings, after.headings)])
    return body, steering
