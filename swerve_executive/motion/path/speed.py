"""Chooses the next tick's speed along the curve: the greatest from which every later bound can still be met."""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

from swerve_executive.motion.limits.path_bounds import ACCELERATION_SHARE, UNLIMITED
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.speed_profile import Sample, SpeedProfile
from swerve_executive.motion.profiles import braking_velocity, clamp, s_curve_stopping_distance

_LOOK_AHEAD = 1.4  # each time at which the profile is looked at is this much later than the one before


class TickBounds(NamedTuple):
    """What holds the robot back in this tick, and could not be planned in advance."""

    speed_scale: float
    """The share of the profile's speeds that may be used."""
    max_speed: float
    max_acceleration: float
    braking_share: float
    """The share of the deceleration that the next stop counts on."""
    stop_at: float = math.inf
    """An arc length at which to be at rest, before the profile's own end."""
    jerk_share: float = 1.0
    """The share of the jerk that the next stop counts on."""


def next_speed(
    profile: SpeedProfile, arc_length: float, speed: float, acceleration: float, bounds: TickBounds, dt: float
) -> float:
    """`speed` and `acceleration` are those of the last tick."""
    index, distance = profile.locate(arc_length)
    here, there, last = profile.samples[index], profile.samples[index + 1], profile.samples[-1]
    up, down, jerk = map(min, here.at(speed), there.at(speed))
    room, highest, eased = bounds.max_speed - speed, acceleration + jerk * dt, acceleration - here.jerk * dt
    wanted = min(
        up,
        bounds.max_acceleration,
        _under_profile(profile, index, distance, speed, acceleration, bounds.speed_scale, (up + down) / jerk, jerk, dt),
        _under_hard_speed(here, there, distance, speed, acceleration, jerk, dt),
        math.copysign(braking_velocity(abs(room), tuning.JERK_RESERVE * jerk * dt * dt) / dt, room),
    )
    wanted = min(max(wanted, eased, -down / ACCELERATION_SHARE), highest)
    left, hardest, easing = last.distance - distance, max(down, last.deceleration), max(jerk, last.jerk)
    if bounds.stop_at < last.arc_length:
        left, hardest, easing = profile.locate(bounds.stop_at)[1] - distance, down, jerk
    braking, easing = hardest * bounds.braking_share, easing * tuning.JERK_RESERVE * bounds.jerk_share

    def overshoots(tried: float, braking: float = braking) -> bool:
        after = max(speed + tried * dt, 0.0)
        then = clamp(-braking, tried - easing * dt / 2, tried)
        return after * dt / 2 + s_curve_stopping_distance(after, then, braking, easing) > left

    if overshoots(wanted) and wanted > (lowest := max(eased, -hardest / ACCELERATION_SHARE)):
        if not overshoots(-down, hardest):  # to brake harder than the curve allows here would hold the steering back
            lowest = max(lowest, min(-down, wanted))
        for _ in range(10):
            middle = (lowest + wanted) / 2
            lowest, wanted = (lowest, middle) if overshoots(middle) else (middle, wanted)
        wanted = lowest
    return max(speed + max(wanted * dt, -braking_velocity(speed, ACCELERATION_SHARE * here.jerk * dt * dt)), 0.0)


def _under_hard_speed(
    here: Sample, there: Sample, distance: float, speed: float, acceleration: float, jerk: float, dt: float
) -> float:
    """The safety filter takes a step only if easing off the steering and the speed together keeps the speed limits."""
    slope = (there.hard_speed - here.hard_speed) / (there.distance - here.distance)
    room = here.hard_speed + slope * (distance - here.distance) - speed
    if room <= 0.0:
        return slope * speed
    settling = max(here.settling_time, there.settling_time) * clamp(speed / here.max_speed, 0.0, 1.0)
    return slope * speed + 2 * room / (math.hypot(settling, acceleration / jerk) / tuning.JERK_RESERVE + 2 * dt)


def _under_profile(
    profile: SpeedProfile,
    index: int,
    distance: float,
    speed: float,
    acceleration: float,
    speed_scale: float,
    horizon: float,
    jerk: float,
    dt: float,
) -> float:
    """The greatest acceleration that, taken down again by the jerk, keeps under the profile for `horizon` seconds."""
    samples, squares, jerk = profile.samples, profile.squared_speeds, tuning.JERK_RESERVE * jerk
    start, end, last = samples[index].distance, samples[index + 1].distance, len(samples) - 2
    excess, most, ahead, horizon = 0.0, math.inf, 0.0, _LOOK_AHEAD * horizon + 1.5 * dt
    for seconds in _look_ahead_times(dt):
        if seconds >= horizon:
            break
        eased = jerk * (seconds - dt)
        if (further := seconds * (speed + seconds * (acceleration / 2.0 - eased / 6.0))) > ahead:
            ahead = further
        while end < distance + ahead and index < last:
            index += 1
            start, end = end, samples[index + 1].distance
        share = clamp((distance + ahead - start) / (end - start), 0.0, 1.0)
        square = squares[index] + share * (squares[index + 1] - squares[index])
        allowed = speed_scale * math.sqrt(square) if square > 0.0 else 0.0
        if not seconds:
            excess = speed - allowed if speed > allowed else 0.0
        elif (bound := (allowed + excess - speed) / seconds + eased / 2.0) < most:
            most = bound
    return most - min(math.sqrt(jerk * excess), excess / max(tuning.SMOOTHING_TIME, dt)) if excess else most


@functools.cache
def _look_ahead_times(dt: float) -> list[float]:
    """The seconds ahead at which the profile is looked at: now, each of the next ticks, and then ever more sparsely."""
    times = [0.0]
    while times[-1] < UNLIMITED:
        times.append(max(times[-1] * _LOOK_AHEAD, times[-1] + dt))
    return times
