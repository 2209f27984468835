"""The grip limit: no wheel is asked for more than its friction, less `floor.grip_margin`."""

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
_NUDGE = 1e-6
"""The change of a wrench with which a derivative is taken."""
_SIDES = 8  # of the polygon that stands for the bound, where that is no circle


class Grip(Bound):
    name = "floor.friction"

    def __init__(self, geometry: Geometry, model: LoadModel) -> None:
        floor, modules = model.settings.floor, model.modules
        self._geometry, self._model, self._friction = geometry, model, floor.friction * (1.0 - floor.grip_margin)
        self._arms = arms = [support.place - model.centre for support in model.supports]
        self._max_moment = self._friction * max(map(abs, arms))
        self._even = len(arms) == len(modules) and all(module.driven for module in modules) and not model.in_line
        """Whether driven wheels bear all the weight. A force then uses the same fraction of every wheel's grip."""
        self._spread = sum(support.share * abs(arm) ** 2 for support, arm in zip(model.supports, arms))
        self._skew = sum(support.gradient.conjugate() * abs(arm) ** 2 for support, arm in zip(model.supports, arms))
        self._swivels = any(module.steers and not module.driven for module in modules)
        self._grips = model.grips(self._headings(FORWARD))
        self._radius = self._friction
        if not self._even:
            directions = (rect(1.0, math.tau * side / _SIDES) for side in range(_SIDES))
            least = min(self.max_multiple(0j, 0.0, (direction, 0.0), FORWARD, math.inf) for direction in directions)
            self._radius = least * math.cos(math.pi / _SIDES)

    def set_slope(self, upright: float) -> float:
        return self._radius

    def utilisation(self, force: complex, moment: float, direction: Vector) -> tuple[float, int]:
        sizes = list(map(abs, self._demands(force, moment, direction)))
        return (most := max(sizes)) / self._friction, sizes.index(most)

    def max_multiple(
        self, force: complex, moment: float, added: Wrench, direction: Vector, max_multiple: float
    ) -> float:
        """The grip of all wheels together bounds the force and the moment. A search starts from that bound."""
        added_force, added_moment = added
        if added_force and (edge := _to_edge(force, added_force, self._friction)) < max_multiple:
            max_multiple = edge
        if added_moment:
            max_multiple = min(max_multiple, (self._max_moment + abs(moment)) / abs(added_moment))
        elif max_multiple == math.inf or (self._even and not moment):
            return max_multiple
        return self._search(force, moment, added, direction, max_multiple)

    def constraints(self, at: Wrench, gradients: list[Wrench], direction: Vector, allowed: float) -> list[Slab | Disc]:
        """Return a disc for each wheel."""
        (force, moment), most = at, self._friction * allowed
        here = self._demands(force, moment, direction)
        nudged = [
            self._demands(force + _NUDGE * added_force, moment + _NUDGE * added_moment, direction)
            for added_force, added_moment in gradients
        ]
        per = 1 / (most * _NUDGE)
        return [(d / most, (a - d) * per, (b - d) * per, (c - d) * per) for d, a, b, c in zip(here, *nudged)]

    def _search(self, force: complex, moment: float, added: Wrench, direction: Vector, far: float) -> float:
        """Search by false position, as each wheel's demand is almost linear. The result has always been checked."""
        (added_force, added_moment), most = added, self._friction
        outer = self._demands(force + far * added_force, moment + far * added_moment, direction)
        if max(sizes := list(map(abs, outer))) <= most:
            return far
        near, aim = 0.0, most * (1.0 - _NEAR)
        inner = [force] * len(outer) if self._even and not moment else self._demands(force, moment, direction)
        for cut in _CUTS:
            part = min([_to_edge(a, b - a, aim) for a, b, size in zip(inner, outer, sizes) if size > most])
            tried = near + (far - near) * clamp(part, cut, 1.0 - cut)
            found = self._demands(force + tried * added_force, moment + tried * added_moment, direction)
            if (worst := max(map(abs, found))) > most:
                far, outer, sizes = tried, found, list(map(abs, found))
            elif worst < aim * (1.0 - _NEAR):
                near, inner = tried, found
            else:
                return tried
        return near

    def _demands(self, force: complex, moment: float, direction: Vector) -> list[complex]:
        """Return the model's `friction_demands`. With even wheels, the tyres turn about the centre of pressure."""
        model = self._model
        if not self._even:
            grips = model.grips(self._headings(direction)) if self._swivels else self._grips
            return model.friction_demands(force, moment, bearing(model.shares(force)), grips)
        pressure = -model.height * force
        spread = self._spread + (pressure * (self._skew - pressure.conjugate())).real
        turn = 1j * moment / (spread if spread > 1e-9 else 1e-9)
        middle = force - turn * pressure
        return [middle + turn * arm for arm in self._arms]

    def _headings(self, direction: Vector) -> list[float]:
        velocity, spin = self._geometry.drivable(direction)
        return [
            module.min_heading if module.fixed else phase(velocity + spin * module.arm)
            for module in self._geometry.modules
        ]


def _to_edge(start: complex, step: complex, radius: float) -> float:
    """Return the multiple of a step that leads from a point to the edge of a disc centred on zero."""
    across = start / step
    room = (radius / abs(step)) ** 2 - across.imag**2
    return math.sqrt(room) - across.real if room > 0.0 else 0.0
