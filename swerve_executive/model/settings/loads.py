"""The parameters that say what the robot weighs, what it carries, and what it stands on."""

from __future__ import annotations

import math
from dataclasses import dataclass

from swerve_executive.model.errors import InputError
from swerve_executive.model.parameter import parameter

_PLACE = {"is_list": True, "low": -100.0, "high": 100.0}


@dataclass(frozen=True)
class Mass:
    """`body.*`: the robot without its payload."""

    mass: float = parameter(float, 0.0, "The robot's mass, without `payload`.", "kg", low=1e-3, high=1e6, live=True)
    yaw_inertia: float = parameter(
        float,
        0.0,
        "The robot's moment of inertia about the vertical through its centre of mass. Default: as if all the mass were "
        "as far out as the wheels.",
        "kg·m²",
        low=1e-9,
        high=1e9,
        live=True,
    )
    centre_of_mass: tuple[float, ...] = parameter(
        float, (), "[x, y, height above the floor]. It turns on the tipping limit.", "m", length=3, live=True, **_PLACE
    )
    casters: tuple[float, ...] = parameter(
        float, (), "[x, y, x, y, ...] of the casters, which bear weight and give no grip.", "m", **_PLACE
    )
    load_margin: float = parameter(
        float,
        0.1,
        "Each wheel keeps this share of the load that it bears at rest on a level floor.",
        low=0.0,
        high=0.9,
        live=True,
    )


@dataclass(frozen=True)
class Payload:
    """`payload.*`: what the robot picks up and puts down."""

    mass: float = parameter(float, 0.0, "The payload's mass.", "kg", low=0.0, high=1e6, live=True)
    yaw_inertia: float = parameter(
        float,
        0.0,
        "The payload's moment of inertia about the vertical through its own centre of mass.",
        "kg·m²",
        low=0.0,
        high=1e9,
        live=True,
    )
    centre_of_mass: tuple[float, ...] = parameter(
        float, (), "[x, y, height above the floor]. Required with a mass.", "m", length=3, live=True, **_PLACE
    )
    carried: bool = parameter(bool, True, "Whether the payload is on board.", live=True)


@dataclass(frozen=True)
class Floor:
    """`floor.*`."""

    friction: float = parameter(
        float,
        math.inf,
        "The tyres' coefficient of friction. It turns on the grip limit.",
        low=0.01,
        high=10.0,
        live=True,
    )
    grip_margin: float = parameter(
        float, 0.1, "The share of each wheel's grip that is left unused.", low=0.0, high=0.9, live=True
    )


@dataclass(frozen=True)
class Loads:
    """All that the limits on tipping and grip need. Raises `InputError` where the values do not go together."""

    body: Mass = Mass()
    payload: Payload = Payload()
    floor: Floor = Floor()

    def __post_init__(self) -> None:
        body, payload = self.body, self.payload
        for group, centre in (("body", body.centre_of_mass), ("payload", payload.centre_of_mass)):
            if centre and centre[2] < 0.0:
                raise InputError(f"{group}.centre_of_mass[2] is {centre[2]:g}; give the height above the floor")
        if len(body.casters) % 2:
            raise InputError(f"body.casters has {len(body.casters)} entries; give an x and a y for each caster")
        if body.yaw_inertia and not body.mass:
            raise InputError("body.mass is missing, and body.yaw_inertia means nothing without it; add it, in kg")

    def check_complete(self) -> None:
        """Raise `InputError` if there is a payload, but the loaded robot's centre of mass cannot be found."""
        body, payload = self.body, self.payload
        needed = {
            "body.mass": body.mass,
            "body.centre_of_mass": body.centre_of_mass,
            "payload.centre_of_mass": payload.centre_of_mass,
        }
        for name, value in needed.items():
            if payload.mass and not value:
                raise InputError(f"{name} is missing, and payload.mass needs it to find the loaded centre; add it")

    @property
    def limits_tipping(self) -> bool:
        return bool(self.body.centre_of_mass)

    @property
    def limits_grip(self) -> bool:
        return self.floor.friction < math.inf
