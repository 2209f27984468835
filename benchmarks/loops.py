"""Loops that users close round a base controller: each turns a late pose and twist into the next command."""

from __future__ import annotations

import cmath
import copy
import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from swerve_executive import Config, Pose, Twist
from swerve_executive.kinematics import JointKinematics
from swerve_executive.simulation.runner import Controller, Runner
from swerve_executive.testing import LAGGING, Imperfections, JointPlant

LATENCY, PERIOD = 0.1, 0.05  # s from the robot's state to the loop, and between commands


class Loop(Protocol):
    seconds: float
    """How long it runs."""
    band: float
    """It has settled once `remaining` stays within this."""

    def command(self, t: float, pose: Pose, twist: Twist) -> Twist:
        """From the true pose, as a localiser gives it, and the odometry's twist."""

    def remaining(self, t: float, pose: Pose, twist: Twist) -> float:
        """How far the true state is from where the loop should bring it."""

    def error(self, t: float, pose: Pose, twist: Twist) -> float:
        """How far it is from where it should be on the way."""


@dataclass(frozen=True)
class Result:
    time: float
    """s until it settled for good; infinite if it never did."""
    error: float
    """The mean of the loop's error over the run."""
    dragged: float
    """m that the worst real wheel slid."""
    left: float
    """The most that remained in the last fifth of the run: an oscillation's size."""
    poses: Sequence[Pose]
    """The truth at each tick."""


def drive(
    controller: Controller, loop: Loop, joints: Imperfections = LAGGING, latency: float = LATENCY, aligned: bool = False
) -> Result:
    """Close the loop round an `Executive`, or a `Plain`, on a new plant.

    With `aligned`, its wheels start where the first command needs them, and else straight ahead.
    """
    config: Config = controller.config
    first, straight = copy.copy(loop).command(0.0, Pose(), Twist()), [0.0] * len(config.modules)
    plant = JointPlant(config, joints, JointKinematics(config).inverse(first, straight)[0] if aligned else None)
    runner, every = Runner(controller, plant), max(1, round(PERIOD * config.rate))
    seen = deque([(Pose(), Twist())], maxlen=round(latency * config.rate) + 1)
    remaining, errors, poses = [], [], []
    for count in range(round(loop.seconds * config.rate)):
        tick = runner.tick(None if count % every else loop.command(runner.t, *seen[0]))
        seen.append((plant.pose, tick.output.odometry.twist))
        poses.append(plant.pose)
        remaining.append(loop.remaining(runner.t, plant.pose, plant.twist))
        errors.append(loop.error(runner.t, plant.pose, plant.twist))
    ticks = 1 + max((i for i, gap in enumerate(remaining) if gap > loop.band), default=0)
    left = max(remaining[-len(remaining) // 5 :])
    time = ticks / config.rate if left <= loop.band else math.inf
    return Result(time, sum(errors) / len(errors), plant.slip, left, poses)


def _seen_from(pose: Pose, point: complex) -> complex:
    return (point - complex(pose.x, pose.y)) * cmath.rect(1.0, -pose.yaw)


def _capped(value: complex, most: float) -> complex:
    return value * most / abs(value) if abs(value) > most else value


@dataclass
class Pursuit:
    """Pure pursuit of a point ahead on the line y = `offset`, along an arc, as a car would."""

    speed: float = 0.7
    look_ahead: float = 0.6
    offset: float = 0.6
    seconds: float = 12.0
    band: float = 0.02

    def command(self, t: float, pose: Pose, twist: Twist) -> Twist:
        point = _seen_from(pose, complex(pose.x + self.look_ahead, self.offset))
        return Twist(self.speed, 0.0, 2 * self.speed * point.imag / abs(point) ** 2)

    def remaining(self, t: float, pose: Pose, twist: Twist) -> float:
        return abs(pose.y - self.offset)

    error = remaining


@dataclass
class SlidingPursuit(Pursuit):
    """Straight at the point ahead, turning to face it."""

    look_ahead: float = 0.3
    turn_gain: float = 2.0

    def command(self, t: float, pose: Pose, twist: Twist) -> Twist:
        bearing = cmath.phase(_seen_from(pose, complex(pose.x + self.look_ahead, self.offset)))
        return Twist(self.speed * math.cos(bearing), self.speed * math.sin(bearing), self.turn_gain * bearing)


@dataclass
class Square:
    """Once round a square after a point ahead on it, facing the way of travel. Its error is the gap to the square."""

    side: float = 2.0
    speed: float = 0.7
    look_ahead: float = 0.4
    turn_gain: float = 2.0
    seconds: float = 30.0
    band: float = 0.02
    _along: float = 0.0

    def command(self, t: float, pose: Pose, twist: Twist) -> Twist:
        while self._along < 4 * self.side and abs(_seen_from(pose, self._point())) < self.look_ahead:
            self._along += 0.01
        point = _seen_from(pose, self._point())
        velocity = _capped(point * self.speed / self.look_ahead, self.speed)
        turn = self.turn_gain * cmath.phase(point) if self._along < 4 * self.side else 0.0
        return Twist(velocity.real, velocity.imag, turn)

    def remaining(self, t: float, pose: Pose, twist: Twist) -> float:
        return max(0.0, 4 * self.side - self._along) + abs(_seen_from(pose, self._point()))

    def error(self, t: float, pose: Pose, twist: Twist) -> float:
        x, y = (abs(value - self.side / 2) - self.side / 2 for value in (pose.x, pose.y))
        return math.hypot(x, y) if min(x, y) > 0 else abs(max(x, y))

    def _point(self) -> complex:
        sides, rest = divmod(min(self._along, 4 * self.side), self.side)
        return self.side * sum(1j**turns for turns in range(int(sides))) + rest * 1j ** int(sides)


@dataclass
class Docking:
    """The command is a gain times the error, up to a top speed. A radian counts as `reach` metres."""

    goal: Pose = Pose(0.6, 0.3, 0.4)
    gain: float = 1.0
    turn_gain: float = 1.0
    speed: float = 0.5
    turn_speed: float = 1.0
    reach: float = 0.4
    seconds: float = 12.0
    band: float = 0.005

    def command(self, t: float, pose: Pose, twist: Twist) -> Twist:
        velocity = _capped(self.gain * _seen_from(pose, complex(self.goal.x, self.goal.y)), self.speed)
        turn = _capped(self.turn_gain * (self.goal.yaw - pose.yaw), self.turn_speed)
        return Twist(velocity.real, velocity.imag, turn.real)

    def remaining(self, t: float, pose: Pose, twist: Twist) -> float:
        return math.hypot(pose.x - self.goal.x, pose.y - self.goal.y, self.reach * (pose.yaw - self.goal.yaw))

    error = remaining


@dataclass
class Smoother:
    """Ramps from the odometry's twist toward each target in turn, as Nav2's does with CLOSED_LOOP feedback.

    Its error is in m/s, and a radian counts as `reach` metres.
    """

    targets: Sequence[Twist] = (Twist(0.6, 0.0, 0.0), Twist(0.3, 0.4, 0.0), Twist(0.5, 0.0, 0.6))
    acceleration: float = 2.5
    turn_acceleration: float = 3.2
    reach: float = 0.4
    seconds: float = 12.0
    band: float = 0.02

    def command(self, t: float, pose: Pose, twist: Twist) -> Twist:
        target = self._target(t)
        vx, vy, wz = (
            now + _capped(wanted - now, most * PERIOD).real
            for now, wanted, most in (
                (twist.vx, target.vx, self.acceleration),
                (twist.vy, target.vy, self.acceleration),
                (twist.wz, target.wz, self.turn_acceleration),
            )
        )
        return Twist(vx, vy, wz)

    def remaining(self, t: float, pose: Pose, twist: Twist) -> float:
        target = self._target(t)
        return math.hypot(twist.vx - target.vx, twist.vy - target.vy, self.reach * (twist.wz - target.wz))

    error = remaining

    def _target(self, t: float) -> Twist:
        """Each stands for 2.5 s, and the last until the end."""
        return self.targets[min(int(t / 2.5), len(self.targets) - 1)]
