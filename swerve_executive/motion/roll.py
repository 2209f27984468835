"""Steering while rolling: the step nearest to the wanted one that keeps every limit and has a way out."""

from __future__ import annotations

import math
from cmath import rect
from typing import NamedTuple

from swerve_executive.motion.chart import Chart, Circle, Flat
from swerve_executive.motion.escape import Step, least_ticks, way_out
from swerve_executive.motion.nearest import Disc, Point, Slab, nearest
from swerve_executive.motion.profile import braking_step, clamp
from swerve_executive.motion.setpoint import WITHIN, Setpoint, strain
from swerve_executive.motion.tune import T
from swerve_executive.motion.vector import Vector

PASSES = 3
"""The limits are made linear about a guess. Each pass starts from the last one's result."""
SPARE = 0.997
"""The share of each limit that a pass uses; the rest covers what being linear leaves out."""
STOP_BRAKING = 0.7
"""The share of its acceleration with which a module slows for an end stop."""
LEAST_SIZE = 0.15
"""m/s. A slower twist's direction weighs as much as at this size, so that the steering keeps up near rest."""
LEAST_TILT = 0.1
"""The same for the heading of the module at the centre of rotation, rad."""


class Wish(NamedTuple):
    """A wanted step in a chart."""

    step: Point
    keep_course: float = 1.0
    """How much more it costs to turn the direction's step aside than to shorten it."""
    course: tuple[Vector, float] | None = None
    """The tangent of a great circle to stay on exactly, where the limits allow, and the step along it."""


def roll(chart: Chart, before: Setpoint, now: Setpoint, wish: Wish) -> Step | None:
    """None where no step near the wish is safe."""
    if wish.course and now.direction:
        circle = Circle(chart.chassis, now.direction, wish.course[0])
        if after := _fit(circle, before, now, Wish((wish.step[0], wish.course[1], 0.0))):
            return _with_way_out(circle if abs(after.speeds[chart.pole]) > T.polespeed else chart, now, after)
    after = _fit(chart, before, now, wish)
    return after and _with_way_out(chart, now, after)


def _fit(chart: Chart | Circle, before: Setpoint, now: Setpoint, wish: Wish) -> Setpoint | None:
    """The setpoint nearest to the wish that keeps this tick's limits."""
    here, step = chart.coordinates(now), wish.step
    for attempt in range(PASSES + 1):
        place = (here[0] + step[0], here[1] + step[1], here[2] + step[2])
        after = chart.place(place, now)
        if strain(chart.chassis, before, now, after)[0] <= WITHIN:
            return after
        if attempt == PASSES:
            break
        solved = _solve(chart, before, now, after, place, step, wish)
        if solved is None and attempt:
            break
        if solved is None:
            size, tilt, heading = chart.step(before, now)
            last = size, tilt, heading
            place = (here[0] + last[0], here[1] + last[1], here[2] + last[2])
            solved = _solve(chart, before, now, chart.place(place, now), place, last, wish)
            if solved is None:
                break
        step = solved
    return None


def _solve(
    chart: Chart | Circle, before: Setpoint, now: Setpoint, guess: Setpoint, place: Point, step: Point, wish: Wish
) -> Point | None:
    """Make the limits linear about a guess, and find the nearest step in them.

    The variables, in m/s, are changes of the size, and of the direction along and across its wished course.
    """
    along, normal, girth = chart.frame(place[1], place[2])
    lever = max(abs(place[0]), LEAST_SIZE)
    heading_lever = lever * max(abs(girth), LEAST_TILT)
    course = complex(wish.step[1] * lever, wish.step[2] * heading_lever)
    forward = course / abs(course) if course else 1 + 0j
    sideways = forward * 1j / wish.keep_course
    columns = [(c.real / lever, c.imag / heading_lever) for c in (forward, sideways)]
    moves = [(along[0] * t + normal[0] * girth * h, along[1] * t + normal[1] * girth * h) for t, h in columns]
    short = complex((wish.step[1] - step[1]) * lever, (wish.step[2] - step[2]) * heading_lever) / forward
    target = (wish.step[0] - step[0], short.real, short.imag * wish.keep_course)
    found = nearest(target, _limits(chart, before, now, guess, moves, (columns[0][1], columns[1][1])))
    if found is None:
        return None
    (tilt_1, heading_1), (tilt_2, heading_2) = columns
    size, first, second = found
    return step[0] + size, step[1] + first * tilt_1 + second * tilt_2, step[2] + first * heading_1 + second * heading_2


def _limits(
    chart: Chart | Circle, before: Setpoint, now: Setpoint, guess: Setpoint, moves: list[Vector], pole_turns: tuple[float, float]
) -> list[Slab | Disc]:
    """The bounds on each step and bend, where the last two variables move the direction by `moves`."""
    assert guess.direction is not None
    chassis, size, (velocity, spin), ((v1, w1), (v2, w2)) = chart.chassis, guess.size, guess.direction, moves
    limits: list[Slab | Disc] = []
    for i, axis in enumerate(chassis.axes):
        heading, arm = guess.headings[i], axis.arm
        back = rect(1.0, -heading)
        speed, first, second = ((velocity + spin * arm) * back).real, (v1 + w1 * arm) * back, (v2 + w2 * arm) * back
        turns = pole_turns if axis.twin == chart.pole or not speed else (first.imag / speed, second.imag / speed)
        turned = now.headings[i] - before.headings[i]
        low, high = max(-axis.turn_step, turned - axis.turn_bend), min(axis.turn_step, turned + axis.turn_bend)
        if chassis.has_stops:
            room, bend = (now.headings[i] - axis.low, axis.high - now.headings[i]), STOP_BRAKING * axis.turn_bend
            low, high = clamp(-braking_step(room[0], bend), low, high), clamp(braking_step(room[1], bend), low, high)
        half = max(high - low, 1e-6) / 2 * SPARE
        limits.append(((heading - now.headings[i] - (low + high) / 2) / half, 0.0, turns[0] / half, turns[1] / half))
        most, offset, tread = axis.steered_speed_step, axis.offset, now.treads[i]
        low, high = clamp(-axis.speed - tread, -most, 0.0), clamp(axis.speed - tread, 0.0, most)
        half = (high - low) / 2 * SPARE
        change = guess.speeds[i] - now.speeds[i] - offset * (guess.twist[1] - now.twist[1]) - (low + high) / 2
        gains = (speed - offset * spin, size * (first.real - offset * w1), size * (second.real - offset * w2))
        limits.append((change / half, gains[0] / half, gains[1] / half, gains[2] / half))
    for _, weight, arm, _, rise, fall, bend in chassis.channels:
        earlier, current, coming = (s.twist[0] * weight + s.twist[1] * arm for s in (before, now, guess))
        a, b, c = velocity * weight + spin * arm, size * (v1 * weight + w1 * arm), size * (v2 * weight + w2 * arm)
        half = (fall if abs(coming) < abs(current) else rise) * SPARE
        if half < math.inf:
            limits.append(((coming - current) / half, a / half, b / half, c / half))
        if (half := bend * SPARE) < math.inf:
            limits.append(((coming - 2 * current + earlier) / half, a / half, b / half, c / half))
    return limits


def _with_way_out(chart: Chart | Circle, now: Setpoint, after: Setpoint) -> Step | None:
    """Try a few ways out, the likeliest first."""
    chassis = chart.chassis
    body, steering = least_ticks(chassis, now, after)
    if max(body, steering) <= 1.0 and not chassis.has_offsets:
        return Step(after, (after,))
    spaces: list[Chart | Circle | Flat] = [chart]
    if min(abs(now.size), abs(after.size)) > 1e-3:
        spaces.insert(0 if body > steering else 1, Flat(chassis))
    for space in spaces:
        if found := way_out(space, now, after):
            return found
    return way_out(chart, now, after, 1.5 * body) if steering < body else None
