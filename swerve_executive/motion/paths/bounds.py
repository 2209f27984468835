"""Every limit, as bounds on the speed along a curve and on its first two derivatives.

With the unit motion n(s), a speed v, an acceleration a and a jerk j along the curve, the robot's motion is n·v,
it changes at n·a + n′·v², and that changes at n·j + 3·n′·v·a + n″·v³. A module's heading θ(s) turns at θ′·v, and
that changes at θ′·a + θ″·v².
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from swerve_executive.model.values import Twist
from swerve_executive.motion.paths import tuning
from swerve_executive.motion.paths.vehicle import UNLIMITED, Allowance, Floats, Vehicle, half_turns


class Caps(NamedTuple):
    """What a task adds to the robot's limits, on root mean squares over the modules."""

    speed: float
    swerve: float
    """m/s², across the wheels, by steering."""


class Node(NamedTuple):
    """Bounds at one point. Each pair holds at rest and at `top`, and between them in proportion to v²."""

    along: float
    distance: float
    """m of curve before it."""
    top: float
    rise: float
    top_rise: float
    fall: float
    top_fall: float
    jerk: float
    top_jerk: float
    power: float
    """The most for v × |a|."""
    ceiling: float
    """The speed at which a wheel or the body meets its own speed limit."""
    easing: float
    """s that the steering and the body would need at `top` to settle on a steady motion."""

    def at(self, speed: float) -> tuple[float, float, float]:
        """The acceleration, deceleration and jerk that are allowed."""
        _, _, top, rise, top_rise, fall, top_fall, jerk, top_jerk, power, _, _ = self
        share, most = min(speed / top, 1.0) ** 2, power / (speed + 1e-9)
        rise, fall = rise + (top_rise - rise) * share, fall + (top_fall - fall) * share
        spared = max(top / speed, 0.5) if speed > top else 1.0  # too fast, the curve takes more than was planned
        return min(rise, most), min(fall * spared, most), jerk + (top_jerk - jerk) * share


def bounds(vehicle: Vehicle, along: Floats, distance: Floats, directions: Floats, caps: Caps) -> list[Node]:
    body, reach = vehicle.config.body, vehicle.reach

    def both(order: str) -> Floats:
        pair = [getattr(body, f"max_linear_{order}"), getattr(body, f"max_angular_{order}") * reach]
        return np.minimum(pair, UNLIMITED)

    spin, modules = directions[:, 2:], vehicle.velocities(directions)
    channels = np.hstack([directions[:, :1] + 1j * directions[:, 1:2] + spin * vehicle.base_arm, spin])
    change, bend = _derivatives(np.diff(channels, axis=0), distance)
    turns = steering_turns(vehicle, directions)
    turn, turn_change = _derivatives(turns, distance)
    gains = (modules * np.exp(-1j * np.cumsum(np.vstack([np.angle(modules[:1]), turns]), 0))).real
    gains = np.where(vehicle.steers, np.copysign(abs(modules), gains), modules.real)
    rolled = abs(vehicle.offsets) * (spin / reach + turn)
    treads = np.hstack([gains + rolled, gains - rolled])
    tread_change = _derivatives(np.diff(treads, axis=0), distance)[0]

    first, second = np.hstack([channels, treads, turn]), np.hstack([change, tread_change, turn_change])
    steering = tuning.STEERING_SHARE * np.array([vehicle.steering_rate, vehicle.steering_acceleration])
    speeds = np.hstack(
        [tuning.SPEED_SHARE * both("speed"), tuning.SPEED_SHARE * np.tile(vehicle.wheel_speed, 2), steering[0]]
    )
    joints = np.hstack([tuning.ACCELERATION_SHARE * np.tile(vehicle.wheel_acceleration, 2), steering[1]])
    rises, falls = (
        np.hstack([tuning.ACCELERATION_SHARE * both(order), joints]) for order in ("acceleration", "deceleration")
    )
    jerks = both("jerk")
    centripetal = tuning.STEERING_SHARE * min(body.max_centripetal_acceleration, UNLIMITED) * reach
    sway = np.sqrt(np.maximum(1 + abs(vehicle.arms) ** 2 / 2 - gains**2, 0.0))
    swayed = np.hstack([abs(channels[:, ::-1]), sway, sway, 0 * turn])
    top = np.min(
        [
            _least(speeds, abs(first) + tuning.ASIDE * swayed),
            np.sqrt(_least(tuning.STEADY_SHARE * np.minimum(rises, falls), second)),
            np.cbrt(_least(tuning.JERK_SHARE * jerks, bend)),
            np.sqrt(_least(centripetal, channels[:, :1] * spin)),
            caps.speed / np.sqrt((gains**2).mean(1)),
            np.sqrt(caps.swerve / np.sqrt(((gains * turn) ** 2).mean(1) + 1e-24)),
        ],
        axis=0,
    )
    rise, fall = _least(rises, first), _least(falls, first)
    further = np.full((4, len(top)), UNLIMITED)
    if vehicle.allowance:
        top, further = _further(vehicle, vehicle.allowance, channels, change, top, np.maximum(rise, fall))
    pressed = second * top[:, None] ** 2 / (first + 1e-12)
    top_rise, top_fall = (
        (np.sqrt(np.maximum((limits / (abs(first) + 1e-12)) ** 2 - pressed.imag**2, 0.0)) + sign * pressed.real).min(1)
        for limits, sign in ((rises, -1), (falls, 1))
    )
    changes = np.minimum([rise, top_rise, fall, top_fall], further).clip(min=1e-3)
    power = _least(tuning.JERK_SHARE * jerks / 3, change)
    way = np.exp(-1j * np.angle(channels))
    terms = (
        np.array([3 * change * np.minimum(top * changes[3], power)[:, None], bend * top[:, None] ** 3]) * way / jerks
    )
    spare = (np.sqrt(np.maximum(1 - abs(terms.imag).sum(0) ** 2, 0.0)) - abs(terms.real).sum(0)).clip(
        min=tuning.LEAST_JERK
    )
    quickest = 4 * (changes[0] + changes[2]) / vehicle.dt
    jerk, top_jerk = (np.minimum(_least(limits, channels), quickest) for limits in (jerks, jerks * spare))
    ceiling = _least(speeds[: -turn.shape[1]], first[:, : -turn.shape[1]]) / tuning.SPEED_SHARE
    easing = np.maximum(top**2 / _least(jerks, change), top / _least(vehicle.steering_acceleration, turn))
    columns = [along, distance, top, *changes, jerk, top_jerk, power, ceiling, easing]
    return list(map(Node._make, np.array(columns).T.tolist()))


def steering_turns(vehicle: Vehicle, directions: Floats) -> Floats:
    """By how much each module steers from each direction to the next."""
    modules = vehicle.velocities(directions)
    moves = np.minimum(abs(modules[1:]), abs(modules[:-1])) > tuning.STILL / 4
    return np.asarray(half_turns(np.diff(np.angle(modules), axis=0)) * (moves & vehicle.steers))


def _derivatives(steps: NDArray[Any], distance: Floats) -> tuple[NDArray[Any], NDArray[Any]]:
    """The first two, at each point, of something that changes by `steps` between the points."""
    spans = np.diff(distance)[:, None]
    slopes, wide = steps / spans, spans[1:] + spans[:-1]
    first, second = (slopes[1:] * spans[:-1] + slopes[:-1] * spans[1:]) / wide, 2 * np.diff(slopes, axis=0) / wide
    return np.vstack([slopes[:1], first, slopes[-1:]]), np.vstack([second[:1], second, second[-1:]])


def _least(limits: Floats | float, loads: NDArray[Any]) -> Floats:
    """The greatest multiple of each row that keeps every limit."""
    return np.asarray((limits / (abs(loads) + 1e-12)).min(1))


def _further(
    vehicle: Vehicle, allowance: Allowance, channels: NDArray[Any], change: NDArray[Any], top: Floats, most: Floats
) -> tuple[Floats, Floats]:
    """The top speeds under a further limit, and its four bounds on the acceleration. Like points are asked once."""
    points = np.hstack([channels, change, np.array([top, most / tuning.ACCELERATION_SHARE]).T]).round(3)
    distinct, each = np.unique(points, axis=0, return_inverse=True)
    rows = []
    for ahead, spin, veer, spun, speed, hardest in distinct.tolist():
        way, curving = (Twist(v.real, v.imag, w.real / vehicle.reach) for v, w in ((ahead, spin), (veer, spun)))
        rows.append(allowance.along(way, curving, tuning.STEADY_SHARE, speed.real + 1e-3, hardest.real + 1e-3))
    table = np.array(rows)[each.ravel()].T
    return np.minimum(top, table[0]), tuning.ACCELERATION_SHARE * table[1:]
