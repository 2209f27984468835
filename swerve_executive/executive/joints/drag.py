"""Estimates how much the tyres are dragged when the wheels lag by more than `wheel.lag` says.

Such wheels fall out of step with the steering. Their own readings are too noisy to show that, so a model of the
measured lag is used.
"""

from __future__ import annotations

from dataclasses import dataclass

from swerve_executive.executive.joints.stage import Joints
from swerve_executive.motion import tuning
from swerve_executive.motion.geometry import Geometry, lag_response
from swerve_executive.motion.vector import length


@dataclass
class DragModel:
    wheel_speeds: tuple[float, ...] = ()
    """The modelled speed (m/s) of each wheel."""

    def excess(self, geometry: Geometry, plan: Joints, lag: float, ticks: int) -> float:
        """Advance the model by `ticks` under this plan, and return the drag as a multiple of the drag allowed."""
        share, wheel_speeds = lag_response(lag * geometry.rate / max(ticks, 1)), self.wheel_speeds or plan.wheel_speeds
        self.wheel_speeds = tuple(
            [tread + share * (planned - tread) for tread, planned in zip(wheel_speeds, plan.wheel_speeds)]
        )
        twist, drag = geometry.fit(plan.headings, self.wheel_speeds)
        return (drag - geometry.fit(*plan)[1]) / (tuning.DRAG_SHARE * length(twist) + tuning.DRAG_FLOOR)
