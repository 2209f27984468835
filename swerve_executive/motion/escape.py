"""The way out of a step: go on along its path, and slow along it as hard as the limits allow, to a steady motion.

From a steady motion the robot can always brake with its steering held. So the limiter takes a step only
if the whole way out of it keeps every limit, and follows that way out when it finds no better step.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from swerve_executive.motion.chassis import Chassis
from swerve_executive.motion.setpoint import WITHIN, Setpoint, strain

MAX_TICKS = 400
"""The longest way out, which bounds the work of a tick."""
EFFORT = 0.985
"""The share of each bend that a way out plans with; the rest is for its path's curvature."""


class Step(NamedTuple):
    setpoint: Setpoint
    way_out: tuple[Setpoint, ...] = ()


class Space(Protocol):
    """Coordinates for setpoints. A way out is a straight line in them."""

    chassis: Chassis

    def coordinates(self, setpoint: Setpoint) -> tuple[float, ...]: ...

    def place(self, coordinates: Sequence[float], last: Setpoint) -> Setpoint: ...

    def step(self, before: Setpoint, now: Setpoint) -> list[float]:
        return [a - b for a, b in zip(self.coordinates(now), self.coordinates(before))]


def way_out(space: Space, now: Setpoint, after: Setpoint, first_ticks: float = 0.0) -> Step | None:
    """The step from `now` to `after` with its way out; None if that breaks a limit.

    With `first_ticks`, the first coordinate takes that long to come to rest, and the others stop sooner.
    """
    chassis, first, points = space.chassis, after, []
    place: Sequence[float] = space.coordinates(after)
    step = space.step(now, after)
    own, effort = step[0] / first_ticks if first_ticks else 0.0, EFFORT
    for _ in range(MAX_TICKS):
        body, steering = least_ticks(chassis, now, after)
        ticks = max(steering, body / 3 if own and abs(step[0]) > abs(own) else body)
        kept = 1.0 - effort / ticks if ticks > 1.0 else 0.0
        effort = min(EFFORT, effort * 1.01)
        for attempt in range(3):
            less = [dx * kept for dx in step]
            if own:
                less[0] = step[0] - own if abs(step[0]) > abs(own) else 0.0
            ahead = [x + dx for x, dx in zip(place, less)]
            later = space.place(ahead, after)
            if strain(chassis, now, after, later)[0] <= WITHIN:
                break
            if attempt == 2 or own:
                return None
            kept = kept * _least_share(chassis, now, after, later) if kept else 0.5
            if not kept < 1.0:
                return None
            effort = min(EFFORT, max(0.3, (1.0 - kept) * ticks * 0.95))
        points.append(later)
        if not any(less) and not (chassis.has_offsets and any(step)):
            return Step(first, tuple(points))
        now, after, place, step = after, later, ahead, less
    return None


def least_ticks(chassis: Chassis, now: Setpoint, after: Setpoint) -> tuple[float, float]:
    """The ticks that the body, and that the steering, need at the least to take this step down to zero."""
    velocity, spin = after.twist[0] - now.twist[0], after.twist[1] - now.twist[1]
    body = steering = 0.0
    for _, weight, arm, _, _, _, bend in chassis.channels:
        if (ticks := abs(velocity * weight + spin * arm) / bend) > body:
            body = ticks
    for axis, heading, later in zip(chassis.axes, now.headings, after.headings):
        if (ticks := abs(later - heading) / axis.turn_bend) > steering:
            steering = ticks
    return body, steering


def _least_share(chassis: Chassis, before: Setpoint, now: Setpoint, after: Setpoint) -> float:
    """The least multiple of the step to `after` whose bends keep their limits; infinite if there is none."""
    rows: list[tuple[complex, complex, float]] = [
        (b - a, c - b, axis.turn_bend)
        for axis, a, b, c in zip(chassis.axes, before.headings, now.headings, after.headings)
    ]
    for channel in chassis.channels:
        x, y, z = (s.twist[0] * channel.weight + s.twist[1] * channel.arm for s in (before, now, after))
        rows.append((y - x, z - y, channel.bend))
    least = 0.0
    for last, step, bend in rows:
        if abs(step) > 1e-14 and bend < math.inf:
            ratio, reach = last / step, EFFORT * bend / abs(step)
            if abs(ratio.imag) > reach:
                return math.inf
            least = max(least, ratio.real - math.sqrt(reach * reach - ratio.imag**2))
    return least
