"""Chooses the next tick's speed along the curve: the greatest from which every later bound can still be met."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass

from swerve_executive.motion.limits.path_bounds import ACCELERATION_SHARE, UNLIMITED
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.speed_profile import Sample, SpeedProfile
from swerve_executive.motion.profiles import at_least, at_most, braking_velocity, clamp, s_curve_stopping_distance

_LOOK_AHEAD = 1.4  # each time at which the profile is looked at is this much later than the one before


@dataclass(slots=True)
class TickBounds:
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
) -> tuple[float, str]:
    """The speed, and the profile's limit that it is at, if any. `speed` and `acceleration` are the last tick's."""
    samples, (index, distance) = profile.samples, profile.locate(arc_length)
    here, there, last = samples[index], samples[index + 1], samples[-1]
    (up, down, jerk), (next_up, next_down, next_jerk) = here.at(speed), there.at(speed)
    down, jerk = at_most(down, next_down), at_most(jerk, next_jerk)
    up = at_most(up, next_up)
    room, highest, eased = bounds.max_speed - speed, acceleration + jerk * dt, acceleration - here.jerk * dt
    wanted = min(
        up,
        bounds.max_acceleration,
        _under_profile(profile, index, distance, speed, acceleration, bounds.speed_scale, (up + down) / jerk, jerk, dt),
        _under_hard_speed(here, there, distance, speed, acceleration, jerk, dt),
        math.copysign(braking_velocity(abs(room), tuning.JERK_RESERVE * jerk * dt * dt) / dt, room),
    )
    wanted = at_most(at_least(wanted, at_least(eased, -down / ACCELERATION_SHARE)), highest)
    left, hardest, easing = last.distance - distance, at_least(down, last.deceleration), at_least(jerk, last.jerk)
    if bounds.stop_at < last.arc_length:
        left, hardest, easing = profile.locate(bounds.stop_at)[1] - distance, down, jerk
    braking, easing = hardest * bounds.braking_share, easing * tuning.JERK_RESERVE * bounds.jerk_share
    if left <= longest_stop(speed, abs(wanted), braking, easing, dt):
        wanted = _before_stop(left, speed, wanted, eased, down, hardest, braking, easing, dt)
    change = wanted * dt
    if change < 0.0:  # the braking must ease off as the robot comes to rest
        change = max(change, -braking_velocity(speed, ACCELERATION_SHARE * here.jerk * dt * dt), -speed)
    return speed + change, here.limit if speed + change >= tuning.AT_LIMIT * here.max_speed else ""


def longest_stop(speed: float, acceleration: float, deceleration: float, jerk: float, dt: float) -> float:
    """A quick upper bound on the distance of a stop that begins after one more tick at an `acceleration` above zero."""
    peak = speed + acceleration * (dt + acceleration / jerk / 2.0)
    return peak * (dt + acceleration / jerk + (peak / deceleration + deceleration / jerk) / 2.0)


def _before_stop(
    left: float,
    speed: float,
    wanted: float,
    eased: float,
    down: float,
    hardest: float,
    braking: float,
    easing: float,
    dt: float,
) -> float:
    """The greatest acceleration, from `eased` up to `wanted`, after which the robot can stop within `left` metres.

    The stop counts on the deceleration `braking` and the jerk `easing`. The curve allows a deceleration of `down` here,
    and of `hardest` at the stop.
    """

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
    return wanted


def _under_hard_speed(
    here: Sample, there: Sample, distance: float, speed: float, acceleration: float, jerk: float, dt: float
) -> float:
    """The safety filter takes a step only if easing off the steering and the speed together keeps the speed limits."""
    slope = (there.hard_speed - here.hard_speed) / (there.distance - here.distance)
    room = here.hard_speed + slope * (distance - here.distance) - speed
    if room <= 0.0:
        return slope * speed
    settling = at_least(here.settling_time, there.settling_time)
    if speed < here.max_speed:
        settling *= speed / here.max_speed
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
    excess, most, place, horizon = 0.0, math.inf, distance, _LOOK_AHEAD * horizon + 1.5 * dt
    for seconds in _look_ahead_times(dt):
        if seconds >= horizon:
            break
        eased = jerk * (seconds - dt)
        if (further := distance + seconds * (speed + seconds * (0.5 * acceleration - eased / 6.0))) > place:
            place = further
        while end < place and index < last:
            index += 1
            start, end = end, samples[index + 1].distance
        square = squares[index + 1]
        if place < end:
            square += (squares[index] - square) * ((end - place) / (end - start) if place > start else 1.0)
        allowed = speed_scale * math.sqrt(square) if square > 0.0 else 0.0
        if seconds == 0.0:
            excess = speed - allowed if speed > allowed else 0.0
        elif (bound := (allowed + excess - speed) / seconds + 0.5 * eased) < most:
            most = bound
    return most - min(math.sqrt(jerk * excess), excess / max(tuning.SMOOTHING_TIME, dt)) if excess else most


@functools.cache
def _look_ahead_times(dt: float) -> list[float]:
    """The seconds ahead at which the profile is looked at: now, each of the next ticks, and then ever more sparsely."""
    times = [0.0]
    while times[-1] < UNLIMITED:
        times.append(max(times[-1] * _LOOK_AHEAD, times[-1] + dt))
    return times
