"""Measures a robot's stopping distances and times, by driving it on the ideal plant."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

from swerve_executive.executive.executive import Executive
from swerve_executive.files.scenario import Step
from swerve_executive.files.scenario_commands import load_of
from swerve_executive.model.config import Config
from swerve_executive.model.values import Twist
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.vector import scaled
from swerve_executive.simulation.plant import JointPlant
from swerve_executive.simulation.play import play_step
from swerve_executive.simulation.runner import Runner
from swerve_executive.simulation.turning import can_drive, pivot

_MOVING = 1e-6  # m/s
_HEADINGS, _TURNS = 24, 24  # the twists that are weighed: ways to travel, and steps from straight to a spin


@dataclass(frozen=True)
class Stop:
    """From the command to standstill: s, and m or rad."""

    seconds: float
    distance: float


@dataclass(frozen=True)
class WorstStop:
    """The stop in which the base's origin goes furthest, and the twist that it begins from."""

    stop: Stop
    twist: Twist
    speeding_up: bool


def at_top_speed(config: Config, twist: Twist) -> Twist:
    load = load_of(config, twist)[0]
    return Twist(twist.vx / load, twist.vy / load, twist.wz / load)


def stop(runner: Runner, emergency: bool = False, turning: bool = False) -> Stop:
    """Stop a robot that is under way. `turning` measures rad instead of m."""
    if emergency:
        runner.call("emergency_stop")
    moving = [tick.twist for tick in runner.stopping() if runner.metrics.size(tick.twist) > _MOVING]
    speeds = (abs(twist.wz) if turning else _speed(twist) for twist in moving)
    return Stop((len(moving) + 1) / runner.config.rate, sum(speeds) / runner.config.rate)


def worst_stop(config: Config, emergency: bool) -> WorstStop:
    """A turn stops later than a straight line, for its outer wheel is faster; and a robot that is still speeding up
    stops later than one at top speed, for its acceleration must first fall."""
    twists = list(_fast_twists(config)) or [at_top_speed(config, Twist(1.0))]
    tried = [max(twists, key=lambda twist: round(_estimate(config, twist, emergency), 6))]
    if config.loads.limits_tipping or config.loads.limits_grip:  # these depend on the direction
        tried.append(max(twists, key=functools.partial(_braking_distance, RobotModel(config, emergency))))
    stops = (found for twist in dict.fromkeys(tried) for found in _stops(config, twist, emergency))
    return max(stops, key=lambda found: round(found.stop.distance, 4))


def _fast_twists(config: Config) -> Iterator[Twist]:
    reach = max(math.hypot(module.x, module.y) for module in config.modules)
    holonomic = all(module.steers for module in config.modules)
    for heading, turn in itertools.product(range(_HEADINGS), sorted(range(1 - _TURNS, _TURNS), key=abs)):
        angle, wz = math.tau * heading / _HEADINGS, math.tan(math.pi / 2 * turn / _TURNS) / reach
        twist = Twist(math.cos(angle), math.sin(angle) if holonomic else -wz * pivot(config.modules), wz)
        if (holonomic or heading in (0, _HEADINGS // 2)) and can_drive(config.modules, twist):
            yield at_top_speed(config, twist)


def _estimate(config: Config, twist: Twist, emergency: bool) -> float:
    """The speed times the seconds that the slowest limit needs: enough to rank twists by."""
    body = config.body
    seconds = [
        math.hypot(twist.vx - twist.wz * module.y, twist.vy + twist.wz * module.x) / module.wheel.max_acceleration
        for module in config.modules
        if module.driven
    ]
    for size, ordinary, hard in (
        (_speed(twist), body.max_linear_deceleration, body.emergency_linear_deceleration),
        (abs(twist.wz), body.max_angular_deceleration, body.emergency_angular_deceleration),
    ):
        seconds.append(size / (hard if emergency and math.isfinite(hard) else ordinary))
    return _speed(twist) * max(seconds)


def _braking_distance(chassis: RobotModel, twist: Twist) -> float:
    """Under the body's limits, with no easing. A turn has more left to brake with as it slows."""
    top, shares = chassis.vector(twist), [(piece + 0.5) / 8 for piece in range(8)]
    ticks = sum(share / chassis.body_ramp_limits(scaled(top, share), scaled(top, -1.0))[0] for share in shares) / 8
    return _speed(twist) * ticks / chassis.rate


def _stops(config: Config, twist: Twist, emergency: bool) -> Iterator[WorstStop]:
    """From the top speed, and from the last tick of the full acceleration."""
    twists: list[Twist] = []
    runner = Runner(Executive(config), JointPlant(config), [lambda tick: twists.append(tick.twist)])
    play_step(runner, Step(twist))
    gains = [_speed(new) - _speed(old) for old, new in itertools.pairwise(twists)]
    ticks = 2 + max(i for i, gain in enumerate(gains) if gain >= 0.99 * max(gains))
    top, rising = twists[-1], twists[ticks - 1]
    yield WorstStop(stop(runner, emergency), top, False)
    runner = Runner(Executive(config), JointPlant(config))
    runner.hold(twist, ticks / config.rate)
    yield WorstStop(stop(runner, emergency), rising, True)


def _speed(twist: Twist) -> float:
    return math.hypot(twist.vx, twist.vy)
