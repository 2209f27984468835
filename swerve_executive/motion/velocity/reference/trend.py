"""What a stream of commands is doing: held, or changing at some rate under some noise.

A planner's messages are a staircase with noise on it. Chasing each stair arrives late, and chasing noise
that the limits cannot follow only adds to the error. So a few predictors run side by side, and the one
that has lately foretold the messages best supplies the goal.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from swerve_executive.motion import tuning
from swerve_executive.motion.goal import Goal
from swerve_executive.motion.joint_lag import JointLag
from swerve_executive.motion.profiles import clamp, move_duration
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.vector import ZERO, Vector, dot, length, minus, plus, scaled
from swerve_executive.motion.velocity.reference.governor import Governor
from swerve_executive.motion.velocity.reference.lead import Lead


class Predictor(NamedTuple):
    value: Vector = ZERO
    slope: Vector = ZERO
    score: float = 0.0
    """Its mean miss, m/s."""


@dataclass
class Trend:
    command: Vector = ZERO
    age: int = 1_000_000
    """Ticks since the command changed."""
    period: float = 1.0
    """Ticks between changes."""
    stride: float = 0.0
    """The usual size of a change, m/s."""
    changes: int = 0
    predictors: tuple[Predictor, ...] = ()
    value: Vector = ZERO
    slope: Vector = ZERO
    """Of the goal: the best predictor's, so far as they are of use to this robot."""
    best_slope: Vector = ZERO
    aimed: Vector | None = None
    """The last tick's twist, before the lead and the governor."""
    lead: Lead = field(default_factory=Lead)
    governor: Governor = field(default_factory=Governor)
    share: float = 1.0
    """What the governor leaves of the goal."""

    def update(self, robot: RobotModel, command: Vector, planned: Vector, lag: JointLag, late: float) -> Goal:
        """Called each tick with the command, the planned twist, the joints' lag and its excess (s)."""
        self.age += 1
        if command != self.command:
            self._hear(robot, command, late)
        aimed, self.aimed, self.share = self.aimed, None, 1.0
        if command == ZERO or self.changes < tuning.STREAM_LENGTH or self.age > 2 * self.period + 1:
            return Goal(command)
        on_time = self.age < self.period + 0.5
        self.aimed = plus(self.value, self.slope, (self.age if on_time else self.period - 1) - (self.period - 1) / 2)
        aimed = aimed or self.aimed
        twist = self.lead.ahead(robot, self.aimed, self.best_slope, minus(aimed, planned), lag)
        if dot(twist, command) < dot(command, command) / 4 and self.best_slope != ZERO:
            return Goal(command, ZERO, False)  # a ramp may end at zero: only a message takes the robot through it
        self.share = self.governor.share(robot.rate, aimed, planned)
        return Goal(scaled(twist, self.share), scaled(self.slope, self.share * on_time), False)

    def just_came(self, robot: RobotModel) -> bool:
        """Whether the command is the newest message of a stream, and the next is not yet due."""
        return self.changes >= tuning.STREAM_LENGTH and self.age <= min(
            self.period + 1, tuning.LONGEST_GAP * robot.rate / 2
        )

    def _hear(self, robot: RobotModel, command: Vector, late: float) -> None:
        stride, gap, self.age, self.command = length(minus(command, self.command)), self.age, 0, command
        if gap > tuning.LONGEST_GAP * robot.rate:
            self.changes, self.predictors = 0, (Predictor(command),) * len(tuning.PREDICTOR_GAINS)
            self.governor = Governor()
            return
        self.period += (gap - self.period) * (1.0 if self.changes == 0 else 0.3)
        self.changes += 1
        mean = 1 / (self.changes + 1)  # until a filter has heard enough, the plain mean is better
        misses = [minus(command, plus(p.value, p.slope, gap)) for p in self.predictors]
        scores = [
            p.score + tuning.PREDICTOR_MEMORY * (length(miss) - p.score) for p, miss in zip(self.predictors, misses)
        ]
        jumped = (
            min(map(length, misses)) > tuning.JUMP_RATIO * min(p.score for p in self.predictors)
            and self.changes > tuning.STREAM_LENGTH
        )
        self.predictors = tuple(
            Predictor(command, ZERO, score)
            if jumped
            else Predictor(plus(command, miss, max(gain, mean) - 1.0), plus(p.slope, miss, slope_gain / gap), score)
            for p, miss, score, (gain, slope_gain) in zip(self.predictors, misses, scores, tuning.PREDICTOR_GAINS)
        )
        best = self.predictors[scores.index(min(scores))]
        self.best_slope = best.slope
        self.stride += max(tuning.PREDICTOR_MEMORY, 1 / self.changes) * (stride - self.stride)
        effort = (_ticks_to_follow(robot, self.stride, length(command)) + late * robot.rate) / self.period
        filtering, leading = (
            clamp((effort - low) / (high - low), 0.0, 1.0) for low, high in (tuning.FILTER_FADE, tuning.LEAD_FADE)
        )
        leading = max(filtering, leading * (best.score < self.stride / 2))
        self.value, self.slope = plus(command, minus(best.value, command), filtering), scaled(best.slope, leading)


def _ticks_to_follow(robot: RobotModel, stride: float, size: float) -> float:
    """About how long a change of `stride` (m/s) in a twist of this size takes."""
    stride = max(stride, 1e-9)
    ticks, turn = move_duration(1.0, *robot.body_ramp_limits(ZERO, (stride + 0j, 0.0))), stride / max(size, stride)
    for axis in robot.modules:
        ticks = max(
            ticks,
            stride / axis.max_wheel_acceleration,
            move_duration(turn, axis.max_steering_rate, axis.max_steering_acceleration),
        )
    return ticks
