"""The requests that a phase can make of the safety filter, one in each tick.

A request that does not suit the present motion, such as `Steer` at speed, makes the robot brake.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from swerve_executive.motion.qp import Point
from swerve_executive.motion.setpoint import Alignment
from swerve_executive.motion.vector import Vector


@dataclass(frozen=True, slots=True)
class Brake:
    """Stop as soon as the limits allow, with the steering held."""


class Steer(NamedTuple):
    """At rest, turn each module as fast as it can."""

    alignment: Alignment


class Launch(NamedTuple):
    """Start from rest toward a speed (m/s), as soon as the modules are close to their alignment."""

    alignment: Alignment
    speed: float


@dataclass(slots=True)
class Ramp:
    """Accelerate toward a signed speed (m/s), with the direction held."""

    speed: float


@dataclass(slots=True)
class Roll:
    """Steer while rolling: take the safe step that is nearest to these nominal rates."""

    rates: Point
    """The change in one tick of the speed, the tilt and the pole's heading, in `chart_at` the present direction."""
    cross_weight: float = 1.0
    """How much more it costs to deflect the direction from its requested course than to slow it along that course."""
    direction_weight: float = 1.0
    """How much more an error in the direction costs than an error in the speed."""
    great_circle: tuple[Vector, float] | None = None
    """A great circle to follow exactly where the limits allow: its tangent, and the rate along it (rad/tick)."""


@dataclass(slots=True)
class StepTo:
    """Reach the twist speed × direction in the next tick if that is safe, or else the nearest twist that is."""

    speed: float
    direction: Vector
    """A unit vector near the present direction."""


@dataclass(slots=True)
class JumpTo:
    """Take exactly this twist in the next tick. Where that is not safe, it counts as a `StepTo`."""

    twist: Vector


class JointMove(NamedTuple):
    """Move each module to its own heading and speed, along a line in joint space.

    Only this request may drag a wheel.
    """

    headings: tuple[float, ...]
    speeds: tuple[float, ...]
    s_curve: bool = False


Request = Brake | Steer | Launch | Ramp | Roll | StepTo | JumpTo | JointMove
