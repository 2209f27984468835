"""Steering while rolling: fit the requested step to this tick's limits, then find its backup trajectory."""

from __future__ import annotations

from swerve_executive.motion import tuning
from swerve_executive.motion.charts import Chart, FixedAxleChart, GreatCircle, Space, TwistSpace, chart_at
from swerve_executive.motion.limits.limit import Limit, Usage
from swerve_executive.motion.requests import Roll
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.safety.backup import CheckedStep, backup, easing_ticks, is_rolling
from swerve_executive.motion.safety.projection import nearest_step
from swerve_executive.motion.setpoint import Setpoint


def roll(chart: Chart | FixedAxleChart, before: Setpoint, now: Setpoint, nominal: Roll) -> CheckedStep | None:
    """Return the safe step nearest to the requested one, with its backup; None if no step near it is safe."""
    if isinstance(chart, FixedAxleChart):
        nominal = Roll((nominal.rates[0], nominal.rates[1], 0.0), nominal.cross_weight, nominal.direction_weight)
    elif nominal.great_circle and now.direction:
        circle = GreatCircle(chart.robot, now.direction, nominal.great_circle[0])
        along = Roll((nominal.rates[0], nominal.great_circle[1], 0.0), direction_weight=nominal.direction_weight)
        if fitted := _fit(circle, before, now, along):
            return with_backup(chart.robot, now, *fitted, circle)
    fitted = _fit(chart, before, now, nominal)
    return with_backup(chart.robot, now, fitted[0], fitted[1], chart) if fitted else None


def _fit(chart: Chart | GreatCircle, before: Setpoint, now: Setpoint, nominal: Roll) -> tuple[Setpoint, Usage] | None:
    """Return the setpoint nearest to the requested step that keeps this tick's limits, and its use of them.

    The limits that a guess has broken are linearised about the latest guess. The first guess is the requested step. If
    that is too far off for the linearised problem to have a solution, the next guess continues the last tick's rates.
    """
    start, rates, coasting = chart.coordinates(now), nominal.rates, False
    broken: list[Limit] = []
    for attempt in range(tuning.LINEARISATION_PASSES + 1):
        coordinates = start[0] + rates[0], start[1] + rates[1], start[2] + rates[2]
        after = chart.setpoint_at(coordinates, now)
        if (usage := chart.robot.check(before, now, after, broken)) and not coasting:
            return after, usage
        if attempt == tuning.LINEARISATION_PASSES:
            break
        solved = nearest_step(chart, before, now, after, coordinates, rates, nominal, broken)
        if solved is None and attempt:
            break
        acceleration, tilt_rate, heading_rate = solved or chart.rates(before, now)
        rates, coasting = (acceleration, tilt_rate, heading_rate), solved is None
    return None


def with_backup(
    robot: RobotModel, now: Setpoint, after: Setpoint, usage: Usage, chart: Space | None = None
) -> CheckedStep | None:
    """Find a backup along a straight line in the chart, or in the twist's own components.

    Try the likelier one first. The last resort stops the steering before the speed settles, as an end stop may need.
    `usage` is what the step uses of the limits. The default chart is the one at the present direction.
    """
    if robot.is_first_order:
        return CheckedStep(after, (after,), 0, usage)
    body, steering = robot.settling_ticks(now, after)
    if body <= 1.0 and steering <= 1.0 and not robot.has_offsets:
        return CheckedStep(after, (after,), 0, usage)
    if ticks := easing_ticks(robot, now, after, body, steering):
        return CheckedStep(after, (), ticks, usage)
    assert now.direction is not None
    chart = chart or chart_at(robot, now.direction)
    spaces = [chart]
    if is_rolling(now, after):
        spaces.insert(0 if body > steering else 1, TwistSpace(robot))
    for space in spaces:
        if found := backup(space, now, after):
            found.usage = usage
            return found
    return backup(chart, now, after, 1.5 * body) if steering < body else None
