"""Says why the robot is not doing what it was told."""

from __future__ import annotations

import math

from swerve_executive.executive.context import Decision
from swerve_executive.executive.joints.tracking import TrackingMonitor
from swerve_executive.model.config import Config
from swerve_executive.model.output import Phase
from swerve_executive.motion.limits import in_words
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.state import Motion
from swerve_executive.motion.vector import ZERO, distance, length

BINDING = 0.8
"""A limit holds a tick back when this share of it is in use."""
ARRIVED = 0.005
ARRIVED_SHARE = 0.02
"""The robot does what it was told when it is within `ARRIVED` m/s of the goal, or this share of it."""
_ALIGN, _MODULES = Phase.ALIGN, Phase.MODULES  # an enum's members are slow to look up


def explain(
    config: Config, robot: RobotModel, earlier: Setpoint, motion: Motion, tracking: TrackingMonitor, decision: Decision
) -> tuple[str, str]:
    """The reason, and the parameter that held this tick back. `earlier` is the setpoint before those of `motion`."""
    phase, said, goal, note = decision.phase, decision.reason, decision.goal, decision.note
    now, aligns = motion.now, phase is _ALIGN
    if phase is _MODULES:
        scrub = robot.fit(now.headings, now.module_speeds)[1]
        note = note or (f"the module command drags a wheel at {scrub:.3f} m/s" if scrub > ARRIVED else "")
        return said or note, _binding(config, robot, earlier, motion)[0]
    slow = tracking.lag.advice if tracking.stuck or tracking.speed_scale < 1.0 or aligns else ()
    if not aligns and (
        goal == now.twist or (miss := distance(goal, now.twist)) <= ARRIVED or miss <= ARRIVED_SHARE * length(goal)
    ):
        reason = said or note or ("; ".join(slow) if slow else "")
        if decision.on_path and goal != ZERO and not decision.limit:
            return reason, _binding(config, robot, earlier, motion)[0]
        return reason, decision.limit
    names, (limit, module) = robot.names, _binding(config, robot, earlier, motion)
    if aligns and not limit:
        limit = "tracking.steering_tolerance"
    if not said and tracking.speed_scale < 1.0 and goal != ZERO:
        limit, said = "tracking.delay", "speeding up again after the joints fell behind"
        if tracking.dragging:
            said = "slowed: the wheels are late, and would drag"
        if tracking.late_module >= 0:
            behind = math.degrees(abs(tracking.headings[tracking.late_module] - now.headings[tracking.late_module]))
            said = f"slowed: {names[tracking.late_module]} steers {behind:.0f}° behind its command"
    if not said:
        doing = "braking" if phase is Phase.STOP else "on the way to the command"
        said = f"{doing}, at {in_words(limit)}{f' on {names[module]}' if module >= 0 else ''}" if limit else doing
    return "; ".join(filter(None, (said, note, *slow))) if note or slow else said, limit


def _binding(config: Config, robot: RobotModel, earlier: Setpoint, motion: Motion) -> tuple[str, int]:
    share, limit, module = motion.usage or robot.utilisation(earlier, motion.before, motion.now)
    if share < BINDING:
        return "", -1
    own = f"module.{robot.names[module]}.{limit}"
    return own if module >= 0 and own in config.parameters else limit, module
