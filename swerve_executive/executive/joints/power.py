"""Notices that the motors have lost power, and makes the plan follow the wheels down.

Otherwise the plan would keep its speed, and wheels that had come to rest would meet that command when power returned.

A joint that only lags never falls below both its own earlier speed and its recent commands. When every driven wheel
does so at once, nothing drives them. One case is not followed: wheels that read full speed in one joint state and rest
in the next. Encoders that fail read like that while the robot still moves, so the robot then brakes within its limits.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from swerve_executive.executive.joints.stage import Joints
from swerve_executive.executive.joints.stuck import WheelReading
from swerve_executive.executive.joints.takeover import REST_SPEED
from swerve_executive.model.config import Config
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.state import Motion
from swerve_executive.motion.vector import scaled

KEPT_SHARE = 2 / 3
"""A wheel that has power keeps at least this share of a speed that it had, and is still asked for."""
CONFIRMATION = 0.04
"""The seconds from the first joint state that shows the loss to one that confirms it."""


@dataclass
class PowerMonitor:
    """Watches all driven wheels together."""

    reached: tuple[float, ...] = ()
    """For each wheel, the speed (m/s) that it has reached and has been asked for ever since."""
    suspected_for: float | None = None
    """The seconds since the wheels were first seen to have lost their speed."""
    stopped_at_once: bool = False
    """Whether they then read rest already, as failed encoders would."""
    lost: bool = False
    speed_share: float = 1.0
    """The share of the planned speed that the wheels have, once the loss is confirmed and believed."""

    def follows(self, planned: tuple[float, ...]) -> None:
        """Every wheel is at its planned speed."""
        self.reached, self.suspected_for, self.speed_share = planned, None, 1.0
        self.lost = self.lost and any(planned)

    def update(
        self, config: Config, readings: Sequence[WheelReading], commands: Sequence[Joints], elapsed: float, stuck: bool
    ) -> str:
        """Take one joint state. Returns what is wrong if power is lost, or else "".

        Args:
            config: the robot.
            readings: what each wheel's encoder shows.
            commands: all that a late wheel may still be following, ending with the newest plan.
            elapsed: the seconds since the last joint state.
            stuck: whether a wheel has been found stuck, so that a late wheel would have moved by now.
        """
        tolerance, plan = config.tracking.wheel_tolerance, commands[-1].wheel_speeds
        reached, shares, fell, at_rest, excess = [], [], [], True, 0.0
        for i, (module, (speeds, uncertainty), planned) in enumerate(zip(config.modules, readings, plan)):
            if not (speeds and module.wheel.feedback and planned):
                reached.append(0.0)
                continue
            way = math.copysign(1.0, planned)
            speed, asked = (
                max(way * s for s in speeds) + uncertainty,
                min(way * each.wheel_speeds[i] for each in commands),
            )
            expected = asked if stuck else min(way * self.reached[i] if self.reached else 0.0, asked)
            reached.append(way * max(min(max(expected, speed), asked), 0.0))
            if abs(planned) > tolerance:
                shares.append(speed / abs(planned))
                excess = max(excess, abs(planned) - speed)
            if asked > 2 * tolerance:
                fell.append(speed < min(KEPT_SHARE * expected, expected - 2 * tolerance))
                at_rest = at_rest and abs(speeds[0]) < REST_SPEED
        self.reached = tuple(reached)
        self._confirm(bool(fell) and all(fell), at_rest, elapsed, stuck)
        self.lost = self.lost and any(plan)
        followed = self.lost and not self.stopped_at_once and excess > tolerance
        self.speed_share = min(max(0.0, *shares), 1.0) if followed else 1.0
        return "every wheel has lost its speed: the motors have no power, or the robot is blocked" * self.lost

    def _confirm(self, fell: bool, at_rest: bool, elapsed: float, stuck: bool) -> None:
        if not fell:
            self.suspected_for = None
        elif self.suspected_for is not None:
            self.suspected_for += elapsed
            self.lost = self.lost or self.suspected_for >= CONFIRMATION - 1e-9
        else:
            self.suspected_for = 0.0
            self.stopped_at_once = self.stopped_at_once if self.lost else at_rest and not stuck


def slowed_to(robot: RobotModel, motion: Motion, share: float) -> Motion:
    """The steady motion with the planned headings and this share of the planned speed."""
    now = motion.now
    speeds = tuple(share * speed for speed in now.module_speeds)
    steady = robot.next_setpoint(now, scaled(now.twist, share), now.headings, speeds, share * now.speed, now.direction)
    return Motion(steady, steady, motion.alignment)
