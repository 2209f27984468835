"""Works out which directions and turning radii the steering's end stops and the fixed wheels allow."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

from swerve_executive.model.settings.robot import Module
from swerve_executive.model.values import Twist

_STEPS = 720  # from straight ahead to a turn on the spot


def can_drive(modules: Sequence[Module], twist: Twist) -> bool:
    """Whether every wheel can point along its own velocity, or against it."""
    for module in modules:
        velocity = complex(twist.vx - twist.wz * module.y, twist.vy + twist.wz * module.x)
        low, high = (module.steering.min_angle, module.steering.max_angle) if module.steers else (-5e-3, 5e-3)
        position = (cmath.phase(velocity) - module.steering_zero) * module.steering_sign
        if abs(velocity) > 1e-2 and high - low < math.pi and (position - low + 1e-9) % math.pi > high - low + 2e-9:
            return False
    return True


def pivot(modules: Sequence[Module]) -> float:
    """The x of the fixed axle, or else of the modules' middle: the line on which a turn's centre lies."""
    return next((module.x for module in modules if not module.steers), sum(m.x for m in modules) / len(modules))


def tightest_turn(modules: Sequence[Module]) -> float:
    """The m of radius, at (`pivot`, 0), down to which the robot can drive every turn to either side; 0 for all."""

    def possible(angle: float) -> bool:
        turns = (math.sin(angle), -math.sin(angle))
        return all(can_drive(modules, Twist(math.cos(angle), -wz * pivot(modules), wz)) for wz in turns)

    step = math.pi / 2 / _STEPS
    high = next((step * i for i in range(_STEPS + 1) if not possible(step * i)), None)
    if not high:
        return 0.0 if high is None else math.inf
    low = high - step
    for _ in range(20):
        middle = (low + high) / 2
        low, high = (middle, high) if possible(middle) else (low, middle)
    return 1 / math.tan(high)
