"""Every limit, as bounds on the speed along a curve and on its first two derivatives. `demands` has the symbols."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from swerve_executive.model.values import Twist
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.demands import Demands, demands
from swerve_executive.motion.path.vehicle import UNLIMITED, Allowance, Floats, Vehicle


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


class Budget(NamedTuple):
    """The shares of the limits that the plan may use, in the columns of `Demands.first`; `jerks` are the body's."""

    speeds: Floats
    rises: Floats
    falls: Floats
    jerks: Floats


def bounds(vehicle: Vehicle, along: Floats, distance: Floats, directions: Floats, caps: Caps) -> list[Node]:
    asked, budget = demands(vehicle, distance, directions), _budget(vehicle)
    top = _top(vehicle, asked, budget, caps)
    rise, fall = _least(budget.rises, asked.first), _least(budget.falls, asked.first)
    further = np.full((4, len(top)), UNLIMITED)
    if vehicle.allowance:
        top, further = _further(vehicle, vehicle.allowance, asked, top, np.maximum(rise, fall))
    top_rise, top_fall = _left_at(top, asked, budget.rises, -1), _left_at(top, asked, budget.falls, 1)
    changes = np.minimum([rise, top_rise, fall, top_fall], further).clip(min=1e-3)
    power = _least(tuning.JERK_SHARE * budget.jerks / 3, asked.change)
    spare = _spare_jerk(asked, budget, top, np.minimum(top * changes[3], power))
    quickest = 4 * (changes[0] + changes[2]) / vehicle.dt
    jerks = [np.minimum(_least(budget.jerks * share, asked.body), quickest) for share in (1.0, spare)]
    columns = [along, distance, top, *changes, *jerks, power, *_ceiling(vehicle, asked, budget, top)]
    return list(map(Node._make, np.array(columns).T.tolist()))


def _budget(vehicle: Vehicle) -> Budget:
    def body(order: str) -> Floats:
        linear, angular = (getattr(vehicle.config.body, f"max_{kind}_{order}") for kind in ("linear", "angular"))
        return np.minimum([linear, angular * vehicle.reach], UNLIMITED)

    def row(order: str, share: float, wheels: Floats, steering: Floats) -> Floats:
        return np.hstack([share * body(order), share * np.tile(wheels, 2), tuning.STEERING_SHARE * steering])

    joints = tuning.ACCELERATION_SHARE, vehicle.wheel_acceleration, vehicle.steering_acceleration
    speeds = row("speed", tuning.SPEED_SHARE, vehicle.wheel_speed, vehicle.steering_rate)
    return Budget(speeds, row("acceleration", *joints), row("deceleration", *joints), body("jerk"))


def _top(vehicle: Vehicle, asked: Demands, budget: Budget, caps: Caps) -> Floats:
    """The greatest steady speed. `swayed` is about what a radian of correction adds to each rate."""
    centripetal = tuning.STEERING_SHARE * min(vehicle.config.body.max_centripetal_acceleration, UNLIMITED)
    sway = np.sqrt(np.maximum(1 + abs(vehicle.arms) ** 2 / 2 - asked.gains**2, 0.0))
    swayed = np.hstack([abs(asked.body[:, ::-1]), sway, sway, 0 * asked.turn])
    speeds = [
        _least(budget.speeds, abs(asked.first) + tuning.ASIDE * swayed),
        np.sqrt(_least(tuning.STEADY_SHARE * np.minimum(budget.rises, budget.falls), asked.second)),
        np.cbrt(_least(tuning.JERK_SHARE * budget.jerks, asked.bend)),
        np.sqrt(_least(centripetal * vehicle.reach, asked.body[:, :1] * asked.body[:, 1:])),
        caps.speed / np.sqrt((asked.gains**2).mean(1)),
        np.sqrt(caps.swerve / np.sqrt(((asked.gains * asked.turn) ** 2).mean(1) + 1e-24)),
    ]
    return np.asarray(np.min(speeds, axis=0))


def _left_at(speed: Floats, asked: Demands, limits: Floats, sign: int) -> Floats:
    """The acceleration (sign -1) or deceleration (1) that the curve leaves: |n·a + n′·v²| ≤ limit, solved for a."""
    pressed = asked.second * speed[:, None] ** 2 / (asked.first + 1e-12)
    room = np.sqrt(np.maximum((limits / (abs(asked.first) + 1e-12)) ** 2 - pressed.imag**2, 0.0))
    return np.asarray((room + sign * pressed.real).min(1))


def _spare_jerk(asked: Demands, budget: Budget, speed: Floats, power: Floats) -> Floats:
    """The share of each jerk that 3·n′·v·a and n″·v³ leave. Their parts along n count in full, whatever their sign."""
    terms = np.array([3 * asked.change * power[:, None], asked.bend * speed[:, None] ** 3])
    terms = terms * np.exp(-1j * np.angle(asked.body)) / budget.jerks
    along, across = abs(terms.real).sum(0), abs(terms.imag).sum(0)
    return np.asarray((np.sqrt(np.maximum(1 - across**2, 0.0)) - along).clip(min=tuning.LEAST_JERK))


def _ceiling(vehicle: Vehicle, asked: Demands, budget: Budget, top: Floats) -> tuple[Floats, Floats]:
    """`Node.ceiling` and `Node.easing`."""
    rolling = slice(0, -asked.turn.shape[1])
    body, steering = _least(budget.jerks, asked.change), _least(vehicle.steering_acceleration, asked.turn)
    ceiling = _least(budget.speeds[rolling], asked.first[:, rolling]) / tuning.SPEED_SHARE
    return ceiling, np.maximum(top**2 / body, top / steering)


def _least(limits: Floats | float, loads: NDArray[Any]) -> Floats:
    """The greatest multiple of each row that keeps every limit."""
    return np.asarray((limits / (abs(loads) + 1e-12)).min(1))


def _further(
    vehicle: Vehicle, allowance: Allowance, asked: Demands, top: Floats, most: Floats
) -> tuple[Floats, Floats]:
    """The top speeds under a further limit, and its four bounds on the acceleration. Like points are asked once."""
    points = np.hstack([asked.body, asked.change, np.array([top, most / tuning.ACCELERATION_SHARE]).T]).round(3)
    distinct, each = np.unique(points, axis=0, return_inverse=True)
    rows = []
    for ahead, spin, veer, spun, speed, hardest in distinct.tolist():
        way, curving = (Twist(v.real, v.imag, w.real / vehicle.reach) for v, w in ((ahead, spin), (veer, spun)))
        rows.append(allowance.along(way, curving, tuning.STEADY_SHARE, speed.real + 1e-3, hardest.real + 1e-3))
    table = np.array(rows)[each.ravel()].T
    return np.minimum(top, table[0]), tuning.ACCELERATION_SHARE * table[1:]
