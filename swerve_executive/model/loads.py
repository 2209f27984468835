"""Each wheel's load and force, from the body's acceleration and the slope. docs/loads.md has the assumptions.

Each wheel is taken to stand under its steering axis, and a free wheel pushes only sideways. Products of inertia, the
wheels' inertia, rolling resistance and steering torque are ignored.

Points and vectors on the floor are complex numbers, x + iy, in the base frame.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from swerve_executive.model.attitude import tilt_on, upward
from swerve_executive.model.errors import InputError
from swerve_executive.model.settings.loads import Loads
from swerve_executive.model.settings.robot import Module
from swerve_executive.model.values import Acceleration, Twist

GRAVITY = 9.80665  # m/s²
_IN_LINE = 1e-4  # wheels whose spread across a line has this share of the variance along it stand on that line
_UNLOADED = 1e-3  # of the weight: a wheel that bears less at rest has all but lifted
_LEAST_SHARE = 1e-9  # of the weight: what a wheel that has lifted is taken to bear, so that its force is defined

Grip = tuple[int, float, float, float]
"""A way in which a wheel can push: its module, the way's x and y, and its lever about the centre of mass."""


class Support(NamedTuple):
    """A wheel or a caster. It bears `share` of the weight, plus `gradient` · the shift of the centre of pressure."""

    name: str
    place: complex
    share: float
    gradient: complex


class WheelLoads(NamedTuple):
    """What the floor does to each module's wheel. Forces are in N; without `body.mass`, in N for each kg."""

    loads: tuple[float, ...]
    """At right angles to the floor. One below zero has lifted."""
    forces: tuple[complex, ...]
    """Along the floor."""
    load_margin: float
    """The least share of its load at rest on a level floor that any wheel or caster still bears."""
    grip_margin: float
    """The least share of its grip that any wheel has left; 1 without `floor.friction`."""


class LoadModel:
    """One rigid body on equally stiff tyres, each of which pushes in proportion to its load."""

    def __init__(self, modules: Sequence[Module], settings: Loads) -> None:
        """Raises `InputError` where the robot would not stand on a level floor."""
        body, payload = settings.body, settings.payload
        self.modules, self.settings = tuple(modules), settings
        places = {module.name: _contact(module) for module in modules}
        for i, caster in enumerate(zip(body.casters[::2], body.casters[1::2])):
            places[f"caster {i + 1} of body.casters"] = complex(*caster)
        middle = sum(places.values()) / len(places)
        self.mass = body.mass or 1.0
        self.centre = complex(*body.centre_of_mass[:2]) if body.centre_of_mass else middle
        self.height = body.centre_of_mass[2] if body.centre_of_mass else 0.0
        spread = sum(abs(place - middle) ** 2 for place in places.values()) / len(places)
        self.yaw_inertia = body.yaw_inertia or self.mass * spread
        self.loaded = bool(payload.mass and payload.carried)
        if self.loaded:
            centre, part = complex(*payload.centre_of_mass[:2]), payload.mass / (self.mass + payload.mass)
            self.yaw_inertia += payload.yaw_inertia + self.mass * part * abs(centre - self.centre) ** 2
            self.centre += part * (centre - self.centre)
            self.height += part * (payload.centre_of_mass[2] - self.height)
            self.mass += payload.mass
        self.supports = _supports(places, middle, self.centre)
        """The modules' wheels in their order, then the casters."""
        self.in_line = sum((s.gradient * (s.place - middle).conjugate()).real for s in self.supports) < 1.5
        """Whether they stand in one line, so that something unknown must keep the robot from falling over it."""
        if (lightest := min(self.supports, key=lambda support: support.share)).share < _UNLOADED:
            cause = "payload.centre_of_mass" if self.loaded else "body.centre_of_mass"
            raise InputError(
                f"{cause} puts the centre of mass at ({self.centre.real:.3g}, {self.centre.imag:.3g}), which lifts "
                f"{lightest.name} even at rest; move it toward the middle of the wheels, or list body.casters"
            )

    def at(
        self, acceleration: Acceleration, twist: Twist, headings: Sequence[float], roll: float = 0.0, pitch: float = 0.0
    ) -> WheelLoads:
        """`acceleration` is the base's over the ground, as `true_acceleration` gives it. Angles are in rad."""
        up_x, up_y, up_z = upward(roll, pitch)
        weight = GRAVITY * max(up_z, _LEAST_SHARE)
        at_centre = complex(acceleration.ax, acceleration.ay) + (1j * acceleration.alpha - twist.wz**2) * self.centre
        push = (at_centre + GRAVITY * complex(up_x, up_y)) / weight
        shares = self.shares(push)
        twisting = acceleration.alpha * self.yaw_inertia / self.mass / weight
        borne = bearing(shares)
        demands = self.friction_demands(push, twisting, borne, self.grips(headings))
        return WheelLoads(
            loads=tuple(self.mass * weight * share for share in shares[: len(demands)]),
            forces=tuple(self.mass * weight * share * demand for share, demand in zip(borne, demands)),
            load_margin=up_z * min(share / support.share for share, support in zip(shares, self.supports)),
            grip_margin=1.0 - max(map(abs, demands)) / self.settings.floor.friction,
        )

    def most(self, way: Acceleration) -> tuple[float, float]:
        """The multiples of an acceleration from rest, on a level floor, that tipping and that grip allow."""
        return self._edges(lambda k: (Acceleration(k * way.ax, k * way.ay, k * way.alpha), 0.0, 0.0), 1e4)

    def steepest_slope(self) -> tuple[float, float]:
        """The rad on which it can stand whichever way it faces, as tipping and as grip allow."""

        def facing(yaw: float) -> tuple[float, float]:
            return self._edges(lambda slope: (Acceleration(), *tilt_on(slope, yaw)), 1.5)

        tipping, grip = zip(*(facing(math.radians(degrees)) for degrees in range(0, 360, 5)))
        return min(tipping), min(grip)

    def _edges(self, case: Callable[[float], tuple[Acceleration, float, float]], far: float) -> tuple[float, float]:
        def state(size: float) -> WheelLoads:
            acceleration, roll, pitch = case(size)
            return self.at(acceleration, Twist(), [0.0] * len(self.modules), roll, pitch)

        settings = self.settings
        tipping = _edge(lambda size: state(size).load_margin >= settings.body.load_margin, far)
        grip = _edge(lambda size: state(size).grip_margin >= settings.floor.grip_margin, far)
        return tipping if settings.limits_tipping else math.inf, grip

    def shares(self, push: complex) -> list[float]:
        """Each support's share of the weight, where the floor pushes the robot along by `push` times its weight."""
        shift = -self.height * push.conjugate()
        return [share + (gradient * shift).real for _, _, share, gradient in self.supports]

    def grips(self, headings: Sequence[float]) -> list[Grip]:
        """A driven wheel pushes along x and along y; one that rolls freely, only sideways."""
        return [
            (i, way.real, way.imag, (1j * (support.place - self.centre) / way).real)
            for i, (module, support, heading) in enumerate(zip(self.modules, self.supports, headings))
            for way in ((1 + 0j, 1j) if module.wheel_joint else (cmath.rect(1.0, heading) * 1j,))
        ]

    def friction_demands(
        self, push: complex, twisting: float, shares: Sequence[float], grips: Sequence[Grip]
    ) -> list[complex]:
        """Each wheel's force over its load. Together they give `push`, and the moment `twisting`, times the weight.

        The tyres deflect as the body would move by one small twist. Of all the forces that would do, these have the
        least sum of force² / load.
        """
        xx = xy = yy = xw = yw = ww = 0.0
        for i, ahead, aside, lever in grips:
            share = shares[i]
            x, y = share * ahead, share * aside
            xx, xy, yy = xx + x * ahead, xy + x * aside, yy + y * aside
            xw, yw, ww = xw + x * lever, yw + y * lever, ww + share * lever * lever
        x, y, w = _solve((xx, xy, xw, yy, yw, ww), (push.real, push.imag, twisting))
        demands = [0j] * len(self.modules)
        for i, ahead, aside, lever in grips:
            demands[i] += (ahead + 1j * aside) * (x * ahead + y * aside + w * lever)
        return demands


def true_acceleration(before: Twist, after: Twist, seconds: float) -> Acceleration:
    """The base's acceleration over the ground as it reaches a twist: the twist's change, and the centripetal part."""
    return Acceleration(
        (after.vx - before.vx) / seconds - after.wz * after.vy,
        (after.vy - before.vy) / seconds + after.wz * after.vx,
        (after.wz - before.wz) / seconds,
    )


def bearing(shares: Sequence[float]) -> list[float]:
    """The shares of the weight, where a wheel that has lifted leaves its part to the others."""
    borne = [max(share, _LEAST_SHARE) for share in shares]
    total = sum(borne)
    return [share / total for share in borne]


def _edge(holds: Callable[[float], bool], far: float) -> float:
    """How far from 0 something holds; without end if it still does at `far`."""
    if holds(far):
        return math.inf
    near = 0.0
    for _ in range(32):
        middle = (near + far) / 2
        near, far = (middle, far) if holds(middle) else (near, middle)
    return near


def _contact(module: Module) -> complex:
    """A steered wheel is taken to stand under its axis, which it goes round."""
    offset = 0.0 if module.steers else module.wheel_offset
    return complex(module.x, module.y) + 1j * cmath.rect(offset, module.steering_zero)


def _supports(places: dict[str, complex], middle: complex, centre: complex) -> tuple[Support, ...]:
    """The loads lie on a plane. Wheels that stand in a line leave the moment about it to something unknown."""
    arms = np.array([((place - middle).real, (place - middle).imag) for place in places.values()])
    gradients = [complex(x, y) for x, y in arms @ np.linalg.pinv(arms.T @ arms, _IN_LINE)]
    return tuple(
        Support(name, place, 1 / len(places) + (gradient * (centre - middle).conjugate()).real, gradient)
        for (name, place), gradient in zip(places.items(), gradients)
    )


def _solve(upper: tuple[float, ...], right: tuple[float, float, float]) -> tuple[float, float, float]:
    """Solve a symmetric 3 × 3 system, given by its upper triangle. What no wheel can give comes out huge."""
    a, b, c, d, e, f = upper
    a, d, f = a + 1e-12, d + 1e-12, f + 1e-12
    p, q, r = right
    d, e, f, q, r = d - b * b / a, e - b * c / a, f - c * c / a, q - b * p / a, r - c * p / a
    z = (r - e * q / d) / (f - e * e / d or math.ulp(f))
    y = (q - e * z) / d
    return (p - b * y - c * z) / a, y, z
