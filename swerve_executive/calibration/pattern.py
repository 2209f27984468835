"""Plan the calibration drive: the twists that reveal the most errors in a small space.

Calibration finds how each kind of twist comes out wrong. So the robot does each kind that it can, out and back, which
also keeps it near its start. It then repeats them all, so that each can be judged by a fit that left it out.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from swerve_executive.files.scenario_commands import load_of
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.kinematics.joints import JointKinematics
from swerve_executive.model.kinematics.rolling import fixed_axle
from swerve_executive.model.values import Twist

RATE = 20.0  # commands a second
TOP_SPEED = 0.4  # m/s of the fastest wheel: slow enough to walk beside
LOAD = 0.6  # the share of any limit that is used
FIRST_REST, REST = 3.0, 0.5  # s; the first shows a gyro's bias
CREEP = 0.01  # m/s at which each move starts, so that the wheels are steered before it counts
ROUNDS = 2


def pattern(config: Config, space: float) -> list[Twist]:
    """Return a twist for each 1/`RATE` s. The base's origin stays within about `space` / 2 metres of its start."""
    if not 0.2 <= space <= 100:
        raise InputError(f"--space is {space:g}; give the width of the free floor less the robot's, 0.2 to 100 m")
    twists = [Twist()] * round(FIRST_REST * RATE)
    for move in _moves(config, 0.45 * space) * ROUNDS:
        for number, share in enumerate((1, -2, 1)):
            twists += _smooth_move(config, Twist(move.vx * share, move.vy * share, move.wz * share), steer=not number)
    return twists + [Twist()] * round(FIRST_REST * RATE)


def _moves(config: Config, length: float) -> list[Twist]:
    """Return the moves, each as the twist that would complete it in one second."""
    axle = fixed_axle(config.modules)
    spin = Twist(0.0, -math.pi * (axle or 0.0), math.pi)
    moves = [Twist(length), *([spin] if abs(axle or 0.0) < length / 2 else [])]
    if axle is None:
        moves += [Twist(0.0, length), Twist(0.7 * length, 0.7 * length), Twist(0.7 * length, -0.7 * length)]
    moves = [move for move in moves if _can_follow(config, move)]
    if len(moves) < 5:
        for side in (1, -1):
            turns = (side * 2.0 * 0.8**step for step in range(20))
            arcs = (Twist(length, -turn * (axle or 0.0), turn) for turn in turns)
            moves += [arc for arc in arcs if _can_follow(config, arc) and abs(arc.vy) < length / 2][:1]
    return moves


def _can_follow(config: Config, twist: Twist) -> bool:
    try:
        JointKinematics(config).inverse(twist, [0.0] * len(config.modules))
    except InputError:
        return False
    return True


def _smooth_move(config: Config, move: Twist, steer: bool) -> Iterator[Twist]:
    """Yield the twists of one move from rest to rest, at a speed that rises and falls as sin²."""
    body, modules = config.body, config.modules
    rolled = max(math.hypot(move.vx - move.wz * m.y, move.vy + move.wz * m.x) for m in modules)
    ramp = max(
        rolled / min(module.wheel.max_acceleration for module in modules),
        math.hypot(move.vx, move.vy) / min(body.max_linear_acceleration, body.max_linear_deceleration),
        abs(move.wz) / min(body.max_angular_acceleration, body.max_angular_deceleration),
    )
    seconds = max(2 * rolled / TOP_SPEED, 2 * load_of(config, move)[0] / LOAD, math.sqrt(math.tau * ramp / LOAD))
    steering = math.pi / 2 / min(module.steering.max_rate for module in modules) * steer
    count = math.ceil(seconds * RATE)
    shares = [max(CREEP, 2 * config.deadband) / rolled] * math.ceil(steering * RATE)
    rest = max(1 - sum(shares) / RATE, 0.0)
    shares += [2 * rest * RATE / count * math.sin(math.pi * (step + 0.5) / count) ** 2 for step in range(count)]
    yield from (Twist(move.vx * share, move.vy * share, move.wz * share) for share in shares)
    yield from [Twist()] * round(REST * RATE)
