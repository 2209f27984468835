"""The step nearest to a nominal one, under the limits made linear."""

from __future__ import annotations

from swerve_executive.motion import tuning
from swerve_executive.motion.charts import Chart, GreatCircle
from swerve_executive.motion.limits.limit import Linearisation
from swerve_executive.motion.qp import Point, nearest
from swerve_executive.motion.requests import Roll
from swerve_executive.motion.setpoint import Setpoint


def nearest_step(
    chart: Chart | GreatCircle,
    before: Setpoint,
    now: Setpoint,
    guess: Setpoint,
    place: Point,
    step: Point,
    nominal: Roll,
) -> Point | None:
    """The step nearest to the nominal one, with the limits made linear about a `guess`, one `step` on at `place`.

    The variables, in m/s, are changes of the size, and of the direction along and across its asked course.
    """
    along, normal, girth = chart.frame(place[1], place[2])
    lever = max(abs(place[0]), tuning.LEAST_LEVER) * nominal.direction_weight
    heading_lever = lever * max(abs(girth), tuning.LEAST_GIRTH)
    course = complex(nominal.rates[1] * lever, nominal.rates[2] * heading_lever)
    forward = course / abs(course) if course else 1 + 0j
    columns = [(c.real / lever, c.imag / heading_lever) for c in (forward, forward * 1j / nominal.cross_weight)]
    first_move, second_move = [
        (along[0] * t + normal[0] * girth * h, along[1] * t + normal[1] * girth * h) for t, h in columns
    ]
    short = complex((nominal.rates[1] - step[1]) * lever, (nominal.rates[2] - step[2]) * heading_lever) / forward
    (tilt_1, heading_1), (tilt_2, heading_2) = columns
    assert guess.direction is not None
    at = Linearisation(
        before, now, guess, guess.direction, (first_move, second_move), chart.pole, (heading_1, heading_2)
    )
    limits = [constraint for limit in chart.robot.limits for constraint in limit.constraints(at)]
    found = nearest((nominal.rates[0] - step[0], short.real, short.imag * nominal.cross_weight), limits)
    if found is None:
        return None
    size, first, second = found
    return step[0] + size, step[1] + first * tilt_1 + second * tilt_2, step[2] + first * heading_1 + second * heading_2
