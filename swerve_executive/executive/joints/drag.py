"""Wheels that lag by more than the executive was told fall out of step with the steering, and drag.

The drag comes from a model of the measured lag, since the wheels' own readings are too noisy for it.
"""

from __future__ import annotations

from dataclasses import dataclass

from swerve_executive.executive.joints.stage import Joints
from swerve_executive.motion import tuning
from swerve_executive.motion.geometry import Geometry, lag_response
from swerve_executive.motion.vector import length


@dataclass
class Drag:
    treads: tuple[float, ...] = ()
    """The model's."""

    def excess(self, geometry: Geometry, plan: Joints, lag: float, ticks: int) -> float:
        """After `ticks` more under this plan, the drag as a multiple of what is put up with."""
        share, treads = lag_response(lag * geometry.rate / max(ticks, 1)), self.treads or plan.treads
        self.treads = tuple([tread + share * (planned - tread) for tread, planned in zip(treads, plan.treads)])
        twist, drag = geometry.fit(plan.headings, self.treads)
        return (drag - geometry.fit(*plan)[1]) / (tuning.DRAG_SHARE * length(twist) + tuning.DRAG_FLOOR)
