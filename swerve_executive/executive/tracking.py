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


@dataclass
class Tracking:
    headings: tuple[float, ...] = ()
    """Measured, and taken by whole turns to the commanded ones."""
    sample: JointSample | None = None
    sent: list[tuple[tuple[float, ...], tuple[float, ...]]] = field(default_factory=list)
    """The headings and the treads' speeds of the last ticks."""
    age: int = 0
    """Ticks since the last sample."""
    pace: float = 1.0
    """The share of its goal that the robot may drive at."""
    laggard: int = -1
    stuck: dict[str, tuple[float, float]] = field(default_factory=dict)
    """For each joint that does not follow: the seconds of that, and where it was when it last made headway."""

    def remember(self, setpoint: Setpoint, config: Config) -> None:
        self.sent.append((setpoint.headings, setpoint.treads))
        self.age += 1
        del self.sent[: -round((config.tracking.delay + config.joint_state_timeout) * config.rate) - 2]

    def measure(self, sample: JointSample, now: float, config: Config) -> str:
        """Take a sample in. Returns what is wrong if a joint has not followed for too long, or else ""."""
        rules, modules, last = config.tracking, config.modules, self.sample
        elapsed, self.age, self.sample = min(self.age / config.rate, config.joint_state_timeout), 0, sample
        recent = self.sent[-round((rules.delay + max(now - sample.stamp, 0.0)) * config.rate) - 1 :]
        commanded, treads = recent[-1]
        earlier = self.headings
        self.headings = tuple(
            [
                c + math.remainder(m.heading(p) - c, math.tau)
                for m, p, c in zip(modules, sample.steering_positions, commanded)
            ]
        )
        stuck, worst, self.laggard = {}, rules.steering_tolerance, -1
        trouble = ""
        for i, (module, heading) in enumerate(zip(modules, self.headings)):
            if abs(heading - commanded[i]) > rules.steering_tolerance:
                behind = _outside(heading, [headings[i] for headings, _ in recent])
                if behind > worst:
                    worst, self.laggard = behind, i
                if behind > rules.steering_tolerance:
                    seconds, anchor = self.stuck.get(module.steering_joint, (0.0, heading))
                    headway = abs(anchor - commanded[i]) - abs(heading - commanded[i]) > rules.steering_tolerance / 2
                    stuck[module.steering_joint] = (0.0, heading) if headway else (seconds + elapsed, anchor)
                    if seconds > rules.timeout and not trouble:
                        off = math.degrees(abs(heading - commanded[i]))
                        trouble = f"{module.name} does not steer: {module.steering_joint} is stuck {off:.0f}° from its command"
            turning = (heading - earlier[i]) * module.steering_sign / elapsed if earlier and elapsed else 0.0
            speed = _wheel_miss(config, i, sample, last, turning, treads[i], recent)
            if speed is not None:
                seconds = self.stuck.get(module.wheel_joint, (0.0, 0.0))[0] + elapsed
                stuck[module.wheel_joint] = (seconds, 0.0)
                if seconds > rules.timeout and not trouble:
                    trouble = f"{module.name}'s wheel does not follow: {module.wheel_joint} rolls at {speed:.2f} m/s, not {treads[i]:.2f}"
        self.stuck = stuck
        allowed = clamp((LAG_FOR_HALT - worst / rules.steering_tolerance) / (LAG_FOR_HALT - 1.0), 0.0, 1.0)
        self.pace = min(1.0 if self.laggard < 0 else allowed, self.pace + elapsed / RECOVERY)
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
    commanded: float,
    recent: list[tuple[tuple[float, ...], tuple[float, ...]]],
) -> float | None:
    """A wheel's measured speed, where neither its velocity nor its position shows it to follow."""
    module, tolerance, missed = config.modules[index], config.tracking.wheel_tolerance, None
    rates = [sample.wheel_velocities[index]] if sample.wheel_velocities else []
    if rates and abs(module.tread_speed(rates[0], turning) - commanded) <= tolerance:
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
