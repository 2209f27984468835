"""Chooses each wheel's radius, from its shape or from --wheel-radius. A radius is never guessed."""

from __future__ import annotations

from collections.abc import Sequence

from swerve_executive.files.urdf.description import listed
from swerve_executive.files.urdf.wheel import Wheel
from swerve_executive.model.errors import InputError

_UNEVEN = 0.1  # of the radius: axles further apart in height are on wheels of two sizes
_AIRBORNE = 0.4  # of the largest radius: a gap under a wheel that no rough model explains


def radii(wheels: Sequence[Wheel], given: float | None) -> list[float]:
    """Return the radii (m). `given` replaces all where the wheels have one size, and else only the missing ones."""
    if given is None:
        return _drawn(wheels)
    if not _uneven(wheels, given):
        return [given] * len(wheels)
    bare = [wheel for wheel in wheels if wheel.radius is None]
    if uneven := _uneven(bare or wheels, given):
        raise InputError(
            f"{uneven[0].wheel_joint} and {uneven[1].wheel_joint} have their axles at different heights, so one "
            "--wheel-radius cannot serve; give each wheel a collision cylinder, and leave the option out"
        )
    return [wheel.radius or given for wheel in wheels]


def _drawn(wheels: Sequence[Wheel]) -> list[float]:
    if bare := [wheel.wheel_joint for wheel in wheels if wheel.radius is None]:
        raise InputError(
            f"the wheel radius is not known: no cylinder or sphere is clearly the tyre of {listed(bare)}; "
            "measure it and give --wheel-radius METRES"
        )
    sizes = [wheel.radius for wheel in wheels if wheel.radius]
    bottoms = sorted((wheel.height - size, wheel.wheel_joint) for wheel, size in zip(wheels, sizes))
    gap = bottoms[-1][0] - bottoms[0][0]
    if len(set(sizes)) > 1 and gap > _AIRBORNE * max(sizes):
        raise InputError(
            f"with the radii in the URDF, {bottoms[-1][1]} ends {gap * 1e3:.3g} mm above {bottoms[0][1]}; "
            "correct the shapes, or give --wheel-radius METRES"
        )
    return sizes


def _uneven(wheels: Sequence[Wheel], radius: float) -> tuple[Wheel, Wheel] | None:
    """Two wheels whose axles' heights show two sizes, unless their shapes say otherwise."""
    low, high = (pick(wheels, key=lambda wheel: wheel.height) for pick in (min, max))
    same_shape = low.radius is not None and low.radius == high.radius
    return (low, high) if high.height - low.height > _UNEVEN * radius and not same_shape else None
