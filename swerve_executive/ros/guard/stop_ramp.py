"""Computes the stop that the guard drives, and that the node drives if the executive has failed.

It needs no executive and no joint states, only the last joint command.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from swerve_executive.model.config import Config
from swerve_executive.model.loads import LoadModel
from swerve_executive.model.values import Acceleration, Twist

_EASINGS = 8  # each makes a stop a quarter longer, and it must end


class JointCommand(NamedTuple):
    """What goes to the controllers in one tick. Arrays have one entry per module, in joint space."""

    steering: Sequence[float]
    wheels: Sequence[float]
    wheel_positions: Sequence[float]
    """As last measured: a trajectory point must have positions."""
    twist: Twist
    emergency: bool = False
    steering_rates: Sequence[float] = ()
    """Only where the steering is commanded by velocity."""

    @property
    def rolls(self) -> bool:
        """Whether a joint would turn for ever on this command."""
        return any(self.wheels) or any(self.steering_rates)

    def scaled(self, factor: float) -> JointCommand:
        """With the steering held, and the wheels at this share of their speeds."""
        return self._replace(
            wheels=[factor * wheel + 0.0 for wheel in self.wheels],
            twist=Twist(factor * self.twist.vx, factor * self.twist.vy, factor * self.twist.wz),
            steering_rates=(0.0,) * len(self.steering_rates),
        )

    def flat(self) -> list[float]:
        head = (float(self.emergency), self.twist.vx, self.twist.vy, self.twist.wz)
        return [*head, *self.steering, *self.wheels, *self.wheel_positions, *self.steering_rates]

    @staticmethod
    def from_flat(data: Sequence[float], modules: int) -> JointCommand | None:
        """The inverse of `flat`; None for anything that is not a command for so many modules."""
        if len(data) not in (4 + 3 * modules, 4 + 4 * modules) or not all(map(math.isfinite, data)):
            return None
        steering, wheels, positions, rates = (data[4 + i * modules : 4 + (i + 1) * modules] for i in range(4))
        return JointCommand(steering, wheels, positions, Twist(*data[1:4]), bool(data[0]), tuple(rates))


class StopRamp:
    """Holds the steering, and scales every wheel by one factor from 1 to 0, so that the robot keeps to its arc."""

    def __init__(self, config: Config, last: JointCommand) -> None:
        self._last, self._rate = last, config.rate
        slope, bend = _bounds(config, last)
        self._slope = min(slope, math.sqrt(bend))  # 1/s, the factor's steepest fall
        self._easing = self._slope / bend  # s, in which the fall builds up, and again dies away
        self.duration = 1 / self._slope + self._easing  # s
        self._ticks = 0

    def __iter__(self) -> Iterator[JointCommand]:
        """A command for each tick that is left; the last is exactly zero."""
        while self._factor(self._ticks / self._rate):
            yield self.advance(1)

    def advance(self, ticks: int) -> JointCommand:
        """The command so many ticks on."""
        self._ticks += ticks
        return self._last.scaled(self._factor(self._ticks / self._rate))

    def _factor(self, t: float) -> float:
        left = self.duration - t
        if left <= 1e-9:
            return 0.0
        if t < self._easing:
            return 1 - self._slope * t * t / (2 * self._easing)
        if left < self._easing:
            return self._slope * left * left / (2 * self._easing)
        return 1 - self._slope * (t - self._easing / 2)


def _bounds(config: Config, last: JointCommand) -> tuple[float, float]:
    """The limits on the factor's first and second derivatives, in 1/s and 1/s²."""
    body, twist = config.body, last.twist
    linear = (body.max_linear_deceleration, body.max_linear_jerk, body.emergency_linear_deceleration)
    angular = (body.max_angular_deceleration, body.max_angular_jerk, body.emergency_angular_deceleration)
    limits = [
        (abs(w) * m.wheel.radius, m.wheel.max_acceleration, math.inf) for m, w in zip(config.modules, last.wheels)
    ]
    for size, (slowing, jerk, emergency) in ((math.hypot(twist.vx, twist.vy), linear), (abs(twist.wz), angular)):
        hard = last.emergency and math.isfinite(emergency)
        limits.append((size, emergency, math.inf) if hard else (size, slowing, jerk))
    slope = min((slowing / size for size, slowing, _ in limits if size), default=math.inf)
    bend = min((jerk / size for size, _, jerk in limits if size), default=math.inf)
    return _bearable(config, last, min(slope, config.rate)), bend


def _bearable(config: Config, last: JointCommand, slope: float) -> float:
    """So much of a slope as lifts no wheel and skids none, on a level floor. A turn may use up the margins."""
    if not config.loads.limits_tipping and not config.loads.limits_grip:
        return slope
    model, twist = LoadModel(config.modules, config.loads), last.twist
    headings = [module.heading(position) for module, position in zip(config.modules, last.steering)]
    slope = min(slope, *model.most(Acceleration(-twist.vx, -twist.vy, -twist.wz)))
    for _ in range(_EASINGS):
        ax, ay = -slope * twist.vx - twist.wz * twist.vy, -slope * twist.vy + twist.wz * twist.vx
        loads = model.at(Acceleration(ax, ay, -slope * twist.wz), twist, headings)
        if min(loads.load_margin, loads.grip_margin) >= 0.0:
            break
        slope *= 0.8
    return slope
