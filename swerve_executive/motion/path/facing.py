"""Takes the yaw from the direction of travel: for `face_travel`, and for a fixed axle, which has no choice.

Each corner is cut by an edge along which the yaw turns, as it does on an arc. On a curve of close poses those edges
meet. At a sharp corner the edge is all but a turn on the spot.
"""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.space import PathSpace, Triple


class Waypoint(NamedTuple):
    point: Triple
    progress: float


@dataclass
class Facing:
    """Turns waypoints, given one at a time, into waypoints that face along the line."""

    corner: Waypoint
    """The last waypoint that was added."""
    z: float
    """The third coordinate, which stands for the yaw, on the way to `corner`."""
    only_gear: int
    """1 to drive forward, -1 backward, and 0 to take the gear, and any turn on the spot, from the poses' yaw."""
    slip: float
    """The sideways motion (m) that a gentle corner may ask for."""
    edge: complex = 0j
    """The edge that leads to `corner`."""
    gear: int = 1

    def add(self, space: PathSpace, waypoint: Waypoint, tolerance: float) -> list[Waypoint]:
        """The waypoints that take the robot round the last corner, on its way to this one."""
        (x, y, z), before = waypoint.point, self.corner.point
        edge = complex(x - before[0], y - before[1])
        if abs(edge) < tuning.ON_THE_SPOT:
            if self.only_gear:
                return []
            first, last = self._turn(space, self._nearest(space, before[2]) + z - before[2], 0j, 0.0)
            self.corner, self.edge = waypoint, 0j
            return [first, last._replace(progress=waypoint.progress)]
        gear = self.only_gear or self.gear
        if not self.only_gear and (edge * self.edge.conjugate()).real <= 0.0:
            gear = gear_for(space, edge, (z + before[2]) / 2)
        cut = tuning.FACING_CUT * tolerance if gear == self.gear else 0.0
        waypoints = self._turn(space, self._nearest(space, cmath.phase(edge * gear) * space.radius), edge, cut)
        self.corner, self.edge, self.gear = waypoint, edge, gear
        return waypoints

    def finish(self, space: PathSpace, z: float) -> list[Waypoint]:
        """The waypoints that end at the last corner, with the yaw that `z` stands for."""
        return self._turn(space, self._nearest(space, z), 0j, 0.0)

    def _nearest(self, space: PathSpace, z: float) -> float:
        return self.z + space.short_way(z - self.z)

    def _turn(self, space: PathSpace, z: float, edge: complex, cut: float) -> list[Waypoint]:
        """Turn to `z` at the last corner, to leave by `edge`. With no `cut`, the line passes through the corner."""
        (x, y, _), progress = self.corner
        sine = math.sin(min(abs(z - self.z) / space.radius, math.pi) / 2) + 1e-12
        shorter = min([abs(each) for each in (self.edge, edge) if each], default=0.0)
        gentle = 2 * sine <= tuning.GENTLE_CORNER and shorter * sine <= 4 * self.slip
        slip = self.slip if gentle else tuning.CORNER_SLIP
        back, on = (min(abs(each) / 2, (cut or slip) / sine) for each in (self.edge, edge))
        back, on = min(back, on + slip / sine), min(on, back + slip / sine)
        rows = [(-cmath.rect(back, cmath.phase(self.edge)), self.z, -back), (cmath.rect(on, cmath.phase(edge)), z, on)]
        if not cut and back and on:
            rows.insert(1, (0j, self.z + (z - self.z) * back / (back + on), 0.0))
        self.z = z
        return [Waypoint((x + offset.real, y + offset.imag, yaw), progress + ahead) for offset, yaw, ahead in rows]


def gear_for(space: PathSpace, edge: complex, z: float) -> int:
    """1 where a robot with the yaw that `z` stands for drives an edge forward, and -1 where it drives it backward."""
    return 1 if math.cos(cmath.phase(edge) - z / space.radius) > -1e-3 else -1
