"""Motion profiles for one coordinate under limits on its first and second derivatives.

The arguments are named for a position, with a velocity and an acceleration per tick. The same functions shape a speed:
read acceleration for velocity and jerk for acceleration, and the result is an S-curve.
"""

from __future__ import annotations

import math


def clamp(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


def at_least(value: float, low: float) -> float:
    """`max` of two floats, in a quarter of the time."""
    return value if value > low else low


def at_most(value: float, high: float) -> float:
    """`min` of two floats, in a quarter of the time."""
    return value if value < high else high


def braking_velocity(distance: float, max_acceleration: float) -> float:
    """Return the largest velocity from which braking at `max_acceleration` still stops within `distance`."""
    if distance <= max_acceleration or distance == math.inf:
        return distance if distance > 0.0 else 0.0
    braking_ticks = (math.sqrt(1.0 + 8.0 * distance / max_acceleration) - 1.0) // 2.0
    return distance / (braking_ticks + 1.0) + 0.5 * max_acceleration * braking_ticks


def next_velocity(distance: float, velocity: float, max_velocity: float, max_acceleration: float) -> float:
    """Return the next tick's velocity on the quickest move that covers a signed distance and ends at rest."""
    wanted = math.copysign(min(max_velocity, braking_velocity(abs(distance), max_acceleration)), distance)
    return clamp(wanted, velocity - max_acceleration, velocity + max_acceleration)


def stopping_distance(velocity: float, max_acceleration: float) -> float:
    """Return the signed distance that braking from `velocity` covers, after this tick."""
    braking_ticks = int(abs(velocity) / max_acceleration)
    return (
        math.copysign(braking_ticks * (abs(velocity) - max_acceleration * (braking_ticks + 1) / 2.0), velocity)
        if braking_ticks
        else 0.0
    )


def move_duration(distance: float, max_velocity: float, max_acceleration: float) -> float:
    """Return the ticks that it takes to cover a distance from rest to rest."""
    if distance <= 0.0 or max_acceleration == math.inf:
        return distance / max_velocity
    if distance * max_acceleration >= max_velocity * max_velocity:
        return distance / max_velocity + max_velocity / max_acceleration
    return 2.0 * math.sqrt(distance / max_acceleration)


def s_curve_stopping_distance(speed: float, acceleration: float, deceleration: float, jerk: float) -> float:
    """The distance of the quickest stop from a speed and an acceleration, under a deceleration and a jerk limit."""
    if acceleration < 0.0 and acceleration * acceleration >= 2 * jerk * speed:
        seconds = (-acceleration - math.sqrt(acceleration * acceleration - 2 * jerk * speed)) / jerk
        return seconds * (speed + seconds * (acceleration / 2 + seconds * jerk / 6))
    peak = at_most(deceleration, math.sqrt(jerk * speed + acceleration * acceleration / 2))
    peak = at_least(peak, at_least(-acceleration, 1e-9))
    seconds = (acceleration + peak) / jerk
    braked, tail = speed + (acceleration * acceleration - peak * peak) / (2 * jerk), peak * peak / (2 * jerk)
    onset = seconds * (speed + seconds * (acceleration / 2 - seconds * jerk / 6))
    return onset + (braked * braked - tail * tail) / (2 * peak) + peak**3 / (6 * jerk * jerk)
