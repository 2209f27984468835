"""Projection of a requested step onto the limits: the quadratic programme of one tick."""

from __future__ import annotations

from swerve_executive.motion import tuning
from swerve_executive.motion.charts import Chart, GreatCircle
from swerve_executive.motion.limits.limit import Limit, Linearisation
from swerve_executive.motion.profiles import at_least
from swerve_executive.motion.qp import Disc, Point, Slab, nearest
from swerve_executive.motion.requests import Roll
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import mixed


def nearest_step(
    chart: Chart | GreatCircle,
    before: Setpoint,
    now: Setpoint,
    guess: Setpoint,
    coordinates: Point,
    rates: Point,
    nominal: Roll,
    limits: list[Limit],
) -> Point | None:
    """Return the rates nearest to the nominal ones that keep these limits, linearised; None if there are none.

    The limits are linearised about `guess`, the setpoint at `coordinates` that `rates` lead to from `now`. The three
    variables (m/s) change its speed, and its direction along and across the requested course.
    """
    along, normal, heading_scale = chart.frame(coordinates[1], coordinates[2])
    tilt_weight = at_least(abs(coordinates[0]), tuning.MIN_WEIGHTING_SPEED) * nominal.direction_weight
    heading_weight = tilt_weight * at_least(abs(heading_scale), tuning.MIN_POLE_WEIGHT)
    course = nominal.rates[1] * tilt_weight + nominal.rates[2] * heading_weight * 1j
    forward = course / abs(course) if course else 1 + 0j
    left = forward * 1j / nominal.cross_weight
    tilt_1, heading_1 = forward.real / tilt_weight, forward.imag / heading_weight
    tilt_2, heading_2 = left.real / tilt_weight, left.imag / heading_weight
    gradients = (
        mixed(along, tilt_1, normal, heading_scale * heading_1),
        mixed(along, tilt_2, normal, heading_scale * heading_2),
    )
    shortfall = (course - (rates[1] * tilt_weight + rates[2] * heading_weight * 1j)) / forward
    assert guess.direction is not None
    at = Linearisation(before, now, guess, guess.direction, gradients, chart.pole, (heading_1, heading_2))
    constraints: list[Slab | Disc] = []
    for limit in limits:
        constraints += limit.constraints(at)
    found = nearest((nominal.rates[0] - rates[0], shortfall.real, shortfall.imag * nominal.cross_weight), constraints)
    if found is None:
        return None
    speed_change, first, second = found
    return (
        rates[0] + speed_change,
        rates[1] + first * tilt_1 + second * tilt_2,
        rates[2] + first * heading_1 + second * heading_2,
    )
