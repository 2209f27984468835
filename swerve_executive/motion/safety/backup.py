"""The backup trajectory of a step: a way to stop accelerating and steering that keeps every limit on every tick.

It ends in a steady motion, from which the robot can always brake with its steering held. The safety filter takes a step
only if it has a backup, and follows that backup when it finds no better step.

For most steps, each limit can show cheaply that a plain `Easing` is a backup. For the others, a backup is made and
checked tick by tick, until such an easing can end it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from swerve_executive.motion import tuning
from swerve_executive.motion.charts import Space, TwistSpace
from swerve_executive.motion.limits.limit import Easing, Usage
from swerve_executive.motion.profiles import at_least, at_most, clamp
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.state import Motion
from swerve_executive.motion.vector import minus, plus

_EASING_INTERVAL = 3  # the ticks of a backup between two tries of an easing, each of which costs about half a tick


@dataclass(slots=True)
class CheckedStep:
    """A setpoint, and the backup trajectory that follows it: some setpoints, and then the ticks of an `Easing`."""

    setpoint: Setpoint
    backup: tuple[Setpoint, ...] = ()
    easing_ticks: int = 0
    usage: Usage | None = None
    """What the step uses of the limits, where that is known."""


def follow_backup(robot: RobotModel, motion: Motion) -> CheckedStep | None:
    """Return the next step of a motion's backup; None if nothing is left of it."""
    now, ticks = motion.now, motion.easing_ticks
    if motion.backup:
        return CheckedStep(motion.backup[0], motion.backup[1:], ticks)
    if ticks <= 1:
        return CheckedStep(now) if ticks else None
    velocity, spin = plus(now.twist, minus(now.twist, motion.before.twist), 1 - 1 / ticks)
    return CheckedStep(TwistSpace(robot).setpoint_at((velocity.real, velocity.imag, spin), now), (), ticks - 1)


def easing_ticks(robot: RobotModel, now: Setpoint, after: Setpoint, body: float, steering: float) -> int:
    """Return the ticks of an `Easing` from this step that every limit surely allows, or else 0.

    `body` and `steering` are the step's `RobotModel.settling_ticks`.
    """
    ticks = math.ceil(at_least(body, steering / tuning.EASING_EFFORT))
    if robot.has_offsets or not 1 < ticks <= tuning.BACKUP_MAX_TICKS or not is_rolling(now, after):
        return 0
    change = minus(after.twist, now.twist)
    easing = Easing(now, after, change, ticks, plus(after.twist, change, 0.5 * (ticks - 1)))
    for limit in robot.limits:
        if not limit.surely_allows(easing):
            return 0
    return ticks


def is_rolling(now: Setpoint, after: Setpoint) -> bool:
    """Whether a step keeps clear of rest, where a line in the twist's components gives no headings."""
    return abs(now.speed) > 1e-3 < abs(after.speed)


def backup(space: Space, now: Setpoint, after: Setpoint, speed_ticks: float = 0.0) -> CheckedStep | None:
    """Return the step from `now` to `after` with its backup; None if none is found.

    The backup goes on along a straight line in `space`. In each tick it keeps the fraction of its rates that lets the
    slowest limit settle in time, or more where that would break a limit. With `speed_ticks`, the first coordinate takes
    that long to settle, and the others stop sooner.
    """
    robot, first = space.robot, after
    trajectory: list[Setpoint] = []
    rates = space.rates(now, after)
    coordinates: Sequence[float] = space.coordinates(after)
    effort, jerk = tuning.BACKUP_EFFORT, rates[0] / speed_ticks if speed_ticks else 0.0
    for tick in range(1, tuning.BACKUP_MAX_TICKS + 1):
        body, steering = robot.settling_ticks(now, after)
        if tick % _EASING_INTERVAL == 0 and (rest := easing_ticks(robot, now, after, body, steering)):
            return CheckedStep(first, tuple(trajectory), rest)
        if jerk and abs(rates[0]) > abs(jerk):
            body /= 3
        ticks = body if body > steering else steering
        kept = 1.0 - effort / ticks if ticks > 1.0 else 0.0
        if effort < tuning.BACKUP_EFFORT:
            effort = at_most(effort * 1.01, tuning.BACKUP_EFFORT)
        for attempt in (0, 1, 2):
            next_rates = space.scaled(rates, kept)
            if jerk:
                next_rates[0] = rates[0] - jerk if abs(rates[0]) > abs(jerk) else 0.0
            next_coordinates = space.advanced(coordinates, next_rates)
            later = space.setpoint_at(next_coordinates, after)
            if robot.allows(now, after, later):
                break
            if attempt == 2 or jerk:
                return None
            kept = kept * _least_fraction(robot, now, after, later) if kept else 0.5
            if not kept < 1.0:
                return None
            effort = clamp((1.0 - kept) * ticks * 0.95, 0.3, tuning.BACKUP_EFFORT)
        trajectory.append(later)
        if not any(next_rates) and not (robot.has_offsets and any(rates)):
            return CheckedStep(first, tuple(trajectory))
        now, after, coordinates, rates = after, later, next_coordinates, next_rates
    return None


def _least_fraction(robot: RobotModel, before: Setpoint, now: Setpoint, after: Setpoint) -> float:
    """The least multiple of the step to `after` that keeps the jerk and steering acceleration limits, or infinity."""
    rows = [
        (last_rate, rate, max_change)
        for limit in robot.limits
        for (last_rate, max_change), (rate, _) in zip(
            limit.smoothed_rates(before, now), limit.smoothed_rates(now, after)
        )
    ]
    least = 0.0
    for last_rate, rate, max_change in rows:
        if abs(rate) > 1e-14 and max_change < math.inf:
            ratio, radius = last_rate / rate, tuning.BACKUP_EFFORT * max_change / abs(rate)
            if abs(ratio.imag) > radius:
                return math.inf
            least = at_least(ratio.real - math.sqrt(radius * radius - ratio.imag * ratio.imag), least)
    return least
