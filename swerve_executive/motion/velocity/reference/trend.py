"""Estimating what a stream of commands is doing: holding still, or changing at some rate under some noise.

A planner's messages are a staircase with noise on it. A robot that chases each stair arrives late, and chasing noise
that the limits cannot follow only adds to the error. So a few alpha-beta filters run side by side, and the one that has
lately predicted the messages best supplies the goal.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from swerve_executive.motion import tuning
from swerve_executive.motion.goal import Goal
from swerve_executive.motion.joint_lag import JointLag
from swerve_executive.motion.profiles import clamp, move_duration
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.vector import ZERO, Vector, distance, dot, length, minus, plus, scaled
from swerve_executive.motion.velocity.reference.governor import Governor
from swerve_executive.motion.velocity.reference.lead import Lead


class Predictor(NamedTuple):
    """The state of one alpha-beta filter."""

    value: Vector = ZERO
    slope: Vector = ZERO
    score: float = 0.0
    """Its mean prediction error (m/s)."""


@dataclass
class Trend:
    """Turns each tick's command into a goal. A held command passes unchanged, and a stream is smoothed and led."""

    command: Vector = ZERO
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
        aimed, self.aimed, self.speed_scale = self.aimed, None, 1.0
        if command == ZERO or self.changes < tuning.STREAM_LENGTH or self.age > 2 * self.period + 1:
            return Goal(command)
        on_time = self.age < self.period + 0.5
        self.aimed = plus(self.value, self.slope, (self.age if on_time else self.period - 1) - (self.period - 1) / 2)
        aimed = aimed or self.aimed
        twist = self.lead.ahead(robot, self.aimed, self.best_slope, minus(aimed, planned), lag)
        if dot(twist, command) < dot(command, command) / 4 and self.best_slope != ZERO:
            return Goal(command, ZERO, False)  # a ramp may end at zero: only a message takes the robot through it
        self.speed_scale = self.governor.speed_scale(robot.rate, aimed, planned)
        return Goal(scaled(twist, self.speed_scale), scaled(self.slope, self.speed_scale * on_time), False)

    def is_fresh(self, robot: RobotModel) -> bool:
        """Whether the command is the newest message of a stream, and the next is not yet due."""
        return self.changes >= tuning.STREAM_LENGTH and self.age <= min(
            self.period + 1, tuning.LONGEST_GAP * robot.rate / 2
        )

    def _receive(self, robot: RobotModel, command: Vector, joint_delay: float) -> None:
        """Update the predictors with a command that has changed."""
        change, gap, self.age, self.command = distance(command, self.command), self.age, 0, command
        if gap > tuning.LONGEST_GAP * robot.rate:
            self.changes, self.predictors = 0, (Predictor(command),) * len(tuning.PREDICTOR_GAINS)
            self.governor = Governor()
            return
        self.period += (gap - self.period) * (1.0 if self.changes == 0 else 0.3)
        self.changes += 1
        mean = 1 / (self.changes + 1)  # until a filter has heard enough, the plain mean is better
        residuals = [minus(command, plus(p.value, p.slope, gap)) for p in self.predictors]
        scores = [
            p.score + tuning.PREDICTOR_MEMORY * (length(residual) - p.score)
            for p, residual in zip(self.predictors, residuals)
        ]
        jumped = (
            min(map(length, residuals)) > tuning.JUMP_RATIO * min(p.score for p in self.predictors)
            and self.changes > tuning.STREAM_LENGTH
        )
        self.predictors = tuple(
            Predictor(command, ZERO, score)
            if jumped
            else Predictor(
                plus(command, residual, max(gain, mean) - 1.0), plus(p.slope, residual, slope_gain / gap), score
            )
            for p, residual, score, (gain, slope_gain) in zip(
                self.predictors, residuals, scores, tuning.PREDICTOR_GAINS
            )
        )
        best = self.predictors[scores.index(min(scores))]
        self.best_slope = best.slope
        self.typical_change += max(tuning.PREDICTOR_MEMORY, 1 / self.changes) * (change - self.typical_change)
        effort = (
            _ticks_to_follow(robot, self.typical_change, length(command)) + joint_delay * robot.rate
        ) / self.period
        filtering, leading = (
            clamp((effort - low) / (high - low), 0.0, 1.0) for low, high in (tuning.FILTER_FADE, tuning.LEAD_FADE)
        )
        leading = max(filtering, leading * (best.score < self.typical_change / 2))
        self.value, self.slope = plus(command, minus(best.value, command), filtering), scaled(best.slope, leading)


def _ticks_to_follow(robot: RobotModel, change: float, speed: float) -> float:
    """Estimate the ticks that the robot takes to follow a change (m/s) of a twist at this speed."""
    change = max(change, 1e-9)
    ticks, turn = move_duration(1.0, *robot.body_ramp_limits(ZERO, (change + 0j, 0.0))), change / max(speed, change)
    for module in robot.modules:
        ticks = max(
            ticks,
            change / module.max_wheel_acceleration,
            move_duration(turn, module.max_steering_rate, module.max_steering_acceleration),
        )
    return ticks
