"""The next tick's speed along the curve: the greatest from which every later bound can still be met."""

from __future__ import annotations

import math
from typing import NamedTuple

from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.bounds import Node
from swerve_executive.motion.path.schedule import Schedule
from swerve_executive.motion.profiles import braking_velocity


class Restraint(NamedTuple):
    """What holds the robot back on this tick, and could not be scheduled."""

    pace: float
    """The share of the schedule's speeds."""
    speed: float
    acceleration: float
    braking: float
    """The share of the deceleration that the halt counts on."""


def next_speed(schedule: Schedule, along: float, speed: float, change: float, restraint: Restraint, dt: float) -> float:
    """`change` is the last tick's acceleration."""
    pace, most, quickest, share = restraint
    index, distance = schedule.index(along), schedule.distance(along)
    here, there, last = schedule.nodes[index], schedule.nodes[index + 1], schedule.nodes[-1]
    rise, fall, jerk = map(min, here.at(speed), there.at(speed))
    wanted = min(rise, _under_schedule(schedule, index, distance, speed, change, pace, (rise + fall) / jerk, jerk, dt))
    wanted = min(wanted, quickest, _under_ceiling(here, there, distance, speed, change, jerk, dt))
    room = most - speed
    wanted = min(wanted, math.copysign(min(math.sqrt(jerk * abs(room)), abs(room) / max(tuning.EASING, dt)), room))
    lowest = max(change - here.jerk * dt, -fall / tuning.ACCELERATION_SHARE)
    wanted = max(min(wanted, change + jerk * dt), min(lowest, change + jerk * dt))
    left, braking, easing = last.distance - distance, max(fall, last.fall), tuning.JERK_RESERVE * max(jerk, last.jerk)

    def overshoots(acceleration: float) -> bool:
        after = max(speed + acceleration * dt, 0.0)
        then = max(acceleration - easing * dt / 2, min(acceleration, -braking * share))
        return after * dt / 2 + stopping_distance(after, then, braking * share, easing) > left

    lowest = max(change - here.jerk * dt, -braking / tuning.ACCELERATION_SHARE)
    if wanted > lowest and overshoots(wanted):
        for _ in range(10):
            middle = (lowest + wanted) / 2
            lowest, wanted = (lowest, middle) if overshoots(middle) else (middle, wanted)
        wanted = lowest
    return max(speed + max(wanted * dt, -braking_velocity(speed, tuning.ACCELERATION_SHARE * here.jerk * dt * dt)), 0.0)


def stopping_distance(speed: float, change: float, fall: float, jerk: float) -> float:
    """Of the quickest S-curve to rest."""
    if change < 0.0 and change * change >= 2 * jerk * speed:
        seconds = (-change - math.sqrt(change * change - 2 * jerk * speed)) / jerk
        return seconds * (speed + seconds * (change / 2 + seconds * jerk / 6))
    peak = max(min(fall, math.sqrt(jerk * speed + change * change / 2)), -change, 1e-9)
    seconds = (change + peak) / jerk
    braked, tail = speed + (change * change - peak * peak) / (2 * jerk), peak * peak / (2 * jerk)
    onset = seconds * (speed + seconds * (change / 2 - seconds * jerk / 6))
    return onset + (braked * braked - tail * tail) / (2 * peak) + peak**3 / (6 * jerk * jerk)


def _under_ceiling(
    here: Node, there: Node, distance: float, speed: float, change: float, jerk: float, dt: float
) -> float:
    """The filter takes a step only if easing off the steering and the speed together keeps the speed limits."""
    slope = (there.ceiling - here.ceiling) / (there.distance - here.distance)
    room = here.ceiling + slope * (distance - here.distance) - speed
    seconds = math.hypot(max(here.easing, there.easing) * min(speed / here.top, 1.0), abs(change) / jerk)
    return slope * speed + 2 * max(room, 0.0) / (seconds / tuning.JERK_RESERVE + 2 * dt)


def _under_schedule(
    schedule: Schedule,
    index: int,
    distance: float,
    speed: float,
    change: float,
    pace: float,
    horizon: float,
    jerk: float,
    dt: float,
) -> float:
    """The greatest acceleration that, taken down again by the jerk, keeps under the schedule for `horizon` seconds."""
    nodes, squares, jerk = schedule.nodes, schedule.squares, tuning.JERK_RESERVE * jerk

    def allowed(at: float) -> float:
        nonlocal index
        while index < len(nodes) - 2 and nodes[index + 1].distance < at:
            index += 1
        share = (at - nodes[index].distance) / (nodes[index + 1].distance - nodes[index].distance)
        square = squares[index] + min(max(share, 0.0), 1.0) * (squares[index + 1] - squares[index])
        return pace * math.sqrt(max(square, 0.0))

    excess, most, seconds, ahead = max(speed - allowed(distance), 0.0), math.inf, dt, 0.0
    while seconds < tuning.LOOK_AHEAD * horizon + 1.5 * dt:
        ahead = max(ahead, seconds * (speed + seconds * (change / 2 - jerk * (seconds - dt) / 6)))
        most = min(most, (allowed(distance + ahead) + excess - speed) / seconds + jerk * (seconds - dt) / 2)
        seconds = max(seconds * tuning.LOOK_AHEAD, seconds + dt)
    return most - min(math.sqrt(jerk * excess), excess / max(tuning.EASING, dt))
