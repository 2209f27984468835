"""Steering while rolling, in two steps: fit the wish to this tick's limits, then find its way out."""

from __future__ import annotations

from swerve_executive.motion.chart import Chart, Circle, Flat
from swerve_executive.motion.escape import Space, Step, least_ticks, way_out
from swerve_executive.motion.setpoint import WITHIN, Setpoint, strain
from swerve_executive.motion.wish import Wish, nearest_step

PASSES = 4
"""The limits are made linear about a guess, and each pass starts from the last one's result."""
BESIDE_PIVOT = 0.06
"""m/s. While the pole's module is this slow, a way out may leave the course: that strays next to nothing."""


def roll(chart: Chart, before: Setpoint, now: Setpoint, wish: Wish) -> Step | None:
    """None where no step near the wish is safe."""
    if wish.course and now.direction:
        circle = Circle(chart.chassis, now.direction, wish.course[0])
        if after := _fit(circle, before, now, Wish((wish.step[0], wish.course[1], 0.0), firmness=wish.firmness)):
            return _with_way_out(circle if abs(after.speeds[chart.pole]) > BESIDE_PIVOT else chart, now, after)
    after = _fit(chart, before, now, wish)
    return after and _with_way_out(chart, now, after)


def _fit(chart: Chart | Circle, before: Setpoint, now: Setpoint, wish: Wish) -> Setpoint | None:
    """The setpoint nearest to the wish that keeps this tick's limits.

    The first guess is the wish. Where that is too far off to be made linear about, the next is the last step.
    """
    here = chart.coordinates(now)
    step, coasting = wish.step, False
    for attempt in range(PASSES + 1):
        place = here[0] + step[0], here[1] + step[1], here[2] + step[2]
        after = chart.place(place, now)
        if not coasting and strain(chart.chassis, before, now, after)[0] <= WITHIN:
            return after
        solved = nearest_step(chart, before, now, after, place, step, wish) if attempt < PASSES else None
        if solved is None and attempt:
            break
        size, tilt, heading = solved or chart.step(before, now)
        step, coasting = (size, tilt, heading), solved is None
    return None


def _with_way_out(chart: Chart | Circle, now: Setpoint, after: Setpoint) -> Step | None:
    """Try a few ways out, the likeliest first. The last stops the steering first, as an end stop may need."""
    if chart.chassis.bends_freely:
        return Step(after, (after,))
    body, steering = least_ticks(chart.chassis, now, after)
    if max(body, steering) <= 1.0 and not chart.chassis.has_offsets:
        return Step(after, (after,))
    spaces: list[Space] = [chart]
    if min(abs(now.size), abs(after.size)) > 1e-3:
        spaces.insert(0 if body > steering else 1, Flat(chart.chassis))
    for space in spaces:
        if found := way_out(space, now, after):
            return found
    return way_out(chart, now, after, 1.5 * body) if steering < body else None
