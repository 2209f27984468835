"""No wheel is asked for more than its grip, less `floor.grip_margin`."""

from __future__ import annotations

import math
from cmath import phase, rect

from swerve_executive.model.loads import LoadModel, bearing
from swerve_executive.motion.geometry import Geometry
from swerve_executive.motion.limits.bound import Bound, Wrench
from swerve_executive.motion.profiles import clamp
from swerve_executive.motion.qp import Disc, Slab
from swerve_executive.motion.vector import FORWARD, Vector

_NEAR = 0.01  # a search for the bound aims this share inside it, and ends within as much of its aim
_CUTS = (0.0, 0.0, *[0.35] * 12)  # the least that each of its rounds cuts off, as demands soar where a wheel lifts
_NUDGE = 1e-6  # of an effort, for a derivative
_SIDES = 8  # of the polygon that stands for the bound, where that is no circle


class Grip(Bound):
    name = "floor.friction"

    def __init__(self, geometry: Geometry, model: LoadModel) -> None:
        floor, modules = model.settings.floor, model.modules
        self._geometry, self._model, self._friction = geometry, model, floor.friction * (1.0 - floor.grip_margin)
        self._arms = arms = [support.place - model.centre for support in model.supports]
        self._most_twisting = self._friction * max(map(abs, arms))
        self._even = len(arms) == len(modules) and all(module.driven for module in modules) and not model.in_line
        """Whether driven wheels bear all the weight. A push then takes the same share of every wheel's grip."""
        self._spread = sum(support.share * abs(arm) ** 2 for support, arm in zip(model.supports, arms))
        self._skew = sum(support.gradient.conjugate() * abs(arm) ** 2 for support, arm in zip(model.supports, arms))
        self._swivels = any(module.steers and not module.driven for module in modules)
        self._grips = model.grips(self._headings(FORWARD))
        self._radius = self._friction
        if not self._even:
            ways = (rect(1.0, math.tau * side / _SIDES) for side in range(_SIDES))
            least = min(self.max_multiple(0j, 0.0, (way, 0.0), FORWARD, math.inf) for way in ways)
            self._radius = least * math.cos(math.pi / _SIDES)

    def set_slope(self, upright: float) -> float:
        return self._radius

    def utilisation(self, push: complex, twisting: float, way: Vector) -> tuple[float, int]:
        sizes = list(map(abs, self._demands(push, twisting, way)))
        return (most := max(sizes)) / self._friction, sizes.index(most)

    def max_multiple(self, push: complex, twisting: float, more: Wrench, way: Vector, most: float) -> float:
        """All the grip together bounds the push, and the twisting. From there it is a search."""
        added, twisted = more
        if added and (edge := _to_edge(push, added, self._friction)) < most:
            most = edge
        if twisted:
            most = min(most, (self._most_twisting + abs(twisting)) / abs(twisted))
        elif most == math.inf or (self._even and not twisting):
            return most
        return self._search(push, twisting, more, way, most)

    def constraints(self, at: Wrench, moves: list[Wrench], way: Vector, allowed: float) -> list[Slab | Disc]:
        """A disc for each wheel."""
        (push, twisting), most = at, self._friction * allowed
        here = self._demands(push, twisting, way)
        nudged = [self._demands(push + _NUDGE * added, twisting + _NUDGE * twisted, way) for added, twisted in moves]
        per = 1 / (most * _NUDGE)
        return [(d / most, (a - d) * per, (b - d) * per, (c - d) * per) for d, a, b, c in zip(here, *nudged)]

    def _search(self, push: complex, twisting: float, more: Wrench, way: Vector, far: float) -> float:
        """By false position: each wheel's demand is all but linear. The answer has always been tried."""
        (added, twisted), most = more, self._friction
        outer = self._demands(push + far * added, twisting + far * twisted, way)
        if max(sizes := list(map(abs, outer))) <= most:
            return far
        near, aim = 0.0, most * (1.0 - _NEAR)
        inner = [push] * len(outer) if self._even and not twisting else self._demands(push, twisting, way)
        for cut in _CUTS:
            part = min([_to_edge(a, b - a, aim) for a, b, size in zip(inner, outer, sizes) if size > most])
            tried = near + (far - near) * clamp(part, cut, 1.0 - cut)
            found = self._demands(push + tried * added, twisting + tried * twisted, way)
            if (worst := max(map(abs, found))) > most:
                far, outer, sizes = tried, found, list(map(abs, found))
            elif worst < aim * (1.0 - _NEAR):
                near, inner = tried, found
            else:
                return tried
        return near

    def _demands(self, push: complex, twisting: float, way: Vector) -> list[complex]:
        """The model's `friction_demands`. With even wheels, the tyres twist about the centre of pressure."""
        model = self._model
        if not self._even:
            grips = model.grips(self._headings(way)) if self._swivels else self._grips
            return model.friction_demands(push, twisting, bearing(model.shares(push)), grips)
        pressure = -model.height * push
        spread = self._spread + (pressure * (self._skew - pressure.conjugate())).real
        turn = 1j * twisting / (spread if spread > 1e-9 else 1e-9)
        middle = push - turn * pressure
        return [middle + turn * arm for arm in self._arms]

    def _headings(self, way: Vector) -> list[float]:
        velocity, spin = self._geometry.drivable(way)
        return [
            axis.min_heading if axis.fixed else phase(velocity + spin * axis.arm) for axis in self._geometry.modules
        ]


def _to_edge(start: complex, step: complex, radius: float) -> float:
    """The multiple of a step that leads from a point to the edge of a disc round zero."""
    across = start / step
    room = (radius / abs(step)) ** 2 - across.imag**2
    return math.sqrt(room) - across.real if room > 0.0 else 0.0
