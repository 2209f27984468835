"""What is known about the robot at the start of one tick. The cycle gathers it, and the tree's nodes read it."""

from __future__ import annotations

from dataclasses import dataclass

from swerve_executive.executive.signals import Signals
from swerve_executive.model.output import Phase, State
from swerve_executive.model.values import Odometry
from swerve_executive.motion.joint_lag import JointLag
from swerve_executive.motion.state import Motion


@dataclass(slots=True)
class RobotState:
    now: float
    ticks: int
    state: State
    odometry: Odometry
    motion: Motion
    measured_headings: tuple[float, ...]
    has_new_joint_state: bool
    joints_caught_up: bool
    """False while joints that report nothing may still be on their way."""
    steering_held_back: bool
    """Whether steering that lags is still on its way into an end stop, where no command can lead it."""
    speed_scale: float
    """The share of the goal to drive at: less than 1 while the joints are behind."""
    excess_wheel_lag: float
    """The seconds by which the wheels trail the plan, beyond what is allowed for."""
    lag: JointLag
    coasting: bool
    """Whether wheels that lag still roll, though the plan stands."""
    last_phase: Phase
    signals: Signals
    sees_wheels: bool = True
    """Whether the last joint state said anything of the wheels, without which there is no odometry."""
