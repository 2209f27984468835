"""The two moves that `Drive`, `RotateInPlace` and `Reverse` are made of."""

from __future__ import annotations

from swerve_executive.executive.situation import Situation
from swerve_executive.motion.chassis.chart import chart_at
from swerve_executive.motion.chassis.requests import Brake, Launch, Ramp, Request
from swerve_executive.motion.core.vector import ZERO, dot, length, plus
from swerve_executive.motion.guidance.chase import chase_step
from swerve_executive.motion.guidance.transition import transition_step
from swerve_executive.motion.routes.route import Route


def set_off(situation: Situation) -> Launch | None:
    """From rest, along the alignment for the goal. None until the modules point that way."""
    alignment = situation.alignment
    if alignment is None or alignment.direction is None or not situation.is_ready_for(alignment):
        return None
    return Launch(alignment, situation.sense.pace * dot(situation.goal.twist, alignment.direction))


def along_route(situation: Situation, route: Route) -> Request:
    """The next step: a ramp of the size where the steering already serves the goal, and else a step that steers."""
    goal, pace, motion = situation.goal, situation.sense.pace, situation.sense.motion
    now = motion.now
    if now.direction is None or pace < 0.01:
        return Brake()
    size = dot(goal.twist, now.direction)
    in_line = goal.step == ZERO and length(plus(goal.twist, now.direction, -size)) < 1e-9 * abs(size)
    if in_line or not motion.tied:
        return Ramp(pace * size)
    step = transition_step if goal.held else chase_step
    return step(chart_at(situation.chassis, now.direction), motion.before, now, goal, route, pace)
