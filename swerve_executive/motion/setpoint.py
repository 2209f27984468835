"""One tick's commands, and how hard a step to them presses on the limits."""

from __future__ import annotations

import math
from typing import NamedTuple

from swerve_executive.motion.chassis import Chassis
from swerve_executive.motion.vector import Vector

WITHIN = 1.0 + 1e-7
"""A share of a limit up to this keeps it; the rest is rounding."""
_BLUR = 1e-9
"""m/s or rad: rounding in a value that stands at its bound."""


class Setpoint(NamedTuple):
    twist: Vector
    headings: tuple[float, ...]
    """Continuous, in the base frame."""
    speeds: tuple[float, ...]
    """Of each steering axis, along its heading."""
    treads: tuple[float, ...]
    """Of each wheel. They differ from `speeds` where a wheel is offset."""
    size: float = 0.0
    direction: Vector | None = None
    """twist = size × direction, and the size has a sign. The steering depends on the direction alone.

    None where the headings serve no one twist: at rest after start-up, parked, or under module commands.
    """


def following(
    chassis: Chassis,
    last: Setpoint,
    twist: Vector,
    headings: tuple[float, ...],
    speeds: tuple[float, ...],
    size: float = 0.0,
    direction: Vector | None = None,
) -> Setpoint:
    """The setpoint one tick after `last`. An offset wheel rolls round its axis as the body turns and it steers."""
    treads = speeds
    if chassis.has_offsets:
        spin, per_turn = twist[1], chassis.radius * chassis.rate
        treads = tuple(
            speed - axis.offset * (spin + (heading - before) * per_turn)
            for axis, speed, heading, before in zip(chassis.axes, speeds, headings, last.headings)
        )
    return Setpoint(twist, headings, speeds, treads, size, direction)


def strain(chassis: Chassis, before: Setpoint, now: Setpoint, after: Setpoint) -> tuple[float, str, int]:
    """The largest share of any limit that the step to `after` takes, its parameter, and its module or -1.

    This is the one definition of keeping the limits. A speed or an angle that is past its bound already,
    as when a limit has just been lowered, may stay or come back.
    """
    worst, name, module = 0.0, "", -1
    rows = zip(chassis.axes, before.headings, now.headings, after.headings, now.treads, after.treads)
    for index, (axis, earlier, heading, later, tread, next_tread) in enumerate(rows):
        _, low, high, turn_step, turn_bend, speed, speed_step, _, _, _ = axis
        turn = later - heading
        if (share := abs(turn) / turn_step) > worst:
            worst, name, module = share, "steering.max_rate", index
        if (share := abs(turn - heading + earlier) / turn_bend) > worst:
            worst, name, module = share, "steering.max_acceleration", index
        if (share := abs(next_tread - tread) / speed_step) > worst:
            worst, name, module = share, "wheel.max_acceleration", index
        if abs(next_tread) > speed + _BLUR and abs(next_tread) > abs(tread) + _BLUR:
            return math.inf, "wheel.max_speed", index
        if not low - _BLUR <= later <= high + _BLUR and (later - high) * turn > 0.0 and abs(turn) > _BLUR:
            return math.inf, "steering.max_angle" if later > high else "steering.min_angle", index
    (v0, w0), (v1, w1), (v2, w2) = before.twist, now.twist, after.twist
    for kind, weight, arm, speed, rise, fall, bend in chassis.channels:
        current, coming = v1 * weight + w1 * arm, v2 * weight + w2 * arm
        step, falls = coming - current, abs(coming) < abs(current)
        if (share := abs(step) / (fall if falls else rise)) > worst:
            worst, name, module = share, _NAMES[kind][falls and fall != rise], -1
        if (share := abs(step - current + v0 * weight + w0 * arm) / bend) > worst:
            worst, name, module = share, _NAMES[kind][2], -1
        if abs(coming) > speed + _BLUR and abs(coming) > abs(current) + _BLUR:
            return math.inf, f"body.max_{kind}_speed", -1
    if chassis.centripetal < math.inf:
        turning = abs((v2 + w2 * chassis.base_arm) * w2) - _BLUR
        if turning > chassis.centripetal and turning > abs((v1 + w1 * chassis.base_arm) * w1):
            return math.inf, "body.max_centripetal_acceleration", -1
    return worst, name, module


_NAMES = {
    kind: tuple(f"body.max_{kind}_{order}" for order in ("acceleration", "deceleration", "jerk"))
    for kind in ("linear", "angular")
}
