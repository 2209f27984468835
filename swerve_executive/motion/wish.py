"""A wanted step, and the nearest one under the limits made linear."""

from __future__ import annotations

import math
from cmath import rect
from typing import NamedTuple

from swerve_executive.motion.chart import Chart, Circle
from swerve_executive.motion.chassis import Axis
from swerve_executive.motion.nearest import Disc, Point, Slab, nearest
from swerve_executive.motion.profile import braking_step, clamp
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import Vector

FIRM = 5.0
"""A weight that gives one part of a wish the last word."""
SPARE = 0.997
"""The share of each limit that is used; the rest covers what being linear leaves out."""
STOP_BRAKING = 0.7
"""The share of its acceleration with which a module slows for an end stop."""
LEAST_LEVER = 0.15
"""m/s. A slower twist's direction weighs as much as at this size, so that the steering keeps up near rest."""
LEAST_GIRTH = 0.1
"""rad. The same for the heading of the module at the centre of rotation."""


class Wish(NamedTuple):
    step: Point
    """In the coordinates of a chart."""
    keep_course: float = 1.0
    """How much more it costs to turn the direction's step aside than to shorten it."""
    firmness: float = 1.0
    """How much more a miss of the direction's step costs than one of the size's."""
    course: tuple[Vector, float] | None = None
    """The tangent of a great circle to stay on exactly, where the limits allow, and the swing along it."""


def nearest_step(
    chart: Chart | Circle, before: Setpoint, now: Setpoint, guess: Setpoint, place: Point, step: Point, wish: Wish
) -> Point | None:
    """The step nearest to a wish, with the limits made linear about a `guess`, one `step` on at `place`.

    The variables, in m/s, are changes of the size, and of the direction along and across its wished course.
    """
    along, normal, girth = chart.frame(place[1], place[2])
    lever = max(abs(place[0]), LEAST_LEVER) * wish.firmness
    heading_lever = lever * max(abs(girth), LEAST_GIRTH)
    course = complex(wish.step[1] * lever, wish.step[2] * heading_lever)
    forward = course / abs(course) if course else 1 + 0j
    columns = [(c.real / lever, c.imag / heading_lever) for c in (forward, forward * 1j / wish.keep_course)]
    moves = [(along[0] * t + normal[0] * girth * h, along[1] * t + normal[1] * girth * h) for t, h in columns]
    short = complex((wish.step[1] - step[1]) * lever, (wish.step[2] - step[2]) * heading_lever) / forward
    (tilt_1, heading_1), (tilt_2, heading_2) = columns
    limits = _joint_limits(chart, before, now, guess, moves, (heading_1, heading_2))
    limits += _body_limits(chart, before, now, guess, moves)
    found = nearest((wish.step[0] - step[0], short.real, short.imag * wish.keep_course), limits)
    if found is None:
        return None
    size, first, second = found
    return step[0] + size, step[1] + first * tilt_1 + second * tilt_2, step[2] + first * heading_1 + second * heading_2


def _joint_limits(
    chart: Chart | Circle,
    before: Setpoint,
    now: Setpoint,
    guess: Setpoint,
    moves: list[Vector],
    pole_turns: tuple[float, float],
) -> list[Slab | Disc]:
    """A slab for each steering joint and each wheel. The last two variables move the direction by `moves`."""
    assert guess.direction is not None
    chassis, size, (velocity, spin), ((v1, w1), (v2, w2)) = chart.chassis, guess.size, guess.direction, moves
    limits: list[Slab | Disc] = []
    for i, axis in enumerate(chassis.axes):
        heading, arm = guess.headings[i], axis.arm
        back = rect(1.0, -heading)
        speed, first, second = ((velocity + spin * arm) * back).real, (v1 + w1 * arm) * back, (v2 + w2 * arm) * back
        turns = pole_turns if axis.twin == chart.pole or not speed else (first.imag / speed, second.imag / speed)
        low, high = _turn_window(axis, now.headings[i], now.headings[i] - before.headings[i])
        half = max(high - low, 1e-6) / 2 * SPARE
        limits.append(((heading - now.headings[i] - (low + high) / 2) / half, 0.0, turns[0] / half, turns[1] / half))
        most, offset, tread = axis.steered_speed_step, axis.offset, now.treads[i]
        low, high = clamp(-axis.speed - tread, -most, 0.0), clamp(axis.speed - tread, 0.0, most)
        half = (high - low) / 2 * SPARE
        change = guess.speeds[i] - now.speeds[i] - offset * (guess.twist[1] - now.twist[1]) - (low + high) / 2
        gains = (speed - offset * spin, size * (first.real - offset * w1), size * (second.real - offset * w2))
        limits.append((change / half, gains[0] / half, gains[1] / half, gains[2] / half))
    return limits


def _turn_window(axis: Axis, heading: float, turned: float) -> tuple[float, float]:
    """The least and the most that a module may turn next."""
    low, high = max(-axis.turn_step, turned - axis.turn_bend), min(axis.turn_step, turned + axis.turn_bend)
    if axis.low == -math.inf and axis.high == math.inf:
        return low, high
    down, up = (braking_step(room, STOP_BRAKING * axis.turn_bend) for room in (heading - axis.low, axis.high - heading))
    return clamp(-down, low, high), clamp(up, low, high)


def _body_limits(
    chart: Chart | Circle, before: Setpoint, now: Setpoint, guess: Setpoint, moves: list[Vector]
) -> list[Slab | Disc]:
    """A disc for each channel's acceleration, and one for its jerk."""
    assert guess.direction is not None
    size, (velocity, spin), ((v1, w1), (v2, w2)) = guess.size, guess.direction, moves
    limits: list[Slab | Disc] = []
    for _, weight, arm, _, rise, fall, bend in chart.chassis.channels:
        earlier, current, coming = [s.twist[0] * weight + s.twist[1] * arm for s in (before, now, guess)]
        a, b, c = velocity * weight + spin * arm, size * (v1 * weight + w1 * arm), size * (v2 * weight + w2 * arm)
        if (half := (fall if abs(coming) < abs(current) else rise) * SPARE) < math.inf:
            limits.append(((coming - current) / half, a / half, b / half, c / half))
        if (half := bend * SPARE) < math.inf:
            limits.append(((coming - 2 * current + earlier) / half, a / half, b / half, c / half))
    return limits
