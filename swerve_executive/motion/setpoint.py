"""The values that the safety filter plans: one tick's setpoint, and the headings to align to at rest."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from swerve_executive.model.quick_init import quick_init
from swerve_executive.motion.vector import Vector


@quick_init
@dataclass(frozen=True, slots=True)
class Setpoint:
    """The planned motion of the body and of every module in one tick. The joint stage turns it into joint commands."""

    twist: Vector
    """The body's twist. It equals `speed` × `direction` wherever there is a direction."""
    headings: tuple[float, ...]
    """Each module's heading (rad) in the base frame. It is continuous, and does not wrap."""
    module_speeds: tuple[float, ...]
    """The signed speed (m/s) of each steering axis along its heading."""
    wheel_speeds: tuple[float, ...]
    """The speed (m/s) of each wheel's tread. It differs from the module's speed where the wheel is offset."""
    speed: float = 0.0
    """The signed length of the twist (m/s). It can change, even through zero, without any steering."""
    direction: Vector | None = None
    """The twist's unit vector, which alone fixes the headings.

    It is None where the headings match no single twist: at rest after start-up, when parked, and under module commands.
    """


class Alignment(NamedTuple):
    """A heading for each module, and the direction of the twist that they serve, if there is one."""

    headings: tuple[float, ...]
    direction: Vector | None = None
