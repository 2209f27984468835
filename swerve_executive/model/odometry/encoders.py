"""Converts a joint sample into the body's displacement and velocity at each wheel's point of contact."""

from __future__ import annotations

import cmath
import math
from typing import NamedTuple

from swerve_executive.model.config import Config
from swerve_executive.model.kinematics.joints import heading_map
from swerve_executive.model.odometry.state import OdometerState, Readings
from swerve_executive.model.odometry.wheel import FIRST_MEMORY, Interval, Wheel
from swerve_executive.model.settings.robot import Module


class Steps(NamedTuple):
    """What the modules say of the motion between two samples."""

    directions: list[complex]
    """The unit vector that each rolled along."""
    vectors: list[complex]
    """Each one's step, m."""
    velocities: list[complex] | None
    """Each one's velocity at the end, m/s; None unless the velocities can be trusted."""
    guessed: list[int]
    """The indices of those whose steps are guesses."""
    swept: float
    """The mean of each one's speed times the angle that it steered, m/s × rad."""


class Encoders:
    """Reads every module's joints."""

    def __init__(self, config: Config) -> None:
        self._modules = [(Wheel(m, config.odometry), *heading_map(m), _roll_per_swing(m)) for m in config.modules]
        self._absent = (None,) * len(config.modules)
        self._free = [index for index, module in enumerate(config.modules) if module.steers and not module.driven]

    def read(
        self,
        state: OdometerState,
        steering: Readings,
        positions: Readings | None,
        velocities: Readings | None,
        dt: float,
        longest: float,
    ) -> Steps:
        """The motion since the last sample, which was `dt`, or at most `longest`, seconds ago."""
        if not state.wheels:
            state.steering, state.wheels = steering, (FIRST_MEMORY,) * len(steering)
        moved = self._note_what_works(state, positions, velocities)
        if positions and not state.velocities_work:
            velocities = None
        interval, swept, memories = Interval(dt, longest, state.positions_work, moved), 0.0, []
        steps: list[complex] = []
        directions, speeds, guessed = [], [], []
        for (wheel, zero, sign, roll_per_swing), angle, last_angle, position, velocity, memory in zip(
            self._modules, steering, state.steering, positions or self._absent, velocities or self._absent, state.wheels
        ):
            step, speed, trouble, memory = wheel.read(memory, position, velocity, interval)
            memories.append(memory)
            if trouble:
                state.notify(trouble.format(wheel.name), wheel.name)
                guessed.append(len(steps))
            swing = math.remainder(angle - last_angle, math.tau)
            heading, roll = zero + sign * angle, roll_per_swing * swing
            direction = cmath.rect(1.0, heading - sign * swing / 2)
            directions.append(direction)
            steps.append(direction * (step + roll))
            swept += abs(step * swing)
            if speed is not None:
                speeds.append(cmath.rect(speed + roll / longest, heading))
        for index in self._free:  # it rolls about as far as the others
            swept += max(map(abs, steps)) * abs(math.remainder(steering[index] - state.steering[index], math.tau))
        state.steering, state.wheels, trusted = steering, tuple(memories), len(speeds) == len(steps)
        if velocities and positions and not (trusted and state.positions_work):
            self._explain_source(state)
        return Steps(directions, steps, speeds if trusted else None, guessed, swept / longest / len(steps))

    def _note_what_works(self, state: OdometerState, positions: Readings | None, velocities: Readings | None) -> bool:
        """Some drivers fill a field with zeros. Returns whether any position has just changed."""
        moved = False
        if positions:
            moved = state.positions is not None and positions != tuple(state.positions)
            state.positions, state.positions_work = positions, state.positions_work or moved
        if velocities and not state.velocities_work:
            state.velocities_work = any(velocities)
        return moved

    def _explain_source(self, state: OdometerState) -> None:
        if state.positions_work:
            state.notify(
                "wheel positions and velocities disagree, and the positions are used; "
                "set odometry.source to position or velocity, whichever is right"
            )
        elif any(wheel.coasting(memory) for (wheel, *_), memory in zip(self._modules, state.wheels)):
            state.notify("wheel positions never change, so velocities are used; set odometry.source to velocity")


def _roll_per_swing(module: Module) -> float:
    """Metres to add to a wheel's step for each radian of its steering joint: its offset and its gearing."""
    return module.wheel_offset * module.steering_sign + module.tread_speed(0.0, 1.0) if module.steers else 0.0
