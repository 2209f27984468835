"""Estimates how much the tyres are dragged when the steering or the wheels lag by more than is configured.

The two then fall out of step. The steering's readings show that. The wheels' are too noisy, so a model of their
measured lag is used.
"""

from __future__ import annotations

from dataclasses import dataclass

from swerve_executive.executive.joints.stage import Joints
from swerve_executive.motion import tuning
from swerve_executive.motion.geometry import Geometry, lag_response
from swerve_executive.motion.vector import length


def relative_drag(geometry: Geometry, joints: Joints, plan: Joints, share: float, floor: float) -> float:
    """Return how much more these joints drag than the plan does, as a multiple of `share` × speed + `floor` (m/s)."""
    twist, drag = geometry.fit(*joints)
    return (drag - geometry.fit(*plan)[1]) / (share * length(twist) + floor)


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
        return relative_drag(geometry, Joints(plan.headings, self.wheel_speeds), plan, *tuning.WHEEL_DRAG)
