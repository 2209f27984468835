"""The facts of one tick."""

from __future__ import annotations

from typing import NamedTuple

from swerve_executive.executive.signals import Signals
from swerve_executive.model.output import Phase, State
from swerve_executive.model.values import Odometry
from swerve_executive.motion.joint_lag import JointLag
from swerve_executive.motion.state import Motion


class RobotState(NamedTuple):
    now: float
    ticks: int
    state: State
    odometry: Odometry
    motion: Motion
    measured: tuple[float, ...]
    """The modules' headings."""
    fresh: bool
    """Whether a joint state came in this tick."""
    trusted: bool
    """False while joints that report nothing may still be on their way."""
    pace: float
    """The share of the goal to drive at: less than 1 while the joints are behind."""
    late: float
    """s by which the wheels trail the plan, beyond what is allowed for."""
    lag: JointLag
    coasting: bool
    """Whether wheels that lag still roll, though the plan stands."""
    last_phase: Phase
    signals: Signals
    sees_wheels: bool = True
    """Whether the last joint state said anything of the wheels, without which there is no odometry."""
