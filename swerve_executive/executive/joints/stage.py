"""Turns the plan into joint commands.

It applies each joint's sign, zero and gearing, corrects for uneven ground, and leads a joint by its configured lag.
"""

from __future__ import annotations

import dataclasses
import math
from typing import Any, NamedTuple

from swerve_executive.model.config import Config
from swerve_executive.model.suspension_ground import NO_STANCE, Stance, treads_on
from swerve_executive.model.values import JointSample
from swerve_executive.motion.geometry import Geometry, ModuleModel, lag_response
from swerve_executive.motion.profiles import clamp
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.state import Motion

Values = tuple[float, ...]
_CAUGHT_UP = 1e-5  # rad
_CATCH_UP_SCRUB = 0.003  # m/s by which a wheel may be dragged while its steering catches up with the plan


class Joints(NamedTuple):
    """A heading (rad, base frame) and a tread speed (m/s) for each module."""

    headings: tuple[float, ...]
    wheel_speeds: tuple[float, ...]


class JointStage:
    """Makes the commands from a first-order model of each joint, which also stands in for one that reports nothing."""

    def __init__(self, config: Config, setpoint: Setpoint) -> None:
        self.restart(setpoint)
        self.configure(config)

    def configure(self, config: Config) -> None:
        self._modules, self._rate = config.modules, config.rate
        geometry = Geometry(config)
        self._suspended, self._radius, self._axes = bool(config.suspensions), geometry.radius, geometry.modules
        self._max_speeds = [m.wheel.max_speed if m.driven else math.inf for m in config.modules]
        quickest = max(m.wheel.max_acceleration for m in config.modules if m.driven)
        self._accelerations = [m.wheel.max_acceleration if m.driven else quickest for m in config.modules]
        self._wheel_responses = [lag_response(m.wheel.lag * config.rate) if m.driven else 1.0 for m in config.modules]
        self._readings = geometry.joint_maps
        self._indexed_readings = geometry.indexed_joint_maps
        self._catch_ups = [_CATCH_UP_SCRUB / (abs(m.wheel_offset) * config.rate + 1e-12) for m in config.modules]
        self._is_geared = any(m.wheel.coupling_ratio for m in config.modules)
        self._leads = any(m.steering.lag or m.wheel.lag for m in config.modules)
        self._all_report = all(
            m.steers and m.driven and m.steering.feedback and m.wheel.feedback for m in self._modules
        )
        self._none_report = not any(
            (m.steers and m.steering.feedback) or (m.driven and m.wheel.feedback) for m in self._modules
        )

    def restart(self, setpoint: Setpoint) -> None:
        """Put the model of the joints at this setpoint."""
        self.planned = self.model = self.sent = Joints(setpoint.headings, setpoint.wheel_speeds)
        self.geared = (0.0,) * len(setpoint.wheel_speeds)

    def commands(self, motion: Motion, stance: Stance = NO_STANCE) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """The steering positions and the wheel velocities that put the joints on the plan. Called once a tick."""
        now = motion.now
        plan = self.planned = Joints(now.headings, now.wheel_speeds)
        if self._suspended:
            spin = now.twist[1] / self._radius
            plan = Joints(plan.headings, tuple(treads_on(stance, self._modules, *plan, spin)))
        if self._leads:
            self.sent, self.model, self.geared = self._led(plan, motion.before)
        else:
            self.sent = self.model = plan
            if self._is_geared:
                self.geared = self._gearing(plan.headings, motion.before.headings)
        (headings, treads), geared, steering, wheels = self.sent, self.geared, [], []
        for index, zero, sign, radius in self._indexed_readings:
            steering.append((headings[index] - zero) * sign + 0.0)
            wheels.append(treads[index] / radius + geared[index] + 0.0 if radius else 0.0)
        return tuple(steering), tuple(wheels)

    def is_held_back(self, planned: Values) -> bool:
        """Whether an end stop keeps a lagging steering joint so far behind the plan that a start would drag its wheel.

        The gap decays with the joint's lag while the wheel speeds up, so their product peaks after that lag.
        """
        return self._leads and any(
            abs(heading - modelled) * acceleration * m.steering.lag / math.e > _CATCH_UP_SCRUB
            for m, acceleration, heading, modelled in zip(
                self._modules, self._accelerations, planned, self.model.headings
            )
        )

    def completed(self, sample: JointSample | None, now: float) -> JointSample | None:
        """A sample in which joints that do not exist read 0, and those that report nothing read as the model does."""
        if self._all_report:
            return sample
        if self._none_report:
            sample = JointSample(now, (), None, (), getattr(sample, "suspension_positions", None))
        elif not isinstance(sample, JointSample):
            return sample
        modules, rows = self._modules, list(zip(self._modules, *self.model))
        steering = [
            None if m.steers and m.steering.feedback else (heading - m.steering_zero) * m.steering_sign * m.steers
            for m, heading, _ in rows
        ]
        speeds = [
            None if m.driven and m.wheel.feedback else tread / m.tread_speed(1.0, 0.0) * m.driven
            for m, _, tread in rows
        ]
        modelled = any(m.driven and not m.wheel.feedback for m in modules)
        return dataclasses.replace(
            sample,
            steering_positions=_filled(sample.steering_positions, steering),
            wheel_positions=None if modelled else _filled(sample.wheel_positions, speeds),
            wheel_velocities=_filled(sample.wheel_velocities, speeds),
        )

    def _led(self, plan: Joints, before: Setpoint) -> tuple[Joints, Joints, Values]:
        """Return what to send, where that takes the model, and the gearing for the model's steering.

        The commands keep the end stops and the wheels' top speed.
        """
        steering = map(_lead_steering, self._axes, self._catch_ups, plan.headings, before.headings, self.model.headings)
        headings, reached_headings = zip(*steering)
        gearing = self._gearing(reached_headings, self.model.headings)
        wheel_speeds, reached_speeds = zip(*self._led_wheels(plan, before, gearing))
        return Joints(headings, wheel_speeds), Joints(reached_headings, reached_speeds), gearing

    def _led_wheels(self, plan: Joints, before: Setpoint, gearing: Values) -> list[tuple[float, float]]:
        """Where the top speed holds one wheel back, all are held back alike, so that none is dragged."""
        rows = zip(self._modules, plan.headings, before.headings)
        offset_speeds = [module.wheel_offset * (now - previous) * self._rate for module, now, previous in rows]
        # A wheel joint keeps its speed when the gearing changes, so the change first shows at the tread.
        gears = zip(self._readings, self.model.wheel_speeds, gearing, self.geared)
        present = [tread - radius * (needed - previous) for (_, _, radius), tread, needed, previous in gears]
        joints = list(zip(self._max_speeds, self._wheel_responses, plan.wheel_speeds, offset_speeds, present))
        share = 1.0
        for max_speed, response, tread, offset_speed, previous in joints:
            if response < 1.0 and abs(travel := tread + offset_speed) > 1e-9:
                reachable = previous + response * (math.copysign(max_speed, travel) - previous)
                share = clamp((reachable + offset_speed) / travel, 0.0, share)
        return [
            _lead(tread - (1 - share) * (tread + offset_speed), previous, response, -max_speed, max_speed)
            for max_speed, response, tread, offset_speed, previous in joints
        ]

    def _gearing(self, headings: Values, before: Values) -> Values:
        """The rad/s that make up for each wheel's gearing, in a tick that steers from `before` to `headings`."""
        if not self._is_geared:
            return (0.0,) * len(headings)
        rows = zip(self._modules, headings, before)
        return tuple([m.wheel.coupling_ratio * ((now - then) * m.steering_sign * self._rate) for m, now, then in rows])


def _lead_steering(axis: ModuleModel, catch_up: float, plan: float, last: float, joint: float) -> tuple[float, float]:
    """`_lead`, for steering. A joint that an end stop held back gains at most `catch_up` (rad) in a tick."""
    behind = last - joint - clamp(last - joint, -catch_up, catch_up)
    command, reached = _lead(plan - behind, joint, axis.steering_response, axis.min_heading, axis.max_heading)
    return command, plan if abs(plan - reached) <= _CAUGHT_UP else reached


def _lead(plan: float, joint: float, response: float, low: float, high: float) -> tuple[float, float]:
    """The command that takes a first-order joint to the plan in one tick, within bounds; and where it gets."""
    if response == 1.0 or abs(plan - joint) < 1e-12:
        return plan, plan
    wanted = joint + (plan - joint) / response
    command = clamp(wanted, min(low, plan), max(high, plan))
    return command, plan if command == wanted else joint + response * (command - joint)


def _filled(readings: Any, known: list[float | None]) -> Any:
    """The readings, but for the values that are known. What is no list of the right length is left to the checks."""
    if None not in known:
        return tuple(known)
    try:
        return tuple(reading if value is None else value for reading, value in zip(readings, known, strict=True))
    except (TypeError, ValueError):
        return readings
