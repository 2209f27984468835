"""The one estimate of how the joints lag. The advice, the lead on a stream of twists and the path tracker all read it.

A joint y is taken to follow its command u after a dead time d, with a time constant τ: u(t − d) − y = τ·y'. For each of
a few dead times, τ is a least-squares slope. The dead time that leaves the smallest residual wins.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import sub

from swerve_executive.executive.joints.stage import Joints
from swerve_executive.model.config import Config
from swerve_executive.model.values import JointSample
from swerve_executive.motion.geometry import lag_response
from swerve_executive.motion.joint_lag import FIRST_GUESS, SMOOTHING_TIME, JointLag
from swerve_executive.motion.profiles import clamp
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import length

DELAYS = (0.0, 0.02, 0.04, 0.07, 0.1, 0.15, 0.2, 0.3)
"""The dead times (s) that are tried."""
INTERVAL = 0.04
"""The least time (s) between the two joint states of one observation."""
MEMORY = 0.995
"""The share of the sums that is kept at each observation, so that the fit follows a new payload."""
MIN_OBSERVATIONS = 15
"""With fewer, no advice is given and the robot is not slowed."""
WORTH_TELLING = 0.06
"""The difference (s) between the configured lag and the measured one from which there is advice."""
LONGEST_LAG = 0.5
"""A joint that trails the plan by more seconds than this is not allowed for by more."""
FORESEEN, SKIPPED = 0.01, 4
"""A fit that is sure, and that an observation bears out to within `FORESEEN` seconds, skips the next `SKIPPED`."""
FINE_ENCODER = 1e-4
"""Steering counts (rad) below this are as good as none."""


@dataclass
class LagFit:
    """The fit for all steering joints, or for all wheels."""

    count: float = 0.0
    error_squares: tuple[float, ...] = (0.0,) * len(DELAYS)
    products: tuple[float, ...] = (0.0,) * len(DELAYS)
    rate_squares: float = 0.0
    configured: float = 0.0
    """The configured lag (s) of the joint that was last observed."""
    time_constant: float = 0.0
    delay: float = 0.0
    variance: float = math.inf
    """The variance (s²) of `time_constant`."""
    to_skip: int = 0

    @property
    def is_sure(self) -> bool:
        return self.count >= MIN_OBSERVATIONS and self.variance < (WORTH_TELLING / 4) ** 2

    def add(self, change: float, mean: float, commands: Sequence[float], ticks: int, rate: float, noise: float) -> None:
        """Observe a joint whose value had this `change` and this `mean` during the last `ticks` of the `commands`."""
        commands = [*[commands[0]] * (round(DELAYS[-1] * rate) + ticks - len(commands)), *commands]
        ends = [len(commands) - round(delay * rate) for delay in DELAYS]
        errors, slope = [sum(commands[end - ticks : end]) / ticks - mean for end in ends], change * rate / ticks
        surprise = errors[DELAYS.index(self.delay)] - self.time_constant * slope
        self.to_skip = SKIPPED if self.is_sure and abs(surprise) < FORESEEN * abs(slope) else 0
        self.count, self.rate_squares = MEMORY * self.count + 1, MEMORY * self.rate_squares + slope * slope
        self.error_squares = tuple([MEMORY * old + error * error for old, error in zip(self.error_squares, errors)])
        self.products = tuple([MEMORY * old + error * slope for old, error in zip(self.products, errors)])
        residual, self.delay, product = min(
            [
                (square - product**2 / self.rate_squares if product > 0.0 else square, delay, product)
                for square, delay, product in zip(self.error_squares, DELAYS, self.products)
            ]
        )
        self.time_constant = max(product, 0.0) / self.rate_squares
        self.variance = (max(residual, 0.0) + noise * noise) / self.count / self.rate_squares

    def trail(self, guess: float) -> float:
        """The seconds by which the joints trail the plan. The less sure the fit is, the nearer that is to `guess`."""
        weight = FIRST_GUESS**2 / (FIRST_GUESS**2 + self.variance)
        return clamp(guess + weight * (self.time_constant + self.delay - self.configured - guess), 0.0, LONGEST_LAG)

    def cautious_response(self, config: Config) -> tuple[float, float]:
        """The dead time and the time constant (s) that a stop must allow for, beyond the configured lag.

        Until there are enough observations, the joints count as `LONGEST_LAG` late. The two times add up to at least
        `tracking.delay`. Joints that settle within that time get a dead time alone, whose effect is quicker to predict.
        """
        trust, least = min(self.count / MIN_OBSERVATIONS, 1.0), config.tracking.delay
        time_constant = trust * max(self.time_constant - self.configured, 0.0)
        dead_time = trust * self.delay + (1.0 - trust) * LONGEST_LAG
        if dead_time + 2 * time_constant <= least:
            return least, 0.0
        return max(dead_time, least - time_constant), time_constant

    def settling_time(self, config: Config) -> float:
        """The seconds that these joints take to reach a command, or 0 unless that is surely over `tracking.delay`."""
        uncompensated = max(self.time_constant - self.configured, 0.0)
        is_late = self.is_sure and self.delay + uncompensated > config.tracking.delay
        return min(self.delay + 2 * uncompensated, LONGEST_LAG) if is_late else 0.0

    def advice(self, group: str, config: Config) -> tuple[str, ...]:
        """What to set. `group` is `steering` or `wheel`."""
        lag, delay, found = self.time_constant, self.delay, []
        if self.is_sure and delay == DELAYS[-1]:  # the fit would take any further dead time for lag
            late = delay + max(lag - self.configured, 0.0)
            advice = f"the {group} joints answer about {late:.2f} s late: set tracking.delay to {late + 0.1:.2f}"
            return (advice,) if late > config.tracking.delay else ()
        if self.is_sure and abs(lag - self.configured) > max(WORTH_TELLING, self.configured / 3):
            found.append(f"the {group} joints lag by about {lag:.2f} s: set {group}.lag to {min(lag, 2.0):.2f}")
        if self.is_sure and delay > config.tracking.delay:
            found.append(f"the {group} joints answer {delay:.2f} s late: set tracking.delay to {delay + 0.1:.2f}")
        return tuple(found)


@dataclass
class LagEstimator:
    """Fits the steering's lag and the wheels' to the joint states, and works out what follows from them."""

    steering: LagFit = field(default_factory=LagFit)
    wheels: LagFit = field(default_factory=LagFit)
    estimate: JointLag = JointLag()
    """What changes only with the fits. `for_paths` adds what changes in each tick."""
    advice: tuple[str, ...] = ()
    excess: float = 0.0
    """The seconds by which the wheels surely trail the plan, beyond `tracking.delay`."""
    common_delay: float = 0.0
    """The seconds by which both the steering and the wheels surely trail the plan, as behind a slow bus.

    It replaces a shorter `tracking.delay`, because joints that are all late alike drag no tyre.
    """
    speeds: list[float] = field(default_factory=list)
    """The planned speeds (m/s) of the last ticks."""
    modelled_speed: float = 0.0
    """The planned speed, as wheels with the estimated lag would have it."""
    sample_speed: float = 0.0
    sample_age: int = 0
    """`modelled_speed` at the last joint state, and that joint state's age in ticks."""
    dead_ticks: int = 0
    response: float = 1.0
    """That model of the wheels: its dead time, and the share of its error that it removes in a tick."""
    lead: float = 0.0
    """`JointLag.lead`."""
    last: JointSample | None = None
    last_joints: Joints | None = None
    last_age: int = 0
    """The joint state that ended the last observation, its headings and wheel speeds, and its age in ticks."""

    def restart(self, setpoint: Setpoint) -> None:
        """The plan starts again from the measured joints. What is known of their lag stays."""
        self.modelled_speed = length(setpoint.twist)
        self.speeds, self.last, self.last_joints = [self.modelled_speed], None, None

    def advance(self, setpoint: Setpoint, kept: int, rate: float) -> None:
        """Take note of one tick's setpoint. The speeds of `kept` ticks are remembered."""
        estimate, speeds = self.estimate, self.speeds
        speeds.append(length(setpoint.twist))
        del speeds[:-kept]
        delayed = speeds[-1 - self.dead_ticks] if self.dead_ticks < len(speeds) else speeds[0]
        self.modelled_speed += self.response * (delayed - self.modelled_speed)
        self.lead += (estimate.steering + 0.5 / rate - estimate.wheels - self.lead) / (1 + SMOOTHING_TIME * rate)
        self.last_age += 1
        self.sample_age += 1

    def for_paths(self, planned: Sequence[Joints], rate: float) -> JointLag:
        """The `estimate`, with the fields that only a task reads. `planned` is the plan of the last ticks."""
        steering, wheels, _, _, _, encoder_step, doubt, _ = self.estimate
        in_transit = sum(self.speeds[max(len(self.speeds) - self.dead_ticks - self.sample_age, 0) :]) / rate
        backlog = max(in_transit + (wheels - self.dead_ticks / rate) * self.sample_speed, 0.0)
        steering_rate = 0.0
        if window := min(max(round((SMOOTHING_TIME + steering) * rate), 1), max(len(planned) - 1, 0)):
            steering_rate = max(map(abs, map(sub, planned[-1].headings, planned[-1 - window].headings))) * rate / window
        backlog_doubt = 0.0
        if self.wheels.count < MIN_OBSERVATIONS:  # an early fit may be far off, but no more is owed than was commanded
            commanded = sum(self.speeds) / rate
            backlog = min(backlog, commanded)
            backlog_doubt = 0.0 if self.wheels.count else commanded - backlog
        return JointLag(steering, wheels, self.lead, backlog, steering_rate, encoder_step, doubt, backlog_doubt)

    def measure(
        self, config: Config, sample: JointSample, headings: tuple[float, ...], sent: Sequence[Joints], age: int
    ) -> None:
        """Take a joint state that is `age` ticks old, with its unwrapped `headings`. `sent` are the last commands."""
        self.sample_speed, self.sample_age = self.modelled_speed, age
        if self.last is None or self.last_age - age >= INTERVAL * config.rate:
            self._observe(config, sample, headings, sent[: max(len(sent) - age, 1)], self.last_age - age)
            self.last, self.last_age = sample, age

    def note_encoder_steps(self, earlier: Sequence[float], later: Sequence[float]) -> None:
        """Take the steering positions of two successive joint states."""
        if self.estimate.encoder_step > FINE_ENCODER:
            for step in map(abs, map(sub, earlier, later)):
                if 1e-12 < step < self.estimate.encoder_step:
                    self.estimate = self.estimate._replace(encoder_step=step)

    def reconfigure(self, old: Config, new: Config) -> None:
        """A lag that has been set anew is measured anew."""
        before, after = ([(m.steering.lag, m.wheel.lag) for m in config.modules] for config in (old, new))
        if before != after:
            self.steering, self.wheels = LagFit(), LagFit()
        self._conclude(new)

    def _observe(
        self, config: Config, sample: JointSample, headings: tuple[float, ...], sent: Sequence[Joints], ticks: int
    ) -> None:
        """Observe the steering joint and the wheel that have moved the most, and so never one that is stuck."""
        modules, last, start, fits = config.modules, self.last, self.last_joints, (self.steering, self.wheels)
        if last is None:
            self._model_wheels(config.rate)
        skips = [fit.to_skip for fit in fits]
        for fit in fits:
            fit.to_skip -= fit.to_skip > 0
        if min(skips) > 1:
            self.last_joints = None
            return
        seconds = sample.stamp - last.stamp if last else 0.0
        mean_speeds: tuple[float, ...] = ()
        if last and last.wheel_positions and sample.wheel_positions and seconds > 0.0:
            turns = zip(modules, last.wheel_positions, sample.wheel_positions)
            mean_speeds = tuple([module.tread_speed(b - a, 0.0) / seconds for module, a, b in turns])
        speeds = tuple([module.tread_speed(rate, 0.0) for module, rate in zip(modules, sample.wheel_velocities or ())])
        self.last_joints = end = Joints(headings, speeds if any(speeds) else mean_speeds or speeds)
        if start is None or all(skips) or start == end or not 0.5 < seconds * config.rate / ticks < 2.0:
            return
        tolerances = config.tracking.steering_tolerance, config.tracking.wheel_tolerance
        for part, (fit, tolerance) in enumerate(zip(fits, tolerances)):
            if skips[part]:
                continue
            moved, i = max([(abs(b - a), i) for i, (a, b) in enumerate(zip(start[part], end[part]))], default=(0.0, 0))
            if not (noise := tolerance / 10) < moved < math.pi:
                continue
            commands, (a, b) = [each[part][i] for each in sent], (start[part][i], end[part][i])
            if part and (ratio := modules[i].wheel.coupling_ratio):  # the motor also makes up for the steering
                gear = modules[i].tread_speed(ratio * modules[i].steering_sign * config.rate, 0.0)
                rows = zip(commands, [sent[0], *sent], sent)
                commands = [tread + gear * (now.headings[i] - before.headings[i]) for tread, before, now in rows]
            mean = (a + b) / 2
            if part and mean_speeds and abs(mean_speeds[i] - mean) < moved + tolerance:  # or else it wraps or is frozen
                mean = mean_speeds[i]
            if max(commands) - min(commands) > noise:  # or else all that the joint shows is noise
                fit.configured = modules[i].wheel.lag if part else modules[i].steering.lag
                fit.add(b - a, mean, commands, ticks, config.rate, noise)
        self._conclude(config)

    def _model_wheels(self, rate: float) -> None:
        self.dead_ticks = round(min(self.wheels.delay, self.estimate.wheels) * rate)
        self.response = lag_response(max(self.estimate.wheels * rate - self.dead_ticks, 0.0))

    def _conclude(self, config: Config) -> None:
        """Steering that has not moved yet is taken to be as late as the wheels."""
        fit, wheels = self.wheels, self.wheels.trail(FIRST_GUESS)
        steering = max(self.steering.trail(wheels) - 0.5 / config.rate, 0.0)  # a command is held for a whole tick
        doubt = max(self.steering.trail(FIRST_GUESS + 0.5 / config.rate) - 0.5 / config.rate - steering, 0.0)
        self.estimate = self.estimate._replace(steering=steering, wheels=wheels, steering_doubt=doubt)
        self._model_wheels(config.rate)
        self.advice = self.steering.advice("steering", config) + fit.advice("wheel", config)
        self.common_delay = min(self.steering.settling_time(config), fit.settling_time(config))
        self.excess = fit.is_sure * max(fit.time_constant + fit.delay - fit.configured - config.tracking.delay, 0.0)
