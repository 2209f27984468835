"""Works out which places a source covers, from its sector and from the points that it has reported.

A source does not say where on the robot it sits, and a forward lidar on the front edge sees nothing beside the robot.
So each edge of its sector starts at the least favourable corner of the box round the footprint, and moves outward as
points show that the source sees further.
"""

from __future__ import annotations

import math
from cmath import rect
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from swerve_executive.model.footprint import Footprint, Points
from swerve_executive.motion.limits.path_bounds import Floats


class View(NamedTuple):
    """The places, in the base frame, that a source is known to cover."""

    sector: tuple[float, float]
    """The first direction that is covered, and the angle from there to the last."""
    offsets: tuple[float, float] = (math.inf, math.inf)
    """How far each of the sector's two edges lies from the base's origin, toward the inside of the sector, m."""

    def widened(self, points: Points, footprint: Footprint) -> View:
        """The view after the source has reported these points."""
        half = footprint.half_size
        box = self._depths(footprint.centre + np.array([half, -half, half.conjugate(), -half.conjugate()]))
        depths, lowest = self._depths(points), box.min(1)
        if self.sector[1] > math.pi:  # a point need only be inside one edge, so it counts where it is outside the other
            depths = np.where((depths < lowest[:, None])[::-1], depths, math.inf)
        first, last = np.minimum(depths.min(1, initial=math.inf), self.offsets).clip(lowest, box.max(1)).tolist()
        return View(self.sector, (first, last))

    def covers(self, points: Points, spare: Floats | float) -> NDArray[np.bool_]:
        """Whether each point is inside the view by at least its `spare` metres."""
        first, last = self._depths(points) - spare >= np.array(self.offsets)[:, None]
        return np.asarray(first | last if self.sector[1] > math.pi else first & last)

    def _depths(self, points: Points) -> Floats:
        """For each edge of a sector that starts at the base's origin, how far inside it each point lies."""
        first, width = self.sector
        return np.array([(points * rect(1.0, -first)).imag, -(points * rect(1.0, -first - width)).imag])
