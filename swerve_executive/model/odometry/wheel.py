"""Converts one wheel's reported position and velocity into the distance that it has rolled."""

from __future__ import annotations

import math
from dataclasses import dataclass

from swerve_executive.model.odometry.state import WheelMemory
from swerve_executive.model.settings.odometry import OdometrySettings
from swerve_executive.model.settings.robot import Module

LATENESS = 0.1  # s by which a driver's position and velocity may be out of step with each other
CREEP = 0.02  # m/s: a slower velocity, beside a position that stands, is noise
SCALE_ERROR = 0.1  # the share of the distance by which a position and its velocity may differ
FIRST_MEMORY: WheelMemory = (None, 0.0, 0.0, 0.0, 0.0, 0.0)

WRAPPED = "{}'s wheel position wrapped; if it is meant to, set odometry.wheel_positions_wrap to true"
JUMPED = "{}'s wheel position jumped"
FROZEN = "{}'s wheel position is frozen, though its velocity is not zero"
TOO_FAST = "{}'s wheel velocity is far above wheel.max_speed; check that it is in rad/s"


@dataclass(slots=True)
class Interval:
    """What holds for every wheel between two samples."""

    dt: float
    """The likeliest seconds."""
    longest: float
    """The most seconds."""
    fade: float
    """The share that is kept of a sum which fades over a second."""
    positions_work: bool
    """Whether any wheel's position has ever changed."""
    positions_moved: bool
    """Whether any changed now."""


def highest_real_speed(module: Module) -> float:
    """The tread speed (m/s) above which a reading is wrong, even if the robot is pushed."""
    return 3 * module.wheel.max_speed + 2.0


class Wheel:
    """Follows the position, which loses nothing between samples, and bridges its lapses with the velocity.

    Results are in metres and m/s of the wheel joint's turning, signed along the heading.
    """

    def __init__(self, module: Module, settings: OdometrySettings) -> None:
        self.name = module.name
        self._scale = module.tread_speed(1.0, 0.0)  # m for each rad
        self._top_speed = highest_real_speed(module)
        self._limits, self._circumference = module.wheel, math.tau * module.wheel.radius
        self._slack, self._wraps = settings.slip_distance, settings.wheel_positions_wrap

    def read(
        self, memory: WheelMemory, position: float | None, velocity: float | None, interval: Interval
    ) -> tuple[float, float | None, str, WheelMemory]:
        """From joint rad and rad/s: the step; the speed, if it can be trusted; what is wrong; and the next memory."""
        last_position, last_velocity, credit, pace, lead, rolled = memory
        trouble = ""
        if velocity is not None and abs(velocity := velocity * self._scale) > self._top_speed:
            velocity, trouble = pace, TOO_FAST
        expected = (pace if velocity is None else 0.5 * (velocity + last_velocity)) * interval.dt
        if position is None or last_position is None:
            step, credit = expected, 0.0 if last_position is None else credit + expected
            position = last_position if position is None else position
        elif position == last_position:
            step, frozen = self._standing(position, velocity, expected, credit, interval)
            credit, trouble = credit + step, frozen or trouble
        else:
            step, credit = (position - last_position) * self._scale - credit, 0.0
            if abs(step - expected) > self._slack:
                speed = max(abs(velocity or 0.0), abs(pace), rolled)
                step, jumped = self._surprising(step, expected, speed, velocity is not None, not pace, interval)
                trouble = jumped or trouble
        pace, rolled = step / interval.longest, rolled * interval.fade + abs(step)
        if velocity is None:
            return step, None, trouble, (position, pace, credit, pace, lead, rolled)
        lead = lead * interval.fade + step - expected
        memory = position, velocity, credit, pace, lead, rolled
        if abs(lead) > self._slack and self._overdue(abs(lead) - SCALE_ERROR * rolled, velocity):
            return step, None, trouble, memory
        return step, velocity, trouble, memory

    def coasting(self, memory: WheelMemory) -> bool:
        """Whether the velocity has carried the wheel so far that its position should have changed."""
        _, velocity, credit, *_ = memory
        return self._overdue(abs(credit), velocity)

    def _standing(
        self, position: float, velocity: float | None, expected: float, credit: float, interval: Interval
    ) -> tuple[float, str]:
        """The step of a wheel whose position has not changed, and what is wrong with it.

        `credit` is how far its velocity has carried it already since the position last changed.
        """
        if velocity is None:
            return 0.0, ""
        if not interval.positions_work:
            return (expected if position == 0 or abs(velocity) > CREEP else 0.0), ""
        if abs(velocity) <= CREEP or not interval.positions_moved:
            return 0.0, ""  # a robot that is blocked is likelier than every encoder frozen at once
        return expected, FROZEN if self._overdue(abs(credit + expected), velocity) else ""

    def _overdue(self, distance: float, velocity: float) -> bool:
        """Whether a position lags its velocity by more than coarse counts and a late driver explain."""
        return distance > 2 * self._slack + LATENESS * abs(velocity)

    def _surprising(
        self, step: float, expected: float, speed: float, measured: bool, stood: bool, interval: Interval
    ) -> tuple[float, str]:
        """The step of a wheel whose position changed by other than was expected, and what is wrong with it.

        `speed` is its greatest of late, `measured` whether `expected` comes from its velocity, and `stood` whether
        the position stood still in the sample before, and so may be catching up.
        """
        surprise, seconds = step - expected, interval.longest
        within_turn = math.remainder(surprise, self._circumference)
        if self._wraps:
            step = expected + within_turn
        elif self._one_wrap(surprise, within_turn, seconds):
            return expected + within_turn, WRAPPED
        gain = self._limits.max_speed / (4 if measured and seconds <= LATENESS else 1)
        reach = self._slack + 2 * seconds * (speed + gain) + (LATENESS * speed if stood else 0.0)
        return (step, "") if abs(step) <= reach else (expected, JUMPED)

    def _one_wrap(self, surprise: float, within_turn: float, seconds: float) -> bool:
        """Whether a step is off by about one turn, in too short a time for the wheel to have gained that."""
        turn = self._circumference
        foreseeable = self._limits.max_acceleration * seconds**2 < turn / 2
        return foreseeable and turn / 2 < abs(surprise) < 1.5 * turn and abs(within_turn) < turn / 4
