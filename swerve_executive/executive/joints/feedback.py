"""Keeps the latest joint states, and decides when the plan must start again from the measured joints."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from swerve_executive.executive.joints import takeover
from swerve_executive.executive.joints.tracking import TrackingMonitor
from swerve_executive.model.config import Config
from swerve_executive.model.values import JointSample
from swerve_executive.motion.profiles import move_duration
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.state import Motion, motion_from


@dataclass
class JointFeedback:
    """The last joint states, and whether the plan has started from them."""

    started: bool = False
    """Whether the plan has started from the measured joints."""
    tentative: bool = False
    """Whether the plan started from one sample, which the next may still prove wrong."""
    doubt: str = ""
    """Why the plan has not started, although a sample has come."""
    sample: JointSample | None = None
    earlier: JointSample | None = None
    """The last two samples that had different stamps."""
    blind_ticks: int = 0
    """Ticks until steering joints that report nothing must have arrived, from wherever they were."""
    tracking: TrackingMonitor = field(default_factory=TrackingMonitor)

    def receive(self, sample: JointSample) -> None:
        if self.sample is None or sample.stamp != self.sample.stamp:
            self.earlier = self.sample
        self.sample = sample

    def start(self, config: Config, robot: RobotModel) -> Motion | None:
        """The motion to go on from, if the plan is to start or start again. A robot that rolls needs two samples.

        While `started` stays False, the motion is only something harmless to show.
        """
        sample, earlier = self.sample, self.earlier
        if sample is None or (self.started and not (self.tentative and earlier)):
            return None
        steering_confirmed = earlier is not None and takeover.steering_agrees(config, earlier, sample)
        if self.started:
            self.tentative = False
            if steering_confirmed:
                return None
        self.started, self.doubt = False, takeover.doubt(config, sample)
        if self.doubt:
            return takeover.unknown_motion(config, robot)
        motion = takeover.measured_motion(config, robot, sample)
        rolls = any(motion.now.wheel_speeds)
        if rolls and not (earlier and steering_confirmed and takeover.wheels_agree(config, earlier, sample)):
            self.doubt = "the wheels turn, and a second joint state must confirm that"
            return motion if motion.now.direction and not earlier else _standing(robot, motion.now.headings)
        self.started, self.tentative, self.tracking = True, earlier is None, self.tracking.restarted(motion.now)
        self.blind_ticks = _blind_ticks(config, robot)
        return motion

    def motion_after_manual_steering(
        self, config: Config, robot: RobotModel, planned: Sequence[float]
    ) -> Motion | None:
        """For a robot that stands: the measured steering, where two samples agree that it has left the plan."""
        sample, earlier, tolerance = self.sample, self.earlier, config.tracking.steering_tolerance
        if not (sample and earlier and self.is_off_plan(planned, tolerance)):
            return None
        if takeover.doubt(config, sample) or not takeover.steering_agrees(config, earlier, sample):
            return None
        headings = [
            module.heading(position) if axis.max_heading - axis.min_heading < math.inf and not axis.fixed else nearest
            for module, axis, position, nearest in zip(
                config.modules, robot.modules, sample.steering_positions, self.tracking.headings
            )
        ]
        motion = _standing(robot, takeover.at_stops(robot, headings))
        self.tracking = self.tracking.restarted(motion.now)
        return motion

    def is_off_plan(self, planned: Sequence[float], tolerance: float) -> bool:
        return any(abs(measured - heading) > tolerance for measured, heading in zip(self.tracking.headings, planned))


def _standing(robot: RobotModel, headings: tuple[float, ...]) -> Motion:
    return motion_from(robot, headings, [0.0] * len(headings))


def _blind_ticks(config: Config, robot: RobotModel) -> int:
    swings = [
        move_duration(min(axis.max_heading - axis.min_heading, math.pi), *axis.steering_limits)
        + 3 * module.steering.lag * config.rate
        for module, axis in zip(config.modules, robot.modules)
        if module.steers and not module.steering.feedback
    ]
    return math.ceil(max(swings, default=0.0))
