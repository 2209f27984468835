"""A joint sample, made into the step and the velocity of the body at each wheel's point of contact."""

from __future__ import annotations

import cmath
import math
from typing import NamedTuple

from swerve_executive.model.config import Config
from swerve_executive.model.kinematics.joints import heading_map
from swerve_executive.model.odometry.state import OdometerState, Readings
from swerve_executive.model.odometry.wheel import TOO_FAST, Interval, Wheel
from swerve_executive.model.robot import Module

SCALE_ERROR = 0.1  # the share of the distance by which a wheel's position and velocity may differ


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
    """Reads every module's joints. This is the inner loop of a tick, so the healthy case is written out in it."""

    def __init__(self, config: Config) -> None:
        self._modules = [(Wheel(m, config.odometry), *heading_map(m), _roll_per_swing(m)) for m in config.modules]
        self._absent = (None,) * len(config.modules)
        self._slack = config.odometry.slip_distance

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
            state.wheels = tuple((angle, None, 0.0, 0.0, 0.0, 0.0, 0.0) for angle in steering)
        moved = self._note_what_works(state, positions, velocities)
        if positions and not state.velocities_work:
            velocities = None
        steps: list[complex] = []
        directions, speeds, guessed, memories = [], [], [], []
        trusted, fade, slack, swept = velocities is not None, 1 / (1 + dt), self._slack, 0.0
        for (wheel, zero, sign, roll_per_swing), angle, position, velocity, memory in zip(
            self._modules, steering, positions or self._absent, velocities or self._absent, state.wheels
        ):
            last_angle, last_position, last_velocity, credit, pace, lead, rolled = memory
            trouble = ""
            if velocity is None:
                expected = pace * dt
            else:
                velocity *= wheel.scale
                if abs(velocity) > wheel.top_speed:
                    velocity, trouble = pace, TOO_FAST
                expected = (velocity + last_velocity) * dt / 2

            if position is None or last_position is None:
                step = expected
                credit = 0.0 if last_position is None else credit + step
            elif position == last_position:
                interval = Interval(dt, longest, state.positions_work, moved)
                step, stuck = wheel.standing(position, velocity, expected, credit, interval)
                credit, trouble = credit + step, stuck or trouble
            else:
                step, credit = (position - last_position) * wheel.scale - credit, 0.0
                if abs(step - expected) > slack:
                    speed = max(abs(velocity or 0.0), abs(pace), rolled)
                    interval = Interval(dt, longest, state.positions_work, moved)
                    step, jump = wheel.surprising(step, expected, speed, velocity is not None, not pace, interval)
                    trouble = jump or trouble
            if trouble:
                state.notify(trouble.format(wheel.name), wheel.name)
                guessed.append(len(steps))

            swing = angle - last_angle
            if abs(swing) > math.pi:
                swing = math.remainder(swing, math.tau)
            heading, roll = zero + sign * angle, roll_per_swing * swing
            direction = cmath.rect(1.0, heading - sign * swing / 2)
            directions.append(direction)
            steps.append(direction * (step + roll))
            pace, rolled = step / longest, rolled * fade + abs(step)
            swept += abs(pace * swing)
            if velocity is None:
                velocity = pace
            else:
                speeds.append(cmath.rect(velocity + roll / longest, heading))
                lead = lead * fade + step - expected
                if abs(lead) > slack and wheel.overdue(max(abs(lead) - SCALE_ERROR * rolled, 0.0), velocity):
                    trusted = False
            if position is None:
                position = last_position
            memories.append((angle, position, velocity, credit, pace, lead, rolled))

        state.wheels = tuple(memories)
        if velocities and positions and not (trusted and state.positions_work):
            self._explain_source(state)
        return Steps(directions, steps, speeds if trusted else None, guessed, swept / len(steps))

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
        elif any(module[0].overdue(memory[3], memory[2]) for module, memory in zip(self._modules, state.wheels)):
            state.notify("wheel positions never change, so velocities are used; set odometry.source to velocity")


def _roll_per_swing(module: Module) -> float:
    """Metres to add to a wheel's step for each radian of its steering joint: its offset and its gearing."""
    return module.wheel_offset * module.steering_sign + module.tread_speed(0.0, 1.0) if module.steers else 0.0
