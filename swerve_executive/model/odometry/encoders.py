"""Converts a joint sample into the body's displacement and velocity at each wheel's point of contact."""

from __future__ import annotations

from cmath import rect
from dataclasses import dataclass
from math import remainder, tau

from swerve_executive.model.config import Config
from swerve_executive.model.kinematics.joints import heading_map
from swerve_executive.model.odometry.state import OdometerState, Readings
from swerve_executive.model.odometry.wheel import FIRST_MEMORY, Interval, Wheel
from swerve_executive.model.settings.robot import Module


@dataclass(slots=True)
class Steps:
    """What the modules say of the motion between two samples."""

    headings: list[float]
    """The heading that each rolled along, rad."""
    vectors: list[complex]
    """Each one's step, m."""
    velocities: list[complex] | None
    """Each one's velocity at the end, m/s; None unless the velocities can be trusted."""
    guessed: list[int]
    """The indices of those whose steps are guesses."""
    swept: float
    """The mean of each one's speed times the angle that it steered, m/s × rad."""

    @property
    def directions(self) -> list[complex]:
        """The unit vector that each rolled along."""
        return [rect(1.0, heading) for heading in self.headings]


class Encoders:
    """Reads every module's joints."""

    def __init__(self, config: Config) -> None:
        self._modules = [
            (index, Wheel(m, config.odometry), *heading_map(m), _roll_per_swing(m))
            for index, m in enumerate(config.modules)
        ]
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
        interval, swept = Interval(dt, longest, 1.0 / (1.0 + dt), state.positions_work, moved), 0.0
        steps: list[complex] = []
        headings, speeds, guessed, memories, last_steering = [], [], [], [], state.steering
        wheel_positions, wheel_velocities = positions or self._absent, velocities or self._absent
        for index, wheel, zero, sign, roll_per_swing in self._modules:
            step, speed, trouble, memory = wheel.read(
                state.wheels[index], wheel_positions[index], wheel_velocities[index], interval
            )
            memories.append(memory)
            if trouble:
                state.notify(trouble.format(wheel.name), wheel.name)
                guessed.append(index)
            swing = remainder((angle := steering[index]) - last_steering[index], tau)
            heading, roll = zero + sign * angle, roll_per_swing * swing
            headings.append(midway := heading - 0.5 * sign * swing)
            steps.append(rect(step + roll, midway))
            swept += abs(step * swing)
            if speed is not None:
                speeds.append(rect(speed + roll / longest, heading))
        for index in self._free:  # it rolls about as far as the others
            swept += max(map(abs, steps)) * abs(remainder(steering[index] - last_steering[index], tau))
        state.steering, state.wheels, trusted = steering, tuple(memories), len(speeds) == len(steps)
        if velocities and positions and not (trusted and state.positions_work):
            self._explain_source(state)
        return Steps(headings, steps, speeds if trusted else None, guessed, swept / longest / len(steps))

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
        elif any(wheel.coasting(memory) for (_, wheel, *_), memory in zip(self._modules, state.wheels)):
            state.notify("wheel positions never change, so velocities are used; set odometry.source to velocity")


def _roll_per_swing(module: Module) -> float:
    """Metres to add to a wheel's step for each radian of its steering joint: its offset and its gearing."""
    return module.wheel_offset * module.steering_sign + module.tread_speed(0.0, 1.0) if module.steers else 0.0
