"""Operations on module states that need no geometry, such as flipping a wheel and desaturating speeds."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TypeVar

from swerve_executive.model.kinematics.checks import check_count, check_positive
from swerve_executive.model.values import ModulePosition, ModuleState, Twist

_Polar = TypeVar("_Polar", ModuleState, ModulePosition)


def desaturate(states: Sequence[ModuleState], max_speed: float) -> tuple[ModuleState, ...]:
    """The states, slowed by one factor until none is faster than `max_speed` (m/s)."""
    check_positive(max_speed=max_speed)
    return _capped(states, max_speed)


def desaturate_for_twist(
    states: Sequence[ModuleState], twist: Twist, max_speed: float, max_linear_speed: float, max_angular_speed: float
) -> tuple[ModuleState, ...]:
    """The states of `twist`, slowed so that half a joystick's throw gives at most half of `max_speed`.

    The fastest wheel takes no greater share of `max_speed` (m/s) than the twist takes of `max_linear_speed` (m/s)
    or of `max_angular_speed` (rad/s). A twist beyond those two may leave a wheel above `max_speed`.
    """
    check_positive(max_speed=max_speed, max_linear_speed=max_linear_speed, max_angular_speed=max_angular_speed)
    share = max(math.hypot(twist.vx, twist.vy) / max_linear_speed, abs(twist.wz) / max_angular_speed)
    return _capped(states, share * max_speed)


def flip(state: ModuleState, current_angle: float) -> ModuleState:
    """The same velocity at an angle within 90° of `current_angle` (rad), with the wheel reversed if need be."""
    turn = _shortest(state.angle - current_angle)
    if abs(turn) > math.pi / 2:
        return ModuleState(-state.speed, current_angle + turn - math.copysign(math.pi, turn))
    return ModuleState(state.speed, current_angle + turn)


def cosine_scale(state: ModuleState, current_angle: float) -> ModuleState:
    """The state, with only the part of its speed that lies along `current_angle` (rad)."""
    return ModuleState(state.speed * math.cos(_shortest(state.angle - current_angle)), state.angle)


def interpolate(start: Sequence[_Polar], end: Sequence[_Polar], share: float) -> tuple[_Polar, ...]:
    """States or positions a `share` of the way from `start` (0) to `end` (1). Angles go the short way round."""
    check_count("end", end, len(start))
    return tuple(_between(first, second, share) for first, second in zip(start, end))


def _between(first: _Polar, second: _Polar, share: float) -> _Polar:
    angle = first.angle + share * _shortest(second.angle - first.angle)
    if isinstance(first, ModuleState):
        return ModuleState(first.speed + share * (second.speed - first.speed), angle)
    return ModulePosition(first.distance + share * (second.distance - first.distance), angle)


def _capped(states: Sequence[ModuleState], cap: float) -> tuple[ModuleState, ...]:
    fastest = max((abs(state.speed) for state in states), default=0.0)
    if not fastest > cap:
        return tuple(states)
    return tuple(ModuleState(state.speed / fastest * cap, state.angle) for state in states)


def _shortest(turn: float) -> float:
    return math.remainder(turn, math.tau) if math.isfinite(turn) else math.nan
