"""One coordinate under a bound on its step and on its bend: a linear ramp, or an S-curve."""

from __future__ import annotations

import math


def clamp(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


def braking_velocity(distance: float, bend: float) -> float:
    """The largest step after which steps that shrink by `bend` a tick still end within `distance`."""
    if distance <= bend or distance == math.inf:
        return distance if distance > 0.0 else 0.0
    later = int((math.sqrt(1.0 + 8.0 * distance / bend) - 1.0) / 2.0)
    return distance / (later + 1) + bend * later / 2.0


def next_velocity(distance: float, last_step: float, step: float, bend: float) -> float:
    """The next step of the quickest way to cover a signed distance, and to end there at rest."""
    wanted = math.copysign(min(step, braking_velocity(abs(distance), bend)), distance)
    return clamp(wanted, last_step - bend, last_step + bend)


def stopping_distance(last_step: float, bend: float) -> float:
    """The signed distance covered while the step shrinks to zero."""
    later = int(abs(last_step) / bend)
    return math.copysign(later * (abs(last_step) - bend * (later + 1) / 2.0), last_step) if later else 0.0


def move_duration(distance: float, step: float, bend: float) -> float:
    """Ticks to cover a distance from rest to rest."""
    if distance <= 0.0 or bend == math.inf:
        return distance / step
    if distance * bend >= step * step:
        return distance / step + step / bend
    return 2.0 * math.sqrt(distance / bend)


def s_curve_stopping_distance(speed: float, acceleration: float, deceleration: float, jerk: float) -> float:
    """The distance of the quickest stop from a speed and an acceleration, under a deceleration and a jerk limit."""
    if acceleration < 0.0 and acceleration * acceleration >= 2 * jerk * speed:
        seconds = (-acceleration - math.sqrt(acceleration * acceleration - 2 * jerk * speed)) / jerk
        return seconds * (speed + seconds * (acceleration / 2 + seconds * jerk / 6))
    peak = max(min(deceleration, math.sqrt(jerk * speed + acceleration * acceleration / 2)), -acceleration, 1e-9)
    seconds = (acceleration + peak) / jerk
    braked, tail = speed + (acceleration * acceleration - peak * peak) / (2 * jerk), peak * peak / (2 * jerk)
    onset = seconds * (speed + seconds * (acceleration / 2 - seconds * jerk / 6))
    return onset + (braked * braked - tail * tail) / (2 * peak) + peak**3 / (6 * jerk * jerk)
