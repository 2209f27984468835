"""Yaw from the way of travel: for `face_travel`, and for a fixed axle, which has no choice.

Each corner is cut by an edge along which the yaw turns, as it does on an arc. On a curve of close poses those edges
meet; at a sharp corner the edge is all but a turn on the spot.
"""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.vehicle import Triple, Vehicle


class Mark(NamedTuple):
    place: Triple
    pose: int


@dataclass
class Facing:
    corner: Mark
    z: float
    """The yaw on the way to `corner`, times the reach."""
    only_gear: int
    """1 to drive forward, -1 backward, and 0 to take that, and any turn on the spot, from the poses' yaw."""
    slip: float
    """m of sideways motion that a gentle corner may ask for."""
    edge: complex = 0j
    """The way to `corner`."""
    gear: int = 1

    @property
    def ignores_yaw(self) -> bool:
        return self.only_gear != 0

    def add(self, vehicle: Vehicle, mark: Mark, tolerance: float) -> list[Mark]:
        """The marks that take the robot round the last corner, on its way to this one."""
        (x, y, z), before = mark.place, self.corner.place
        edge = complex(x - before[0], y - before[1])
        if abs(edge) < tuning.ON_THE_SPOT:
            if self.ignores_yaw:
                return []
            marks = self._turn(vehicle, self._nearest(vehicle, before[2]) + z - before[2], 0j, 0.0)
            self.corner, self.edge = mark, 0j
            return marks
        gear = self.gear
        if self.only_gear:
            gear = self.only_gear
        elif (edge * self.edge.conjugate()).real <= 0.0:
            gear = 1 if math.cos(cmath.phase(edge) - (z + before[2]) / 2 / vehicle.reach) > -1e-3 else -1
        cut = tuning.FACING_CUT * tolerance if gear == self.gear else 0.0
        marks = self._turn(vehicle, self._nearest(vehicle, cmath.phase(edge * gear) * vehicle.reach), edge, cut)
        self.corner, self.edge, self.gear = mark, edge, gear
        return [*marks[:-1], marks[-1]._replace(pose=mark.pose)]

    def finish(self, vehicle: Vehicle, z: float) -> list[Mark]:
        """The marks that end at the last corner, with this yaw."""
        return self._turn(vehicle, self._nearest(vehicle, z), 0j, 0.0)

    def _nearest(self, vehicle: Vehicle, z: float) -> float:
        return self.z + math.remainder(z - self.z, math.tau * vehicle.reach)

    def _turn(self, vehicle: Vehicle, z: float, edge: complex, cut: float) -> list[Mark]:
        """With no `cut`, the line passes through the corner."""
        (x, y, _), pose = self.corner
        sine = math.sin(min(abs(z - self.z) / vehicle.reach, math.pi) / 2) + 1e-12
        shorter = min([abs(way) for way in (self.edge, edge) if way], default=0.0)
        slip = self.slip if 2 * sine <= tuning.GENTLE and shorter * sine <= 4 * self.slip else tuning.SLIP
        back, on = (min(abs(way) / 2, (cut or slip) / sine) for way in (self.edge, edge))
        back, on = min(back, on + slip / sine), min(on, back + slip / sine)
        points = [(-cmath.rect(back, cmath.phase(self.edge)), self.z), (cmath.rect(on, cmath.phase(edge)), z)]
        if not cut and back and on:
            points.insert(1, (0j, self.z + (z - self.z) * back / (back + on)))
        self.z = z
        return [Mark((x + point.real, y + point.imag, yaw), pose) for point, yaw in points]
