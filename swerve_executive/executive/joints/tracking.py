"""Compares each joint state with the plan. It slows the robot while joints are behind, and reports stuck ones."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from swerve_executive.executive.joints.drag import DragModel
from swerve_executive.executive.joints.lag import DELAYS, WORTH_TELLING, LagEstimator
from swerve_executive.executive.joints.power import PowerMonitor
from swerve_executive.executive.joints.stage import Joints
from swerve_executive.executive.joints.stuck import StuckCheck, StuckJoints, WheelReading
from swerve_executive.model.config import Config
from swerve_executive.model.values import JointSample
from swerve_executive.motion.geometry import Geometry
from swerve_executive.motion.profiles import clamp
from swerve_executive.motion.setpoint import Setpoint

TOLERANCES_TO_HALT = 3.0
"""The robot slows when a module is one `steering_tolerance` behind, and halts when it is this many behind."""
RECOVERY_TIME = 0.5
"""The time (s) in which the speed scale may rise from 0 to 1."""

JointHistory = list[Joints]


@dataclass
class TrackingMonitor:
    """The recent plan and commands, and what the joint states have shown about them."""

    headings: tuple[float, ...] = ()
    """The measured headings (rad), unwrapped to lie nearest to the planned ones."""
    sample: JointSample | None = None
    planned: JointHistory = field(default_factory=list)
    sent: JointHistory = field(default_factory=list)
    """The plan and the commands of the last ticks. They differ where the commands lead the plan."""
    age: int = 0
    """Ticks since the last sample."""
    speed_scale: float = 1.0
    """The share of its goal that the robot may drive at."""
    late_module: int = -1
    """The module whose steering is furthest behind, or -1 if none is beyond its tolerance."""
    stuck: StuckJoints = field(default_factory=dict)
    jammed: bool = False
    """Whether a steering joint is stuck."""
    lag: LagEstimator = field(default_factory=LagEstimator)
    drag: DragModel = field(default_factory=DragModel)
    dragging: bool = False
    """Whether the robot is slowed because late wheels drag."""
    coasting: bool = False
    """Whether late wheels still roll, though the plan stands."""
    power: PowerMonitor = field(default_factory=PowerMonitor)

    def restarted(self, setpoint: Setpoint) -> TrackingMonitor:
        """Return a monitor for joints that are at this setpoint. What is known of their lag stays."""
        here = Joints(setpoint.headings, setpoint.wheel_speeds)
        self.lag.restart(setpoint)
        return TrackingMonitor(setpoint.headings, None, [here], [here], 1, lag=self.lag)

    def remember(self, setpoint: Setpoint, planned: Joints, sent: Joints) -> None:
        self.planned.append(planned)
        self.sent.append(sent)
        self.age += 1
        while len(self.sent) > self.lag.history_ticks:
            del self.planned[0], self.sent[0]
        self.lag.advance(setpoint)

    def measure(self, sample: JointSample, now: float, config: Config, geometry: Geometry) -> str:
        """Take a sample in. Returns what is wrong if a joint has been stuck for too long, or else ""."""
        stale = now - sample.stamp if now > sample.stamp else 0.0
        if self.sample and not self.lag.has_fine_encoders:
            self.lag.note_encoder_steps(self.sample.steering_positions, sample.steering_positions)
        follows = self.speed_scale == 1.0 and self._follows(sample, config, geometry)
        trouble = "" if follows else self._compare(sample, stale, config, geometry)
        self.lag.measure(config, sample, self.headings, self.sent, round(stale * config.rate) if stale else 0)
        return trouble

    def _compare(self, sample: JointSample, stale: float, config: Config, geometry: Geometry) -> str:
        """Find the joints that are behind, and set the speed for them. The sample is `stale` seconds old."""
        rules, elapsed = config.tracking, min(self.age / config.rate, config.joint_state_timeout)
        delay = max(rules.delay, self.lag.common_delay)
        recent = self.planned[-round((delay + stale) * config.rate) - 1 :]
        rows = zip(config.modules, sample.steering_positions, recent[-1].headings)
        headings = tuple([c + math.remainder(m.heading(p) - c, math.tau) if m.steers else c for m, p, c in rows])
        speeds = self._speeds(config, sample, headings)
        check = StuckCheck(config, recent, self.sent[-len(recent) :], elapsed, self.stuck)
        (steering, worst, self.late_module), wheels = check.steering(headings), check.wheels(speeds)
        span = round((max(delay, DELAYS[-1]) + stale) * config.rate) + 1
        power = self.power.update(config, speeds, self.sent[-span:] + self.planned[-span:], elapsed, bool(wheels))
        self.speed_scale = min(
            _speed_scale_at(worst / rules.steering_tolerance), self.speed_scale + elapsed / RECOVERY_TIME
        )
        pairs = zip(speeds, recent[-1].wheel_speeds)
        wheel_speeds = tuple(
            [
                measured_speeds[0] if measured_speeds and not uncertainty else planned
                for (measured_speeds, uncertainty), planned in pairs
            ]
        )
        self._slow_for_drag(config, geometry, wheel_speeds)
        self.headings, self.sample, self.stuck, self.age = headings, sample, check.stuck, 0
        self.jammed = bool(steering)
        return power or steering or wheels

    def _follows(self, sample: JointSample, config: Config, geometry: Geometry) -> bool:
        """Whether every joint is within its tolerance of the plan. This is the usual case, and is quick to check."""
        if not sample.wheel_velocities or self.lag.excess > WORTH_TELLING:
            return False
        steering_tolerance, wheel_tolerance = config.tracking.steering_tolerance, config.tracking.wheel_tolerance
        positions, velocities, headings = sample.steering_positions, sample.wheel_velocities, []
        planned_headings, planned_speeds = self.planned[-1]
        for index, zero, sign, radius in geometry.indexed_joint_maps:
            headings.append(heading := zero + sign * positions[index] if sign else planned_headings[index])
            if abs(heading - planned_headings[index]) > steering_tolerance:
                return False
            if radius and abs(radius * velocities[index] - planned_speeds[index]) > wheel_tolerance:
                return False
        self.headings, self.sample, self.stuck, self.age, self.late_module = tuple(headings), sample, {}, 0, -1
        self.jammed, self.dragging, self.coasting = False, False, False
        self.power.follows(planned_speeds)
        return True

    def _speeds(self, config: Config, sample: JointSample, headings: Sequence[float]) -> list[WheelReading]:
        last, speeds = self.sample, []
        seconds = sample.stamp - last.stamp if last else 0.0
        for i, module in enumerate(config.modules):
            turning = (headings[i] - self.headings[i]) * module.steering_sign / seconds if seconds > 0.0 else 0.0
            rates = [sample.wheel_velocities[i]] if sample.wheel_velocities else []
            if last and last.wheel_positions and sample.wheel_positions and seconds > 0.0:
                rates.append((sample.wheel_positions[i] - last.wheel_positions[i]) / seconds)
            uncertainty = abs(module.tread_speed(0.0, module.steering.max_rate)) if turning else 0.0
            speeds.append(
                WheelReading([module.tread_speed(rate, turning) for rate in rates if module.driven], uncertainty)
            )
        return speeds

    def _slow_for_drag(self, config: Config, geometry: Geometry, wheel_speeds: tuple[float, ...]) -> None:
        self.dragging = self.coasting = False
        if self.lag.excess <= WORTH_TELLING:
            self.drag.wheel_speeds = ()
            return
        plan, rules = self.planned[-1], config.tracking
        self.coasting = not any(plan.wheel_speeds) and max(map(abs, wheel_speeds)) > rules.wheel_tolerance
        shared_with_steering = self.lag.estimate.steering if self.lag.common_delay else 0.0
        wheel_lag = max(self.lag.excess + rules.delay - shared_with_steering, 0.0)
        allowed = _speed_scale_at(self.drag.excess(geometry, plan, wheel_lag, self.age))
        if allowed < self.speed_scale:
            self.speed_scale, self.dragging = allowed, True


def _speed_scale_at(tolerances: float) -> float:
    return clamp((TOLERANCES_TO_HALT - tolerances) / (TOLERANCES_TO_HALT - 1.0), 0.0, 1.0)
