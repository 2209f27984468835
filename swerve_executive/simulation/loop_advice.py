"""Works out the gains and accelerations that an outer control loop, such as a path follower, may use on this robot."""

from __future__ import annotations

import math
from dataclasses import dataclass

from swerve_executive.model.config import Config
from swerve_executive.simulation.abilities import Ability
from swerve_executive.simulation.turning import pivot, tightest_turn

DELAY = 0.2
"""The seconds round the loop that the advice allows for: localisation, the loop's period, the bus and the servos."""


@dataclass(frozen=True)
class LookAhead:
    """Pure pursuit at `speed` (m/s) settles with a point `distance` (m) ahead, or further."""

    speed: float
    distance: float


def most_gain(motion: Ability) -> float:
    """The gain, in 1/s, with which speed = gain × error does not overshoot, from any distance.

    The command leaves its top speed at an error of speed/gain, which must hold the stop. A delay alone allows a gain
    of 1/(e × delay). The two times add.
    """
    return 1 / (motion.stop.distance / motion.speed + math.e * DELAY)


def least_look_ahead(config: Config, speed: float) -> LookAhead:
    """The point must be further than the robot goes in three delays, and in the time that it takes to enter a turn of
    that radius twice; and no nearer than its tightest turn's radius."""
    distance = 3 * speed * DELAY
    while distance < speed * (3 * DELAY + 2 * _entering(config, speed, distance)):
        distance *= 1.02
    return LookAhead(speed, max(distance, tightest_turn(config.modules)))


def _entering(config: Config, speed: float, radius: float) -> float:
    """The seconds from a straight line into a turn."""
    body, wz = config.body, speed / radius
    seconds = [_ramp(wz, body.max_angular_acceleration, body.max_angular_jerk)]
    for module in config.modules:
        if module.steers:
            angle = math.atan2(abs(module.x - pivot(config.modules)), radius - abs(module.y))
            seconds.append(_ramp(angle, module.steering.max_rate, module.steering.max_acceleration))
        if module.driven:
            seconds.append(wz * abs(module.y) / module.wheel.max_acceleration)
    return max(seconds)


def _ramp(change: float, rate: float, acceleration: float) -> float:
    """The least seconds for a change, with its rate and that rate's change bounded."""
    if math.isinf(acceleration):
        return change / rate
    return (
        change / rate + rate / acceleration if change * acceleration > rate**2 else 2 * math.sqrt(change / acceleration)
    )
