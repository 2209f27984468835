"""What can be drawn of a tick's inputs, which may be junk of any kind. NaN stands for unknown."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from typing import Any

from swerve_executive.model.commands import Align, Drive, MoveModules, Park
from swerve_executive.model.values import JointSample, Twist

NAN3 = (math.nan,) * 3
_HUGE = 1e12  # no real quantity, nor a clock, gets here; and its square is still finite
_UNUSABLE = (TypeError, ValueError, OverflowError, AttributeError)


def number(value: Any) -> float:
    try:
        return float(value) if abs(value) < _HUGE else math.nan
    except _UNUSABLE:
        return math.nan


def asked_for(command: object, yaw: float) -> tuple[str, tuple[float, ...]]:
    """A command's kind in words, and the twist of the base that it asks for."""
    if command is None:
        return "none yet", NAN3
    if isinstance(command, Park | Align):
        return "park" if isinstance(command, Park) else "align", (0.0, 0.0, 0.0)
    if isinstance(command, MoveModules):
        return "modules", NAN3
    drive = command if isinstance(command, Drive) else None
    twist = drive.twist if drive else command
    values = _numbers((twist.vx, twist.vy, twist.wz), 3) if isinstance(twist, Twist) else None
    centre = _numbers(drive.centre, 2) if drive else (0.0, 0.0)
    if values is None or centre is None:
        return "bad", NAN3
    kind, linear, wz = "twist", complex(values[0], values[1]), values[2]
    if drive and drive.field_relative:
        kind, linear = "field-relative twist", linear * cmath.rect(1.0, -yaw)
    linear -= 1j * wz * complex(*centre)
    return kind + (" about a centre" if any(centre) else ""), (linear.real, linear.imag, wz)


def measured(sample: object, before: JointSample | None, commanded: Sequence[float]) -> tuple[float, ...] | None:
    """The steering positions, then the wheel velocities; None for a sample that the executive would not take."""
    count = len(commanded)
    if not isinstance(sample, JointSample) or not (steering := _numbers(sample.steering_positions, count)):
        return None
    if velocities := _numbers(sample.wheel_velocities, count):
        return steering + velocities
    if not (positions := _numbers(sample.wheel_positions, count)):
        return None
    earlier = _numbers(before.wheel_positions, count) if before else None
    elapsed = number(sample.stamp) - number(before.stamp) if before else math.nan
    if not (earlier and elapsed > 1e-6):
        return steering + (math.nan,) * count
    # An encoder may wrap, so take the turn that is nearest to what was commanded.
    slips = (math.remainder(new - old - v * elapsed, math.tau) for new, old, v in zip(positions, earlier, commanded))
    return steering + tuple(v + slip / elapsed for v, slip in zip(commanded, slips))


def _numbers(values: Any, count: int) -> tuple[float, ...] | None:
    try:
        numbers = tuple(map(float, values)) if len(values) == count else ()
    except _UNUSABLE:
        return None
    return numbers if numbers and sum(map(abs, numbers)) < _HUGE else None
