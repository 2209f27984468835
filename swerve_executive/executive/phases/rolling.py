"""Builds the motion requests for a robot that drives toward the commanded twist.

`set_off` starts the robot from rest once its modules are aligned. `along_route` changes the twist of a moving robot,
and steers if it must. The behaviours `Drive`, `RotateInPlace` and `Reverse` all use these two functions.
"""

from __future__ import annotations

from swerve_executive.executive.context import TickContext
from swerve_executive.motion.charts import chart_at
from swerve_executive.motion.requests import Brake, Launch, Ramp, Request
from swerve_executive.motion.vector import ZERO, dot, plus
from swerve_executive.motion.velocity.guidance.chase import chase_step, direct_step
from swerve_executive.motion.velocity.guidance.transition import transition_step
from swerve_executive.motion.velocity.routes.route import Route


def set_off(context: TickContext) -> Launch | None:
    """From rest, along the alignment for the goal. None until the modules point that way."""
    alignment = context.alignment if context.has_goal else None
    if alignment is None or alignment.direction is None or not context.is_ready_for(alignment):
        return None
    return Launch(alignment, context.state.speed_scale * dot(context.goal.twist, alignment.direction))


def along_route(context: TickContext, route: Route) -> Request:
    """The next step: a ramp of the size where the steering already serves the goal, and else a step that steers."""
    goal, speed_scale, motion = context.goal, context.state.speed_scale, context.state.motion
    now = motion.now
    if now.direction is None or speed_scale < 0.01:
        return Brake()
    if goal.acceleration == ZERO or motion.alignment:
        if goal.twist == now.twist:
            return Ramp(speed_scale * now.speed)
        speed = dot(goal.twist, now.direction)
        velocity, spin = plus(goal.twist, now.direction, -speed)
        if motion.alignment or abs(velocity) + abs(spin) < 1e-9 * abs(speed):
            return Ramp(speed_scale * speed)
    if not goal.held and speed_scale == 1.0 and (direct := direct_step(context.robot, now, goal, route)):
        return direct
    step = transition_step if goal.held else chase_step
    return step(chart_at(context.robot, now.direction), motion.before, now, goal, route, speed_scale)
