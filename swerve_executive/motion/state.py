"""The planned motion of the robot, as its last two setpoints show it. Only the safety filter makes a new `Motion`."""

from __future__ import annotations

import math
from cmath import phase
from collections.abc import Sequence
from dataclasses import dataclass

from swerve_executive.model.quick_init import quick_init
from swerve_executive.motion import tuning
from swerve_executive.motion.limits.limit import MAX_UTILISATION, Usage
from swerve_executive.motion.profiles import stopping_distance
from swerve_executive.motion.ramp import can_launch
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Alignment, Setpoint
from swerve_executive.motion.vector import ZERO, distance, length, unit

STILL = 1e-11
"""A change in one tick below this (rad or m/s) is rounding."""


@quick_init
@dataclass(frozen=True, slots=True)
class Motion:
    """The last two setpoints, and what the safety filter needs to continue from them."""

    before: Setpoint
    now: Setpoint
    alignment: Alignment | None = None
    """The headings that the modules are steering to independently; None once they follow one direction."""
    backup: tuple[Setpoint, ...] = ()
    """The remaining setpoints of the backup trajectory that the last step was checked with."""
    easing_ticks: int = 0
    """The ticks of the `Easing` with which that trajectory ends. Its setpoints are made only if they are needed."""
    usage: Usage | None = None
    """The limit that the last step used the most of, if the safety filter has worked that out."""

    @property
    def is_stationary(self) -> bool:
        """Whether the robot has stood for two ticks, which counts as rest under any limits."""
        return not (any(self.now.module_speeds) or any(self.before.module_speeds))

    @property
    def is_steering(self) -> bool:
        """Whether the last step turned a module."""
        now, before = self.now, self.before
        if now.headings is before.headings:
            return False
        if now.direction and before.direction and distance(now.direction, before.direction) > STILL:
            return True
        return max([abs(a - b) for a, b in zip(now.headings, before.headings)]) > STILL

    @property
    def is_coordinated(self) -> bool:
        """Whether the modules follow one direction, as `Roll` and `StepTo` need."""
        return self.now.direction is not None and self.alignment is None

    def at_rest(self, robot: RobotModel) -> bool:
        """Return whether the robot stands, and its jerk limits let it stay so. The modules may be steering."""
        now, before = self.now, self.before
        return not any(now.module_speeds) and (
            now.twist == before.twist or robot.settling_ticks(before, now)[0] <= MAX_UTILISATION
        )

    def stopping_headings(self, robot: RobotModel) -> tuple[float, ...]:
        """Return the heading at which each module would stop if it braked now."""
        rows = zip(robot.modules, self.before.headings, self.now.headings)
        return tuple(
            now + stopping_distance(now - before, module.max_steering_acceleration) for module, before, now in rows
        )

    def can_launch(self, robot: RobotModel, alignment: Alignment) -> bool:
        """Return whether the robot is at rest, with its steering close enough to the alignment to start."""
        settled = self.is_stationary or (not robot.has_jerk and self.at_rest(robot))
        return settled and can_launch(robot, self.before, self.now, alignment)


def motion_from(robot: RobotModel, headings: tuple[float, ...], wheel_speeds: Sequence[float]) -> Motion:
    """Return the steady motion that measured joints show. Wheels that disagree on a twist are taken as they are."""
    twist, module_speeds = ZERO, tuple(wheel_speeds)
    for _ in range(30 if robot.has_offsets else 1):
        module_speeds = tuple(
            wheel_speed + module.wheel_offset * twist[1] for module, wheel_speed in zip(robot.modules, wheel_speeds)
        )
        twist = robot.fit(headings, module_speeds)[0]
    uncoordinated = Setpoint(twist, headings, module_speeds, tuple(wheel_speeds))
    if length(twist) < 1e-6:
        return Motion(uncoordinated, uncoordinated)
    twist = robot.drivable(twist)
    speed, direction, targets = length(twist), unit(twist), []
    for module, heading, module_speed in zip(robot.modules, headings, module_speeds):
        module_velocity = twist[0] + twist[1] * module.arm
        turn = math.remainder(phase(module_velocity) - heading, math.pi) if abs(module_velocity) > 1e-9 else 0.0
        agrees = (
            abs(turn) < tuning.LAUNCH_ANGLE
            and abs(abs(module_velocity) - abs(module_speed)) < module.max_wheel_acceleration / 2
        )
        if not (agrees and module.min_heading <= heading + turn <= module.max_heading):
            return Motion(uncoordinated, uncoordinated)
        targets.append(heading if module.fixed else heading + turn)
    module_speeds = tuple(speed * ratio for ratio in robot.speed_ratios(direction, tuple(targets)))
    coordinated = Setpoint(twist, headings, module_speeds, tuple(wheel_speeds), speed, direction)
    return Motion(coordinated, coordinated, Alignment(tuple(targets), direction))
