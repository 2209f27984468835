"""Says why the robot is not doing what it was told."""

from __future__ import annotations

import math

from swerve_executive.executive.orders import unreachable
from swerve_executive.executive.situation import Situation
from swerve_executive.model.output import Phase
from swerve_executive.motion.setpoint import Setpoint, strain
from swerve_executive.motion.vector import length, minus

BINDING = 0.8
"""A limit holds a tick back when this share of it is in use."""
ARRIVED = 0.005
ARRIVED_SHARE = 0.02
"""The robot does what it was told when it is within `ARRIVED` m/s of the goal, or this share of it."""


def explain(situation: Situation, earlier: Setpoint, phase: Phase, said: str) -> tuple[str, str]:
    """The reason, and the parameter that held this tick back. `said` is what is known to be the reason."""
    plan, limiter, tracking = situation.navigator.plan, situation.navigator.limiter, situation.tracking
    now, goal, names = limiter.motion.now, plan.goal.twist, limiter.chassis.names
    said = said or (unreachable(limiter.chassis, plan.reach.out_of_reach) if plan.reach.out_of_reach else "")
    note = situation.order.note
    if phase is Phase.MODULES:
        scrub = limiter.chassis.fit(now.headings, now.speeds)[1]
        note = note or (f"the module command drags a wheel at {scrub:.3f} m/s" if scrub > ARRIVED else "")
        return note, _binding(situation, earlier)[0]
    if length(minus(goal, now.twist)) <= max(ARRIVED, ARRIVED_SHARE * length(goal)) and phase is not Phase.ALIGN:
        return said or note or ("served by the nearest twist inside the end stops" if plan.reach.adjusted else ""), ""
    limit, module = _binding(situation, earlier)
    if phase is Phase.ALIGN and not limit:
        limit = "tracking.steering_tolerance"
    if not said and tracking.pace < 1.0 and situation.has_goal:
        limit, said = "tracking.delay", "speeding up again after the steering fell behind"
        if tracking.laggard >= 0:
            behind = math.degrees(abs(tracking.headings[tracking.laggard] - now.headings[tracking.laggard]))
            said = f"slowed: {names[tracking.laggard]} steers {behind:.0f}° behind its command"
    if not said:
        doing = "braking" if phase is Phase.STOP else "on the way to the command"
        said = f"{doing}, at {limit}{f' on {names[module]}' if module >= 0 else ''}" if limit else doing
    return f"{said}; {note}" if note else said, limit


def _binding(situation: Situation, earlier: Setpoint) -> tuple[str, int]:
    limiter = situation.navigator.limiter
    share, limit, module = strain(limiter.chassis, earlier, limiter.motion.before, limiter.motion.now)
    if share < BINDING:
        return "", -1
    own = f"module.{limiter.chassis.names[module]}.{limit}"
    return own if module >= 0 and own in situation.config.parameters else limit, module
