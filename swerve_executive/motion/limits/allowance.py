"""What tipping and grip allow along a path, whichever way the robot comes to face on the present slope."""

from __future__ import annotations

import math

from swerve_executive.model.values import Twist
from swerve_executive.motion.geometry import Geometry
from swerve_executive.motion.limits.envelope import MAX_SLOPE_UTILISATION
from swerve_executive.motion.limits.forces import ForceLimit
from swerve_executive.motion.vector import scaled


class ForceAllowance:
    """A planner's `Allowance`."""

    def __init__(self, geometry: Geometry, limit: ForceLimit) -> None:
        self._geometry, self._limit = geometry, limit

    def along(self, way: Twist, curving: Twist, steady_share: float, top: float, most: float) -> tuple[float, ...]:
        geometry, limit = self._geometry, self._limit
        twist, left = geometry.vector(way), 1.0 - min(limit.envelope.worst_slope_utilisation, MAX_SLOPE_UTILISATION)
        added, twisted = limit.wrench(scaled(twist, 1 / geometry.rate))
        push, twisting = limit.wrench(scaled(geometry.vector(curving), 1 / geometry.rate))
        push, share = push + limit.centripetal_force(twist), steady_share * left
        top = min(top, 1.0 / max(limit.speed_usage(twist)[0], 1e-9))
        squared = share * limit.max_multiple(0j, (push, twisting), twist, top * top / share)
        rooms = [
            left * limit.max_multiple(push * gain, (sign * added, sign * twisted), twist, most / left, twisting * gain)
            for sign in (1.0, -1.0)
            for gain in (0.0, squared / left)
        ]
        return math.sqrt(squared), *rooms
