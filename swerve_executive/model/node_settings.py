"""The parameters that only the ROS node reads. They have no prefix."""

from __future__ import annotations

from dataclasses import dataclass

from swerve_executive.model.parameter import parameter


@dataclass(frozen=True)
class NodeSettings:
    """Topics, frames and outputs."""

    use_stamped_vel: bool = parameter(bool, False, "Whether `cmd_vel` is a TwistStamped instead of a Twist.")
