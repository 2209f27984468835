"""The route that always works: stop, steer at rest, and speed up."""

from __future__ import annotations

from collections.abc import Sequence

from swerve_executive.motion.chassis import Chassis
from swerve_executive.motion.goal import FREE, solutions
from swerve_executive.motion.profile import clamp, duration
from swerve_executive.motion.ramp import Alignment
from swerve_executive.motion.vector import Vector

LOYALTY = 0.3
"""rad. The way round that a module has chosen is kept unless the other is shorter by this much."""


def align_for(
    chassis: Chassis,
    direction: Vector,
    headings: Sequence[float],
    chosen: Alignment | None = None,
) -> Alignment:
    """The quickest alignment for a direction that is in reach.

    A module that can do so within the slowest one's time takes the heading that is
    furthest from its end stops.
    """
    options = []
    for index, (axis, heading) in enumerate(zip(chassis.axes, headings)):
        moving, heading = direction[0] + direction[1] * axis.arm, clamp(heading, axis.low, axis.high)
        ways = (solutions(axis, moving, heading) if abs(moving) > FREE else None) or [heading]
        if chosen and len(ways) > 1:
            kept = min(ways, key=lambda way: abs(way - chosen.headings[index]))
            if abs(kept - chosen.headings[index]) < 1.0 and abs(kept - heading) < abs(ways[0] - heading) + LOYALTY:
                ways = [kept]
        options.append([(duration(abs(way - heading), axis.turn_step, axis.turn_bend), way) for way in ways])
    allowed = max(ways[0][0] for ways in options)
    targets = []
    for axis, timed in zip(chassis.axes, options):
        best = timed[0][1]
        for ticks, way in timed[1:]:
            if ticks <= allowed and min(way - axis.low, axis.high - way) > min(best - axis.low, axis.high - best):
                best = way
        targets.append(clamp(best, axis.low, axis.high))
    return Alignment(tuple(targets), direction)


def steering_ticks(chassis: Chassis, start: Sequence[float], end: Sequence[float]) -> float:
    return max([duration(abs(b - a), axis.turn_step, axis.turn_bend) for axis, a, b in zip(chassis.axes, start, end)])
