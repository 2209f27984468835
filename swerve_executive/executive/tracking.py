"""Whether the real joints follow their commands.

A healthy joint is late, so it is compared with the span of its commands over the last `tracking.delay`.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from swerve_executive.model.config import Config
from swerve_executive.model.values import JointSample
from swerve_executive.motion.profile import clamp
from swerve_executive.motion.setpoint import Setpoint

LAG_FOR_HALT = 3.0
"""The robot slows from one `steering_tolerance` behind, and stands at this many."""
RECOVERY = 0.5
"""s in which the pace may come back from zero."""
WHEEL_SHARE = 0.5
"""A wheel may miss this share of its command."""

Sent = list[tuple[tuple[float, ...], tuple[float, ...]]]
"""The headings and the treads' speeds of the last ticks."""
Stuck = dict[str, tuple[float, float]]
"""For each joint that does not follow: the seconds of that, and where it was when it last made headway."""


@dataclass
class Tracking:
    headings: tuple[float, ...] = ()
    """Measured, and taken by whole turns to the commanded ones."""
    sample: JointSample | None = None
    sent: Sent = field(default_factory=list)
    age: int = 0
    """Ticks since the last sample."""
    pace: float = 1.0
    """The share of its goal that the robot may drive at."""
    laggard: int = -1
    stuck: Stuck = field(default_factory=dict)

    def remember(self, setpoint: Setpoint, config: Config) -> None:
        self.sent.append((setpoint.headings, setpoint.treads))
        self.age += 1
        del self.sent[: -round((config.tracking.delay + config.joint_state_timeout) * config.rate) - 2]

    def measure(self, sample: JointSample, now: float, config: Config) -> str:
        """Take a sample in. Returns what is wrong if a joint has not followed for too long, or else ""."""
        rules, elapsed = config.tracking, min(self.age / config.rate, config.joint_state_timeout)
        if self.pace == 1.0 and self._follows(sample, config):
            return ""
        recent = self.sent[-round((rules.delay + max(now - sample.stamp, 0.0)) * config.rate) - 1 :]
        rows = zip(config.modules, sample.steering_positions, recent[-1][0])
        headings = tuple([c + math.remainder(module.heading(p) - c, math.tau) for module, p, c in rows])
        stuck: Stuck = {}
        steering = self._check_steering(config, headings, recent, elapsed, stuck)
        wheels = self._check_wheels(config, sample, headings, recent, elapsed, stuck)
        self.headings, self.sample, self.stuck, self.age = headings, sample, stuck, 0
        return steering or wheels

    def _follows(self, sample: JointSample, config: Config) -> bool:
        """The usual case, taken quickly: every joint is within its tolerance of the last command."""
        rules, headings = config.tracking, []
        if not sample.wheel_velocities:
            return False
        rows = zip(config.modules, sample.steering_positions, sample.wheel_velocities, *self.sent[-1])
        for module, position, velocity, commanded, tread in rows:
            heading = module.heading(position)
            if abs(heading - commanded) > rules.steering_tolerance:
                return False
            if abs(module.tread_speed(velocity, 0.0) - tread) > rules.wheel_tolerance:
                return False
            headings.append(heading)
        self.headings, self.sample, self.stuck, self.age, self.laggard = tuple(headings), sample, {}, 0, -1
        return True

    def _check_steering(
        self, config: Config, headings: Sequence[float], recent: Sent, elapsed: float, stuck: Stuck
    ) -> str:
        """Set the pace. A joint that is slow is waited for; one that makes no headway is jammed."""
        tolerance, trouble = config.tracking.steering_tolerance, ""
        worst, self.laggard = tolerance, -1
        for i, (module, heading, commanded) in enumerate(zip(config.modules, headings, recent[-1][0])):
            if abs(heading - commanded) <= tolerance:
                continue
            if (behind := _outside(heading, [sent[i] for sent, _ in recent])) <= tolerance:
                continue
            if behind > worst:
                worst, self.laggard = behind, i
            joint = module.steering_joint
            seconds, anchor = self.stuck.get(joint, (0.0, heading))
            headway = abs(anchor - commanded) - abs(heading - commanded) > tolerance / 2
            stuck[joint] = (0.0, heading) if headway else (seconds + elapsed, anchor)
            if seconds > config.tracking.timeout and not trouble:
                off = math.degrees(abs(heading - commanded))
                trouble = f"{module.name} does not steer: {joint} is stuck {off:.0f}° from its command"
        allowed = clamp((LAG_FOR_HALT - worst / tolerance) / (LAG_FOR_HALT - 1.0), 0.0, 1.0)
        self.pace = min(allowed, self.pace + elapsed / RECOVERY)
        return trouble

    def _check_wheels(
        self, config: Config, sample: JointSample, headings: Sequence[float], recent: Sent, elapsed: float, stuck: Stuck
    ) -> str:
        trouble, commanded = "", recent[-1][1]
        for i, module in enumerate(config.modules):
            turned = (headings[i] - self.headings[i]) * module.steering_sign if self.headings else 0.0
            turning = turned / elapsed if elapsed else 0.0
            speed = _wheel_miss(config, i, sample, self.sample, turning, recent)
            if speed is not None:
                seconds = self.stuck.get(module.wheel_joint, (0.0, 0.0))[0] + elapsed
                stuck[module.wheel_joint] = (seconds, 0.0)
                if seconds > config.tracking.timeout and not trouble:
                    seen = f"{module.wheel_joint} rolls at {speed:.2f} m/s, not {commanded[i]:.2f}"
                    trouble = f"{module.name}'s wheel does not follow: {seen}"
        return trouble

    def furthest_from(self, headings: Sequence[float]) -> tuple[float, int]:
        """The largest angle between a measured heading and one of these, and its module."""
        return max([(abs(measured - h), i) for i, (measured, h) in enumerate(zip(self.headings, headings))])


def _wheel_miss(
    config: Config,
    index: int,
    sample: JointSample,
    last: JointSample | None,
    turning: float,
    recent: Sent,
) -> float | None:
    """A wheel's measured speed, where neither its velocity nor its position shows it to follow."""
    module, tolerance, missed = config.modules[index], config.tracking.wheel_tolerance, None
    rates = [sample.wheel_velocities[index]] if sample.wheel_velocities else []
    if rates and abs(module.tread_speed(rates[0], turning) - recent[-1][1][index]) <= tolerance:
        return None
    if last and last.wheel_positions and sample.wheel_positions and sample.stamp > last.stamp:
        rates.append((sample.wheel_positions[index] - last.wheel_positions[index]) / (sample.stamp - last.stamp))
    span = [treads[index] for _, treads in recent]
    for rate in reversed(rates):
        missed = module.tread_speed(rate, turning)
        if _outside(missed, span) <= max(tolerance, WHEEL_SHARE * min(map(abs, span))):
            return None
    return missed


def _outside(value: float, span: list[float]) -> float:
    return max(min(span) - value, value - max(span), 0.0)
