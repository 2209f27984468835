"""What may be asked of the safety filter. One that does not suit the motion, such as `Steer` at speed, brakes."""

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
    """Start from rest toward a size, as the modules reach their alignment."""

    alignment: Alignment
    speed: float


class Ramp(NamedTuple):
    """Go toward a signed size, and hold the direction."""

    speed: float


class Roll(NamedTuple):
    """Steer on the move: take the safe step that is nearest to this nominal one."""

    rates: Point
    """In the coordinates of `chart_at` the present direction."""
    cross_weight: float = 1.0
    """How much more it costs to turn the direction's step aside than to shorten it."""
    direction_weight: float = 1.0
    """How much more a miss of the direction's step costs than one of the size's."""
    great_circle: tuple[Vector, float] | None = None
    """The tangent of a great circle to stay on exactly, where the limits allow, and the swing along it."""


class StepTo(NamedTuple):
    """Be at the twist size × direction next, if that is safe, or else at the nearest one that is."""

    speed: float
    direction: Vector
    """A unit vector near the present direction."""


class JointMove(NamedTuple):
    """Take each module to its own heading and speed, along a straight line. This alone may drag a wheel."""

    headings: tuple[float, ...]
    speeds: tuple[float, ...]
    s_curve: bool = False


Request = Brake | Steer | Launch | Ramp | Roll | StepTo | JointMove
