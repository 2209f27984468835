"""One tick's commands, and where modules at rest are to point."""

from __future__ import annotations

from typing import NamedTuple

from swerve_executive.motion.vector import Vector


class Setpoint(NamedTuple):
    twist: Vector
    headings: tuple[float, ...]
    """Continuous, in the base frame."""
    module_speeds: tuple[float, ...]
    """Of each steering axis, along its heading."""
    wheel_speeds: tuple[float, ...]
    """Of each wheel. They differ from `speeds` where a wheel is offset."""
    speed: float = 0.0
    direction: Vector | None = None
    """twist = size × direction, and the size has a sign. The steering depends on the direction alone.

    None where the headings serve no one twist: at rest after start-up, parked, or under module commands.
    """


class Alignment(NamedTuple):
    """A heading for each module, and the direction of the twist that they serve, if there is one."""

    headings: tuple[float, ...]
    direction: Vector | None = None
