"""Whether the real joints follow the plan: how far they lag, and how fast the robot may go for that."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from swerve_executive.executive.joints.drag import Drag
from swerve_executive.executive.joints.lag import DELAYS, WORTH_TELLING, LagFit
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
LAG_INTERVAL = 0.04
"""s between the two readings of a step that the lag is measured from."""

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
    steering_lag: LagFit = field(default_factory=LagFit)
    wheel_lag: LagFit = field(default_factory=LagFit)
    mark: Joints | None = None
    mark_age: int = 0
    """Where the joints were, and how many ticks ago, when the lag was last measured."""
    wheels_read: bool = False
    """Whether the wheels' speeds could be told then."""
    advice: tuple[str, ...] = ()
    late: float = 0.0
    """s by which the wheels are measured to trail the plan, beyond `tracking.delay`."""
    drag: Drag = field(default_factory=Drag)
    dragging: bool = False
    """Whether the pace is held back because late wheels drag."""
    coasting: bool = False
    """Whether late wheels still roll, though the plan stands."""
    power: PowerMonitor = field(default_factory=PowerMonitor)

    def restarted(self, setpoint: Setpoint) -> Tracking:
        """For joints that are here. What is known of their lag stays."""
        here = Joints(setpoint.headings, setpoint.wheel_speeds)
        fresh = Tracking(setpoint.headings, None, [here], [here], 1, advice=self.advice, late=self.late)
        fresh.steering_lag, fresh.wheel_lag = self.steering_lag, self.wheel_lag
        return fresh

    def remember(self, setpoint: Setpoint, sent: Joints, config: Config) -> None:
        self.planned.append(Joints(setpoint.headings, setpoint.wheel_speeds))
        self.sent.append(sent)
        self.age, self.mark_age = self.age + 1, self.mark_age + 1
        kept = round((max(config.tracking.delay, DELAYS[-1]) + config.joint_state_timeout) * config.rate) + 2
        del self.planned[:-kept], self.sent[:-kept]

    def measure(self, sample: JointSample, now: float, config: Config, geometry: Geometry) -> str:
        """Take a sample in. Returns what is wrong if a joint has been stuck for too long, or else ""."""
        if self.pace == 1.0 and self._follows(sample, config, geometry):
            return ""
        rules, elapsed = config.tracking, min(self.age / config.rate, config.joint_state_timeout)
        stale = max(now - sample.stamp, 0.0)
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
        wheels_read = not any(doubt for _, doubt in speeds)
        self._measure_lag(config, Joints(headings, treads), round(stale * config.rate), wheels_read)
        self._pace_for_drag(config, geometry, treads)
        self.headings, self.sample, self.stuck, self.age = headings, sample, check.stuck, 0
        self.jammed = bool(steering)
        return power or steering or wheels

    def reconfigured(self, old: Config, new: Config) -> None:
        """A lag that has been set anew is measured anew."""
        before, after = ([(m.steering.lag, m.wheel.lag) for m in config.modules] for config in (old, new))
        if before != after:
            self.steering_lag, self.wheel_lag = LagFit(), LagFit()
        self._advise(new)

    def _advise(self, config: Config) -> None:
        self.advice = self.steering_lag.advice("steering", config) + self.wheel_lag.advice("wheel", config)
        self.late = max(sum(self.wheel_lag.best()) - self.wheel_lag.told - config.tracking.delay, 0.0)

    def _follows(self, sample: JointSample, config: Config, geometry: Geometry) -> bool:
        """The usual case, taken quickly: every joint is within its tolerance of the plan."""
        if not sample.wheel_velocities or self.late > WORTH_TELLING:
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
        self.jammed, self.dragging, self.coasting, self.mark = False, False, False, None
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
        if self.late <= WORTH_TELLING:
            self.drag.treads = ()
            return
        plan, rules = self.planned[-1], config.tracking
        self.coasting = not any(plan.treads) and max(map(abs, treads)) > rules.wheel_tolerance
        if (allowed := _pace_at(self.drag.excess(geometry, plan, self.late + rules.delay, self.age))) < self.pace:
            self.pace, self.dragging = allowed, True

    def _measure_lag(self, config: Config, here: Joints, stale: int, wheels_read: bool) -> None:
        """From the steering joint and the wheel that moved the most, so never from one that is stuck.

        Its command must have moved too, or all that it shows is noise. The joints were `here` `stale` ticks ago.
        """
        mark, ticks = self.mark, self.mark_age - stale
        if mark and ticks < LAG_INTERVAL * config.rate:
            return
        self.mark, self.mark_age = here, stale
        if mark is None or stale >= len(self.sent):
            return
        tolerances = config.tracking.steering_tolerance, config.tracking.wheel_tolerance
        both_read, self.wheels_read = wheels_read and self.wheels_read, wheels_read
        for part, fit in enumerate((self.steering_lag, self.wheel_lag)[: 1 + both_read]):
            moved, i = max((abs(b - a), i) for i, (a, b) in enumerate(zip(mark[part], here[part])))
            commands = [sent[part][i] for sent in self.sent[: len(self.sent) - stale]]
            if tolerances[part] / 10 < min(moved, max(commands) - min(commands)) and moved < math.pi:
                fit.told = (config.modules[i].steering.lag, config.modules[i].wheel.lag)[part]
                fit.add(mark[part][i], here[part][i], commands, ticks, config.rate)
        self._advise(config)


def _pace_at(tolerances: float) -> float:
    return clamp((LAG_FOR_HALT - tolerances) / (LAG_FOR_HALT - 1.0), 0.0, 1.0)
