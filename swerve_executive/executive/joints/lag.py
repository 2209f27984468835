"""The one estimate of how the joints lag. The advice, the lead on a stream of twists and the path tracker all read it.

A joint y is taken to follow its command u after a dead time d, with a time constant τ: u(t − d) − y = τ·y'. For each of
a few dead times, τ is a least-squares slope. The dead time that leaves the smallest residual wins.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import mul, sub

from swerve_executive.executive.joints.stage import Joints, Values
from swerve_executive.model.config import Config
from swerve_executive.model.values import JointSample
from swerve_executive.motion.geometry import lag_response
from swerve_executive.motion.joint_lag import FIRST_GUESS, SMOOTHING_TIME, JointLag
from swerve_executive.motion.profiles import at_least, at_most, clamp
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
FORESEEN, SKIPPED = 0.01, 24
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
        trust, least = at_most(self.count / MIN_OBSERVATIONS, 1.0), config.tracking.delay
        time_constant = trust * at_least(self.time_constant - self.configured, 0.0)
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
    lead_target: float = 0.0
    lead_response: float = 1.0
    """`JointLag.lead`, the value that it settles at, and the share of the way there that it goes in a tick."""
    history_ticks: int = 1
    """The ticks for which the plan and the commands must be remembered."""
    has_fine_encoders: bool = False
    last: JointSample | None = None
    last_joints: Joints | None = None
    last_age: int = 0
    """The joint state that ended the last observation, its headings and wheel speeds, and its age in ticks."""

    def restart(self, setpoint: Setpoint) -> None:
        """The plan starts again from the measured joints. What is known of their lag stays."""
        self.modelled_speed = length(setpoint.twist)
        self.speeds, self.last, self.last_joints = [self.modelled_speed], None, None

    def advance(self, setpoint: Setpoint) -> None:
        """Take note of one tick's setpoint."""
        speeds = self.speeds
        speeds.append(abs(setpoint.speed) or length(setpoint.twist))
        while len(speeds) > self.history_ticks:
            del speeds[0]
        delayed = speeds[-1 - self.dead_ticks] if self.dead_ticks < len(speeds) else speeds[0]
        self.modelled_speed += self.response * (delayed - self.modelled_speed)
        self.lead += self.lead_response * (self.lead_target - self.lead)
        self.last_age += 1
        self.sample_age += 1

    def for_paths(self, planned: Sequence[Joints], rate: float) -> JointLag:
        """The `estimate`, with the fields that only a task reads. `planned` is the plan of the last ticks."""
        steering, wheels, _, _, _, encoder_step, doubt, _ = self.estimate
        backlog = (wheels - self.dead_ticks / rate) * self.sample_speed
        if in_transit := self.dead_ticks + self.sample_age:
            backlog += sum(self.speeds[-in_transit:]) / rate
        backlog, steering_rate = at_least(backlog, 0.0), 0.0
        if (window := min(round((SMOOTHING_TIME + steering) * rate) or 1, len(planned) - 1)) > 0:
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
            self._observe(
                config, sample, headings, sent[: max(len(sent) - age, 1)] if age else sent, self.last_age - age
            )
            self.last, self.last_age = sample, age

    def note_encoder_steps(self, earlier: Sequence[float], later: Sequence[float]) -> None:
        """Take the steering positions of two successive joint states."""
        for step in map(abs, map(sub, earlier, later)):
            if 1e-12 < step < self.estimate.encoder_step:
                self.estimate, self.has_fine_encoders = self.estimate._replace(encoder_step=step), step <= FINE_ENCODER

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
        last, start, steering, wheels = self.last, self.last_joints, self.steering, self.wheels
        if last is None:
            self._update_models(config)
        skips_steering, skips_wheels = steering.to_skip, wheels.to_skip
        steering.to_skip = skips_steering - 1 if skips_steering else 0
        wheels.to_skip = skips_wheels - 1 if skips_wheels else 0
        if steering.to_skip and wheels.to_skip:
            self.last_joints = None
            return
        seconds = sample.stamp - last.stamp if last else 0.0
        speeds, mean_speeds = ((), ()) if wheels.to_skip else _tread_speeds(config, last, sample, seconds)
        self.last_joints = end = Joints(headings, speeds)
        if start is None or (skips_steering and skips_wheels) or not 0.5 < seconds * config.rate / ticks < 2.0:
            return
        steering_learnt = not skips_steering and self._observe_steering(config, start.headings, headings, sent, ticks)
        wheels_learnt = not skips_wheels and self._observe_wheels(config, start, end, mean_speeds, sent, ticks)
        if steering_learnt or wheels_learnt:
            self._conclude(config)

    def _observe_steering(self, config: Config, start: Values, end: Values, sent: Sequence[Joints], ticks: int) -> bool:
        """Returns whether the fit has learnt anything."""
        noise, (moved, i) = config.tracking.steering_tolerance / 10, _largest_change(start, end)
        if not noise < moved < math.pi:
            return False
        commands = [each.headings[i] for each in sent]
        if is_commanded := max(commands) - min(commands) > noise:  # or else all that the joint shows is noise
            self.steering.configured = config.modules[i].steering.lag
            self.steering.add(end[i] - start[i], (start[i] + end[i]) / 2, commands, ticks, config.rate, noise)
        return is_commanded

    def _observe_wheels(
        self, config: Config, start: Joints, end: Joints, mean_speeds: Values, sent: Sequence[Joints], ticks: int
    ) -> bool:
        """Returns whether the fit has learnt anything."""
        tolerance, (moved, i) = config.tracking.wheel_tolerance, _largest_change(start.wheel_speeds, end.wheel_speeds)
        if not (noise := tolerance / 10) < moved < math.pi:
            return False
        module, before, after = config.modules[i], start.wheel_speeds[i], end.wheel_speeds[i]
        commands, mean = [each.wheel_speeds[i] for each in sent], (before + after) / 2
        if ratio := module.wheel.coupling_ratio:  # the motor also makes up for the steering
            gear = module.tread_speed(ratio * module.steering_sign * config.rate, 0.0)
            rows = zip(commands, [sent[0], *sent], sent)
            commands = [tread + gear * (now.headings[i] - earlier.headings[i]) for tread, earlier, now in rows]
        if mean_speeds and abs(mean_speeds[i] - mean) < moved + tolerance:  # or else the position wraps or is frozen
            mean = mean_speeds[i]
        if is_commanded := max(commands) - min(commands) > noise:
            self.wheels.configured = module.wheel.lag
            self.wheels.add(after - before, mean, commands, ticks, config.rate, noise)
        return is_commanded

    def _update_models(self, config: Config) -> None:
        """Work out what `advance` needs in each tick."""
        rate, longest_delay = config.rate, max(config.tracking.delay, self.common_delay, DELAYS[-1])
        self.history_ticks = round((longest_delay + config.joint_state_timeout) * rate) + 2
        self.lead_target = self.estimate.steering + 0.5 / rate - self.estimate.wheels
        self.lead_response = 1 / (1 + SMOOTHING_TIME * rate)
        self.dead_ticks = round(min(self.wheels.delay, self.estimate.wheels) * rate)
        self.response = lag_response(max(self.estimate.wheels * rate - self.dead_ticks, 0.0))

    def _conclude(self, config: Config) -> None:
        """Steering that has not moved yet is taken to be as late as the wheels."""
        fit, wheels = self.wheels, self.wheels.trail(FIRST_GUESS)
        steering = max(self.steering.trail(wheels) - 0.5 / config.rate, 0.0)  # a command is held for a whole tick
        doubt = max(self.steering.trail(FIRST_GUESS + 0.5 / config.rate) - 0.5 / config.rate - steering, 0.0)
        self.estimate = self.estimate._replace(steering=steering, wheels=wheels, steering_doubt=doubt)
        self.advice = self.steering.advice("steering", config) + fit.advice("wheel", config)
        self.common_delay = min(self.steering.settling_time(config), fit.settling_time(config))
        self.excess = fit.is_sure * max(fit.time_constant + fit.delay - fit.configured - config.tracking.delay, 0.0)
        self._update_models(config)


def _tread_speeds(
    config: Config, last: JointSample | None, sample: JointSample, seconds: float
) -> tuple[Values, Values]:
    """The wheels' speeds (m/s) in a sample, and their means since the last one, where the positions give those."""
    scales = [module.wheel_sign * module.wheel.radius for module in config.modules]
    speeds: Values = tuple(map(mul, scales, sample.wheel_velocities or ()))
    means: Values = ()
    if last and last.wheel_positions and sample.wheel_positions and seconds > 0.0:
        turns = map(sub, sample.wheel_positions, last.wheel_positions)
        means = tuple([distance / seconds for distance in map(mul, scales, turns)])
    return speeds if any(speeds) else means or speeds, means


def _largest_change(start: Values, end: Values) -> tuple[float, int]:
    """The largest change of any joint, and that joint's index."""
    return max(zip(map(abs, map(sub, end, start)), itertools.count()), default=(0.0, 0))
