"""Whether the real joints follow the plan: how far they lag, and how fast the robot may go for that."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from swerve_executive.executive.joints.drag import Drag
from swerve_executive.executive.joints.lag import DELAYS, WORTH_TELLING, LagEstimator
from swerve_executive.executive.joints.power import PowerMonitor
from swerve_executive.executive.joints.stage import Joints
from swerve_executive.executive.joints.stuck import Check, Shown, Stuck
from swerve_executive.model.config import Config
from swerve_executive.model.values import JointSample
from swerve_executive.motion.geometry import Geometry
from swerve_executive.motion.profiles import clamp
from swerve_executive.motion.setpoint import Setpoint

LAG_FOR_HALT = 3.0
"""The robot slows from one `steering_tolerance` behind, and stands at this many."""
RECOVERY = 0.5
"""s in which the pace may come back from zero."""

Sent = list[Joints]


@dataclass
class Tracking:
    headings: tuple[float, ...] = ()
    """Measured, and taken by whole turns to the planned ones."""
    sample: JointSample | None = None
    planned: Sent = field(default_factory=list)
    sent: Sent = field(default_factory=list)
    """Of the last ticks. They differ where the commands lead the plan."""
    age: int = 0
    """Ticks since the last sample."""
    pace: float = 1.0
    """The share of its goal that the robot may drive at."""
    laggard: int = -1
    stuck: Stuck = field(default_factory=dict)
    jammed: bool = False
    """Whether a steering joint is stuck."""
    lag: LagEstimator = field(default_factory=LagEstimator)
    drag: Drag = field(default_factory=Drag)
    dragging: bool = False
    """Whether the pace is held back because late wheels drag."""
    coasting: bool = False
    """Whether late wheels still roll, though the plan stands."""
    power: PowerMonitor = field(default_factory=PowerMonitor)

    def restarted(self, setpoint: Setpoint) -> Tracking:
        """For joints that are here. What is known of their lag stays."""
        here = Joints(setpoint.headings, setpoint.wheel_speeds)
        self.lag.restart(setpoint)
        return Tracking(setpoint.headings, None, [here], [here], 1, lag=self.lag)

    def remember(self, setpoint: Setpoint, sent: Joints, config: Config) -> None:
        self.planned.append(Joints(setpoint.headings, setpoint.wheel_speeds))
        self.sent.append(sent)
        self.age += 1
        kept = round((max(config.tracking.delay, DELAYS[-1]) + config.joint_state_timeout) * config.rate) + 2
        del self.planned[:-kept], self.sent[:-kept]
        self.lag.advance(setpoint, self.planned, config.rate)

    def measure(self, sample: JointSample, now: float, config: Config, geometry: Geometry) -> str:
        """Take a sample in. Returns what is wrong if a joint has been stuck for too long, or else ""."""
        stale = max(now - sample.stamp, 0.0)
        if self.sample and sample.steering_positions != self.sample.steering_positions:
            self.lag.note_encoder_steps(self.sample.steering_positions, sample.steering_positions)
        follows = self.pace == 1.0 and self._follows(sample, config, geometry)
        trouble = "" if follows else self._compare(sample, stale, config, geometry)
        self.lag.measure(config, sample, self.headings, self.sent, round(stale * config.rate))
        return trouble

    def _compare(self, sample: JointSample, stale: float, config: Config, geometry: Geometry) -> str:
        """Find the joints that are behind, and set the speed for them. The sample is `stale` seconds old."""
        rules, elapsed = config.tracking, min(self.age / config.rate, config.joint_state_timeout)
        recent = self.planned[-round((rules.delay + stale) * config.rate) - 1 :]
        rows = zip(config.modules, sample.steering_positions, recent[-1].headings)
        headings = tuple([c + math.remainder(m.heading(p) - c, math.tau) if m.steers else c for m, p, c in rows])
        speeds = self._speeds(config, sample, headings)
        check = Check(config, recent, self.sent[-len(recent) :], elapsed, self.stuck)
        (steering, worst, self.laggard), wheels = check.steering(headings), check.wheels(speeds)
        span = round((max(rules.delay, DELAYS[-1]) + stale) * config.rate) + 1
        power = self.power.update(config, speeds, self.sent[-span:] + self.planned[-span:], elapsed, bool(wheels))
        self.pace = min(_pace_at(worst / rules.steering_tolerance), self.pace + elapsed / RECOVERY)
        pairs = zip(speeds, recent[-1].treads)
        treads = tuple([shown[0] if shown and not doubt else planned for (shown, doubt), planned in pairs])
        self._pace_for_drag(config, geometry, treads)
        self.headings, self.sample, self.stuck, self.age = headings, sample, check.stuck, 0
        self.jammed = bool(steering)
        return power or steering or wheels

    def _follows(self, sample: JointSample, config: Config, geometry: Geometry) -> bool:
        """The usual case, taken quickly: every joint is within its tolerance of the plan."""
        if not sample.wheel_velocities or self.lag.excess > WORTH_TELLING:
            return False
        headings, askew, amiss = [], config.tracking.steering_tolerance, config.tracking.wheel_tolerance
        rows = zip(geometry.joint_maps, sample.steering_positions, sample.wheel_velocities, *self.planned[-1])
        for (zero, sign, radius), position, velocity, commanded, tread in rows:
            headings.append(heading := zero + sign * position if sign else commanded)
            if not -askew <= heading - commanded <= askew or (
                radius and not -amiss <= radius * velocity - tread <= amiss
            ):
                return False
        self.headings, self.sample, self.stuck, self.age, self.laggard = tuple(headings), sample, {}, 0, -1
        self.jammed, self.dragging, self.coasting = False, False, False
        self.power.follows(self.planned[-1].treads)
        return True

    def _speeds(self, config: Config, sample: JointSample, headings: Sequence[float]) -> list[Shown]:
        last, speeds = self.sample, []
        seconds = sample.stamp - last.stamp if last else 0.0
        for i, module in enumerate(config.modules):
            turning = (headings[i] - self.headings[i]) * module.steering_sign / seconds if seconds > 0.0 else 0.0
            rates = [sample.wheel_velocities[i]] if sample.wheel_velocities else []
            if last and last.wheel_positions and sample.wheel_positions and seconds > 0.0:
                rates.append((sample.wheel_positions[i] - last.wheel_positions[i]) / seconds)
            doubt = abs(module.tread_speed(0.0, module.steering.max_rate)) if turning else 0.0
            speeds.append(Shown([module.tread_speed(rate, turning) for rate in rates if module.driven], doubt))
        return speeds

    def _pace_for_drag(self, config: Config, geometry: Geometry, treads: tuple[float, ...]) -> None:
        self.dragging = self.coasting = False
        if self.lag.excess <= WORTH_TELLING:
            self.drag.treads = ()
            return
        plan, rules = self.planned[-1], config.tracking
        self.coasting = not any(plan.treads) and max(map(abs, treads)) > rules.wheel_tolerance
        if (allowed := _pace_at(self.drag.excess(geometry, plan, self.lag.excess + rules.delay, self.age))) < self.pace:
            self.pace, self.dragging = allowed, True


def _pace_at(tolerances: float) -> float:
    return clamp((LAG_FOR_HALT - tolerances) / (LAG_FOR_HALT - 1.0), 0.0, 1.0)
