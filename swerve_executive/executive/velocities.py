"""The velocity reference: it turns a `Twist` or a `Drive` into the goal of the velocity controller.

The command is moved into the base frame, scaled into the speed limits, cleared of noise, and smoothed if it is a
stream.
"""

from __future__ import annotations

import math
from cmath import rect
from dataclasses import dataclass, replace

from swerve_executive.executive.robot_state import RobotState
from swerve_executive.model.commands import Command, Drive
from swerve_executive.model.config import Config
from swerve_executive.model.values import Odometry, Twist
from swerve_executive.motion import tuning
from swerve_executive.motion.end_stops import is_too_tight, tightest_turn
from swerve_executive.motion.goal import Goal
from swerve_executive.motion.limits import in_words
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.vector import ZERO, Vector, distance, length, minus, scaled
from swerve_executive.motion.velocity.reference.course import LineKeeper, sustainable
from swerve_executive.motion.velocity.reference.noise import NoiseGate, could_be_noise
from swerve_executive.motion.velocity.reference.trend import Trend

VELOCITIES = (Twist, Drive)
Aim = tuple[Goal, str, Vector]
"""The goal, how it differs from the command, and the command within the speed limits."""


@dataclass(slots=True)
class Fitted:
    """A command within the speed limits."""

    twist: Vector
    note: str = ""
    load: float = 0.0
    """The fraction of the tightest speed limit that the twist uses."""
    faint: bool = False
    """Whether the command is not zero, but so small that it counts as zero."""
    may_be_noise: bool = False
    """Whether the command is so small that it is obeyed only once it has kept its direction."""


class VelocityReference:
    def __init__(self, config: Config) -> None:
        self.trend, self.course, self.gate = Trend(), LineKeeper(), NoiseGate()
        self.configure(config)

    def configure(self, config: Config) -> None:
        self.config, self.robot = config, RobotModel(config)
        self._last: tuple[Command | None, object, Fitted] = None, None, Fitted(ZERO)
        self._spinning: tuple[Fitted | None, Drive, str] = None, Drive(Twist()), ""

    def receive(self, command: Command | None) -> None:
        """Note the present command. Call it once a tick, whether or not the command is obeyed."""
        self.gate.receive(self._cached_fit(command).twist if isinstance(command, VELOCITIES) else ZERO)

    def wants_motion(self, command: Command | None) -> bool:
        if isinstance(command, VELOCITIES):
            return self._gated(self._cached_fit(command)).twist != ZERO
        return command is not None

    def reset(self) -> None:
        """Forget the stream and the line, because another kind of command has taken over."""
        if self.trend.predictors:
            self.trend = Trend()
        self.course.drift = 0.0

    def goal(self, command: Twist | Drive, state: RobotState, filtered: bool = True) -> Aim:
        """Return the goal for a command, once a tick.

        Unless `filtered`, the stream's filters are left for another twist.
        """
        if isinstance(command, Drive) and command.field_relative:
            self.trend = Trend() if filtered else self.trend
            return self._field_relative(command, state.odometry)
        self.course.drift = 0.0
        if (fitted := self._cached_fit(command)).may_be_noise:
            fitted = self._gated(fitted)
        return self.follow(fitted, state) if filtered else (Goal(fitted.twist), fitted.note, fitted.twist)

    def fitted(self, command: Twist | Drive, rotation: complex = 1.0) -> Fitted:
        """Return the command within the speed limits, with its linear velocity multiplied by `rotation`."""
        robot, note = self.robot, ""
        twist, centre = (command.twist, complex(*command.centre)) if isinstance(command, Drive) else (command, 0j)
        velocity = complex(twist.vx, twist.vy) * rotation + 1j * twist.wz * (robot.centroid - centre)
        vector = velocity, twist.wz * robot.radius
        if robot.axle_spin:
            vector = robot.drivable(vector)
            if min(abs(velocity - vector[0]), abs(velocity.imag - twist.wz * robot.centroid.real)) > tuning.NOISE:
                note = "vy is ignored: fixed wheels cannot move sideways"
        if length(vector) <= self.config.deadband:
            negligible = vector != ZERO
            return Fitted(
                ZERO, note or "the command counts as zero: it is within deadband" * negligible, faint=negligible
            )
        usage, limit = robot.tightest_speed_limit(vector)
        if usage > 1.0 and is_too_tight(robot, vector) and (wider := tightest_turn(robot, vector)):
            vector, note, (usage, limit) = wider, joined(note, at_lock(robot, wider)), robot.tightest_speed_limit(wider)
        if usage > 1.0:
            vector = scaled(vector, 1 / usage)
            note = joined(note, f"the command is scaled to {1 / usage:.0%} by {in_words(limit)}" * (usage > 1.001))
        return Fitted(vector, note, min(usage, 1.0), may_be_noise=could_be_noise(vector, self.config.deadband))

    def _cached_fit(self, command: Twist | Drive) -> Fitted:
        """Return `fitted`, which is computed only once for each command and slope."""
        grade = self.robot.forces and self.robot.forces.envelope.slope_key
        last_command, last_grade, fitted = self._last
        if command is not last_command or grade != last_grade:
            self._last = command, grade, (fitted := self.fitted(command))
        return fitted

    def _gated(self, fitted: Fitted) -> Fitted:
        if not fitted.may_be_noise or self.gate.is_steady(self.config.rate):
            return fitted
        return Fitted(ZERO, "the command counts as noise: it is near deadband, and not yet steady", faint=True)

    def follow(self, fitted: Fitted, state: RobotState) -> Aim:
        """Pass a twist in the base frame through the filters for streams. Called at most once a tick."""
        robot, now = self.robot, state.motion.now
        twist, note = fitted.twist, fitted.note
        goal = self.trend.update(robot, twist, now.twist, state.lag, state.excess_wheel_lag)
        if self.trend.speed_scale < 0.98:
            scale = self.trend.speed_scale
            note = f"slowed to {scale:.0%}: the command changes direction faster than the robot can follow"
        if fitted.faint and self.trend.is_fresh(robot) and now.direction and now.speed:
            # A stream that only brushes zero keeps creeping, which spares it a start from rest.
            return Goal(scaled(now.direction, math.copysign(tuning.CREEP, now.speed)), ZERO, False), "", ZERO
        may_exceed = (
            not goal.held
            and goal.twist != twist
            and fitted.load + distance(goal.twist, twist) * robot.max_usage_per_speed > 1.0
        )
        if may_exceed and (usage := robot.speed_usage(goal.twist)) > 1.0:
            goal = Goal(scaled(goal.twist, 1 / usage), ZERO, False)
        return goal, note, twist

    def _field_relative(self, command: Drive, odometry: Odometry) -> Aim:
        """Rotate the command into the base frame, at the yaw of the next tick, and steer it back onto its line."""
        slowed, correction, dt, measured, yaw = "", 0.0, 1 / self.config.rate, odometry.twist, odometry.pose.yaw
        if not self.robot.axle_spin:
            if (fitted := self._gated(self._cached_fit(command))).twist == ZERO:
                return Goal(), fitted.note, ZERO
            command, slowed = self._sustainable(command, fitted)
        if (asked := complex(command.twist.vx, command.twist.vy)) and not self.robot.axle_spin:
            centre = complex(measured.vx, measured.vy) + 1j * measured.wz * complex(*command.centre)
            correction = self.course.correction(asked, centre * rect(1.0, yaw), dt)
        fitted = self.fitted(command, rect(1.0, -yaw - measured.wz * dt - correction))
        twist, note, travel = fitted.twist, fitted.note, 0j
        if asked and twist[1] and not self.robot.axle_spin:
            travel = twist[0] - 1j * twist[1] / self.robot.radius * (self.robot.centroid - complex(*command.centre))
        if twist == ZERO or abs(measured.wz * asked) < 1e-6 and not correction:
            return Goal(twist, travel=travel), slowed or note, twist
        earlier = self.fitted(command, rect(1.0, -yaw - correction)).twist
        return Goal(twist, minus(twist, earlier), held=False, travel=travel), slowed or note, twist

    def _sustainable(self, command: Drive, fitted: Fitted) -> tuple[Drive, str]:
        """Return the command, slowed to what the robot can keep up while it spins, and a note if it was slowed."""
        if fitted is not self._spinning[0]:
            twist, note = command.twist, ""
            if abs(twist.wz) > 1e-6 < (speed := math.hypot(twist.vx, twist.vy)):
                travel, spin, limit = sustainable(self.robot, speed, twist.wz, complex(*command.centre))
                command = replace(command, twist=Twist(twist.vx * travel, twist.vy * travel, twist.wz * spin))
                if min(travel, spin) < 0.999:
                    note = f"to hold its line, {in_words(limit)} slows it: travel to {travel:.0%}, spin to {spin:.0%}"
            self._spinning = fitted, command, note
        return self._spinning[1:]


def at_lock(robot: RobotModel, rotation: Vector) -> str:
    twist = robot.twist(rotation)
    return f"the turn is tighter than the steering's lock: its radius is {abs(twist.vx / twist.wz):.2f} m"


def joined(*notes: str) -> str:
    return "; ".join(filter(None, notes))
