"""Tells a joint that is slow from one that is stuck.

A healthy joint is late, so it is compared with the span of the plan over the last `tracking.delay`. One that is further
behind is slow while it makes headway, and stuck when it does not.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from swerve_executive.executive.joints.stage import Joints
from swerve_executive.model.config import Config

WHEEL_SHARE = 0.5
"""A wheel may miss this share of its command."""

StuckJoints = dict[str, tuple[float, float]]
"""For each joint that is behind: the seconds since it last made headway, and its heading or speed then."""


class WheelReading(NamedTuple):
    """What a wheel's encoder says of its tread, in m/s."""

    speeds: list[float]
    """The speed by the wheel's velocity reading, and by the change of its position reading."""
    uncertainty: float
    """By how much they may be wrong, where the wheel is geared to steering that turns."""


class StuckCheck:
    """Checks one joint state. `elapsed` is the seconds since the last one, and `before` is what was stuck then."""

    def __init__(
        self, config: Config, recent: list[Joints], sent: list[Joints], elapsed: float, before: StuckJoints
    ) -> None:
        self._modules, self._rules, self._recent = config.modules, config.tracking, recent
        self._sent, self._elapsed, self._before = sent, elapsed, before
        self.stuck: StuckJoints = {}

    def steering(self, headings: Sequence[float]) -> tuple[str, float, int]:
        """Return the fault or "", the largest angle behind (at least the tolerance), and that module or -1."""
        tolerance, trouble = self._rules.steering_tolerance, ""
        worst, late_module = tolerance, -1
        for i, (module, heading, commanded) in enumerate(zip(self._modules, headings, self._recent[-1].headings)):
            if abs(heading - commanded) <= tolerance:
                continue
            span, joint = [plan.headings[i] for plan in self._recent], module.steering_joint
            if (behind := _outside(heading, span)) <= tolerance:
                continue
            if behind > worst:
                worst, late_module = behind, i
            seconds = self._seconds_without_headway(
                joint, heading, [sent.headings[i] for sent in self._sent], tolerance
            )
            if seconds > self._rules.timeout + module.steering.lag and not trouble:
                off = math.degrees(abs(heading - commanded))
                trouble = f"{module.name} does not steer: {joint} is stuck {off:.0f}° from its command"
        return trouble, worst, late_module

    def wheels(self, readings: Sequence[WheelReading]) -> str:
        """Return the fault of a wheel that has been stuck for too long, or ""."""
        tolerance, trouble = self._rules.wheel_tolerance, ""
        for i, (module, (measured_speeds, uncertainty), commanded) in enumerate(
            zip(self._modules, readings, self._recent[-1].wheel_speeds)
        ):
            if not measured_speeds or abs(measured_speeds[0] - commanded) <= tolerance:
                continue
            span, joint = [plan.wheel_speeds[i] for plan in self._recent], module.wheel_joint
            speed = min(measured_speeds, key=lambda speed: _outside(speed, span))
            if _outside(speed, span) <= max(tolerance, WHEEL_SHARE * min(map(abs, span))) + uncertainty:
                continue
            seconds = self._seconds_without_headway(
                joint, speed, [sent.wheel_speeds[i] for sent in self._sent], tolerance
            )
            if seconds > self._rules.timeout and not trouble:
                seen = f"{joint} rolls at {speed:.2f} m/s, not {commanded:.2f}"
                trouble = f"{module.name}'s wheel does not follow: {seen}"
        return trouble

    def _seconds_without_headway(self, joint: str, value: float, commands: list[float], tolerance: float) -> float:
        """The seconds since a joint last moved toward one of its recent commands."""
        seconds, anchor = self._before.get(joint, (0.0, value))
        if abs(moved := value - anchor) > tolerance / 2:
            if any((command - anchor) * moved > 0.0 for command in commands):
                seconds = -self._elapsed
            anchor = value
        self.stuck[joint] = seconds + self._elapsed, anchor
        return seconds + self._elapsed


def _outside(value: float, span: list[float]) -> float:
    return max(min(span) - value, value - max(span), 0.0)
