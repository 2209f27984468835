"""The backup trajectory of a step: slow along its path as hard as the limits allow, to a steady motion.

From a steady motion the robot can always brake with its steering held. So the safety filter takes a step only
if the whole backup of it keeps every limit, and follows that backup when it finds no better step.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from swerve_executive.motion import tuning
from swerve_executive.motion.charts import Space
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Setpoint


class CheckedStep(NamedTuple):
    setpoint: Setpoint
    backup: tuple[Setpoint, ...] = ()


def backup(space: Space, now: Setpoint, after: Setpoint) -> CheckedStep | None:
    """The step from `now` to `after` with its backup; None if that breaks a limit.

    With `first_ticks`, the first coordinate takes that long to come to rest, and the others stop sooner.
    """
    robot, first, points = space.robot, after, []
    place: Sequence[float] = space.coordinates(after)
    step = space.rates(now, after)
    effort = tuning.BACKUP_EFFORT
    for _ in range(tuning.BACKUP_MAX_TICKS):
        ticks = max(robot.settling_ticks(now, after))
        kept = 1.0 - effort / ticks if ticks > 1.0 else 0.0
        effort = min(tuning.BACKUP_EFFORT, effort * 1.01)
        for attempt in range(3):
            less = [dx * kept for dx in step]
            ahead = [x + dx for x, dx in zip(place, less)]
            later = space.setpoint_at(ahead, after)
            if robot.allows(now, after, later):
                break
            if attempt == 2:
                return None
            kept = kept * _least_share(robot, now, after, later) if kept else 0.5
            if not kept < 1.0:
                return None
            effort = min(tuning.BACKUP_EFFORT, max(0.3, (1.0 - kept) * ticks * 0.95))
        points.append(later)
        if not any(less) and not (robot.has_offsets and any(step)):
            return CheckedStep(first, tuple(points))
        now, after, place, step = after, later, ahead, less
    return None


def _least_share(robot: RobotModel, before: Setpoint, now: Setpoint, after: Setpoint) -> float:
    """The least multiple of the step to `after` whose bends keep their limits; infinite if there is none."""
    rows = [
        (last, step, bend)
        for limit in robot.limits
        for (last, bend), (step, _) in zip(limit.smoothed_rates(before, now), limit.smoothed_rates(now, after))
    ]
    least = 0.0
    for last, step, bend in rows:
        if abs(step) > 1e-14 and bend < math.inf:
            ratio, reach = last / step, tuning.BACKUP_EFFORT * bend / abs(step)
            if abs(ratio.imag) > reach:
                return math.inf
            least = max(least, ratio.real - math.sqrt(reach * reach - ratio.imag**2))
    return least
