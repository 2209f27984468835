"""What is known about the robot at the start of one tick. The cycle gathers it, and the tree's nodes read it."""

from __future__ import annotations

from dataclasses import dataclass

from swerve_executive.executive.joints.feedback import JointFeedback
from swerve_executive.executive.joints.stage import JointStage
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
    has_new_joint_state: bool
    lag: JointLag
    last_phase: Phase
    signals: Signals
    _feedback: JointFeedback
    _stage: JointStage
    speed_scale: float
    """The share of the goal to drive at: less than 1 while the joints are behind."""
    excess_wheel_lag: float
    """The seconds by which the wheels trail the plan, beyond what is allowed for."""

    @property
    def measured_headings(self) -> tuple[float, ...]:
        return self._feedback.tracking.headings or self.motion.now.headings

    @property
    def joints_caught_up(self) -> bool:
        """False while joints that report nothing may still be on their way."""
        return not self._feedback.blind_ticks

    @property
    def steering_held_back(self) -> bool:
        """Whether steering that lags is still on its way into an end stop, where no command can lead it."""
        return self._stage.is_held_back(self.motion.now.headings)

    @property
    def coasting(self) -> bool:
        """Whether wheels that lag still roll, though the plan stands."""
        return self._feedback.tracking.coasting

    @property
    def sees_wheels(self) -> bool:
        """Whether the last joint state said anything of the wheels, without which there is no odometry."""
        sample = self._feedback.sample
        return bool(sample and (sample.wheel_positions or sample.wheel_velocities))
