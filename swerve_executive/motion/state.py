"""How the robot moves just now, as its last two setpoints tell. It is immutable, so anything may read it."""

from __future__ import annotations

import math
from cmath import phase
from collections.abc import Sequence
from typing import NamedTuple

from swerve_executive.motion import tuning
from swerve_executive.motion.limits.limit import MAX_UTILISATION
from swerve_executive.motion.profiles import stopping_distance
from swerve_executive.motion.ramp import can_launch
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Alignment, Setpoint
from swerve_executive.motion.vector import ZERO, length, minus, unit

STILL = 1e-11
"""rad or m/s: a step this small is rounding."""


class Motion(NamedTuple):
    before: Setpoint
    now: Setpoint
    alignment: Alignment | None = None
    """Where the modules are steering to, each by itself; None once the direction ties them together."""
    backup: tuple[Setpoint, ...] = ()
    """What is left of the backup that the last step was checked with."""

    @property
    def is_stationary(self) -> bool:
        """At rest, and for more than this one tick: so under any limits."""
        return not (any(self.now.module_speeds) or any(self.before.module_speeds))

    @property
    def is_steering(self) -> bool:
        """Whether the last step turned a module."""
        now, before = self.now, self.before
        if now.headings is before.headings:
            return False
        if now.direction and before.direction and length(minus(now.direction, before.direction)) > STILL:
            return True
        return max([abs(a - b) for a, b in zip(now.headings, before.headings)]) > STILL

    @property
    def is_coordinated(self) -> bool:
        """Whether the modules follow one direction, as `Roll` and `StepTo` need."""
        return self.now.direction is not None and self.alignment is None

    def at_rest(self, robot: RobotModel) -> bool:
        """No axis moves, and none has to next. The modules may be steering."""
        now, before = self.now, self.before
        return not any(now.module_speeds) and (
            now.twist == before.twist or robot.settling_ticks(before, now)[0] <= MAX_UTILISATION
        )

    def stopping_headings(self, robot: RobotModel) -> tuple[float, ...]:
        """Where each module would come to a halt."""
        rows = zip(robot.modules, self.before.headings, self.now.headings)
        return tuple(
            now + stopping_distance(now - before, axis.max_steering_acceleration) for axis, before, now in rows
        )

    def can_launch(self, robot: RobotModel, alignment: Alignment) -> bool:
        settled = self.is_stationary or (not robot.has_jerk and self.at_rest(robot))
        return settled and can_launch(robot, self.before, self.now, alignment)


def motion_from(robot: RobotModel, headings: tuple[float, ...], treads: Sequence[float]) -> Motion:
    """The steady motion that measured joints show. Wheels that disagree are taken as they are."""
    twist, speeds = ZERO, tuple(treads)
    for _ in range(30 if robot.has_offsets else 1):
        speeds = tuple(tread + axis.wheel_offset * twist[1] for axis, tread in zip(robot.modules, treads))
        twist = robot.fit(headings, speeds)[0]
    loose = Setpoint(twist, headings, speeds, tuple(treads))
    if length(twist) < 1e-6:
        return Motion(loose, loose)
    twist = robot.drivable(twist)
    size, direction, targets = length(twist), unit(twist), []
    for axis, heading, speed in zip(robot.modules, headings, speeds):
        moving = twist[0] + twist[1] * axis.arm
        turn = math.remainder(phase(moving) - heading, math.pi) if abs(moving) > 1e-9 else 0.0
        agrees = abs(turn) < tuning.LAUNCH_ANGLE and abs(abs(moving) - abs(speed)) < axis.max_wheel_acceleration / 2
        if not (agrees and axis.min_heading <= heading + turn <= axis.max_heading):
            return Motion(loose, loose)
        targets.append(heading if axis.fixed else heading + turn)
    speeds = tuple(size * gain for gain in robot.speed_ratios(direction, tuple(targets)))
    rigid = Setpoint(twist, headings, speeds, tuple(treads), size, direction)
    return Motion(rigid, rigid, Alignment(tuple(targets), direction))
