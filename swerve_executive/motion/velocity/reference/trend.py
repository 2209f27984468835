"""Estimating what a stream of commands is doing: holding still, or changing at some rate under some noise.

A planner's messages are a staircase with noise on it. A robot that chases each stair arrives late, and chasing noise
that the limits cannot follow only adds to the error. So a few alpha-beta filters run side by side, and the one that has
lately predicted the messages best supplies the goal.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from swerve_executive.motion import tuning
from swerve_executive.motion.goal import Goal
from swerve_executive.motion.joint_lag import JointLag
from swerve_executive.motion.profiles import at_least, clamp, move_duration
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.vector import ZERO, Vector, distance, dot, length, minus, plus, scaled
from swerve_executive.motion.velocity.reference.governor import Governor
from swerve_executive.motion.velocity.reference.lead import Lead

Predictor = tuple[Vector, Vector, float]
"""The state of one alpha-beta filter: its value, its slope, and its score, the mean error (m/s) of its predictions."""


@dataclass
class Trend:
    """Turns each tick's command into a goal. A held command passes unchanged, and a stream is smoothed and led."""

    command: Vector = ZERO
    command_square: float = 0.0
    age: int = 1_000_000
    """The ticks since the command changed."""
    period: float = 1.0
    """The mean number of ticks between changes."""
    typical_change: float = 0.0
    """The usual size of a change (m/s)."""
    changes: int = 0
    predictors: tuple[Predictor, ...] = ()
    value: Vector = ZERO
    slope: Vector = ZERO
    """The goal's value and slope: the best predictor's, faded in as far as this robot gains by them."""
    best_slope: Vector = ZERO
    aimed: Vector | None = None
    """The last tick's twist, before the lead and the governor."""
    lead: Lead = field(default_factory=Lead)
    governor: Governor = field(default_factory=Governor)
    speed_scale: float = 1.0
    """The fraction of the goal that the governor leaves."""

    def update(self, robot: RobotModel, command: Vector, planned: Vector, lag: JointLag, joint_delay: float) -> Goal:
        """Return this tick's goal. Call it once a tick.

        Args:
            robot: The robot's model.
            command: The command, within the speed limits.
            planned: The twist of the last setpoint.
            lag: The estimate of the joints' lag.
            joint_delay: The time (s) by which the wheels trail the plan, beyond what is allowed for.
        """
        self.age += 1
        if command != self.command:
            self._receive(robot, command, joint_delay)
        if command == ZERO or self.changes < tuning.STREAM_LENGTH or self.age > 2 * self.period + 1:
            self.aimed, self.speed_scale = None, 1.0
            return Goal(command)
        on_time = self.age < self.period + 0.5
        twist = self.value
        if self.slope != ZERO:
            twist = plus(twist, self.slope, (self.age if on_time else self.period - 1.0) - 0.5 * (self.period - 1.0))
        aimed, self.aimed = self.aimed or twist, twist
        twist = self.lead.ahead(robot, twist, self.best_slope, aimed, planned, lag)
        if twist != command and dot(twist, command) < 0.25 * self.command_square and self.best_slope != ZERO:
            self.speed_scale = 1.0
            return Goal(command, ZERO, False)  # a ramp may end at zero: only a message takes the robot through it
        self.speed_scale = scale = self.governor.speed_scale(robot.rate, aimed, planned)
        slope = self.slope if on_time else ZERO
        return Goal(twist, slope, False) if scale == 1.0 else Goal(scaled(twist, scale), scaled(slope, scale), False)

    def is_fresh(self, robot: RobotModel) -> bool:
        """Whether the command is the newest message of a stream, and the next is not yet due."""
        return self.changes >= tuning.STREAM_LENGTH and self.age <= min(
            self.period + 1, tuning.LONGEST_GAP * robot.rate / 2
        )

    def _receive(self, robot: RobotModel, command: Vector, joint_delay: float) -> None:
        """Update the predictors with a command that has changed."""
        change, gap, self.age, self.command = distance(command, self.command), self.age, 0, command
        self.command_square = dot(command, command)
        if gap > tuning.LONGEST_GAP * robot.rate:
            self.changes, self.predictors = 0, ((command, ZERO, 0.0),) * len(tuning.PREDICTOR_GAINS)
            self.governor = Governor()
            return
        self.period += (gap - self.period) * (1.0 if self.changes == 0 else 0.3)
        self.changes += 1
        value, self.best_slope, score = self._correct_predictors(command, gap)
        self.typical_change += at_least(1 / self.changes, tuning.PREDICTOR_MEMORY) * (change - self.typical_change)
        effort = (
            _ticks_to_follow(robot, self.typical_change, length(command)) + joint_delay * robot.rate
        ) / self.period
        filtering, leading = _fade(effort, *tuning.FILTER_FADE), _fade(effort, *tuning.LEAD_FADE)
        leading = at_least(leading * (score < self.typical_change / 2), filtering)
        self.value, self.slope = plus(command, minus(value, command), filtering), scaled(self.best_slope, leading)

    def _correct_predictors(self, command: Vector, gap: int) -> Predictor:
        """Correct each predictor by its residual, `gap` ticks after the last message. Returns the best of them."""
        mean = 1 / (self.changes + 1)  # until a filter has heard enough, the plain mean is better
        (velocity, spin), corrected, best = command, [], 0
        least_error = least_old_score = least_score = math.inf
        for index, (gain, slope_gain) in enumerate(tuning.PREDICTOR_GAINS):
            (value, value_spin), (slope, slope_spin), score = self.predictors[index]
            residual, spin_residual = velocity - (value + slope * gap), spin - (value_spin + slope_spin * gap)
            if (error := math.hypot(abs(residual), spin_residual)) < least_error:
                least_error = error
            if score < least_old_score:
                least_old_score = score
            if (score := score + tuning.PREDICTOR_MEMORY * (error - score)) < least_score:
                least_score, best = score, index
            kept, slope_gain = at_least(gain, mean) - 1.0, slope_gain / gap
            corrected.append(
                (
                    (velocity + residual * kept, spin + spin_residual * kept),
                    (slope + residual * slope_gain, slope_spin + spin_residual * slope_gain),
                    score,
                )
            )
        if self.changes > tuning.STREAM_LENGTH and least_error > tuning.JUMP_RATIO * least_old_score:
            corrected = [(command, ZERO, score) for _, _, score in corrected]
        self.predictors = tuple(corrected)
        return corrected[best]


def _ticks_to_follow(robot: RobotModel, change: float, speed: float) -> float:
    """Estimate the ticks that the robot takes to follow a change (m/s) of a twist at this speed."""
    change = at_least(change, 1e-9)
    ticks, turn = (
        move_duration(1.0, *robot.body_ramp_limits(ZERO, (change + 0j, 0.0))),
        change / at_least(speed, change),
    )
    for wheel_acceleration, steering_limits in robot.distinct_joint_limits:
        ticks = max(ticks, change / wheel_acceleration, move_duration(turn, *steering_limits))
    return ticks


def _fade(value: float, low: float, high: float) -> float:
    return clamp((value - low) / (high - low), 0.0, 1.0)
