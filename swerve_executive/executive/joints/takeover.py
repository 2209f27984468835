"""Starting from the measured joints, without believing any one reading that would move the robot."""

from __future__ import annotations

import math
from collections.abc import Sequence

from swerve_executive.model.config import Config
from swerve_executive.model.kinematics.joints import JointKinematics
from swerve_executive.model.values import JointSample
from swerve_executive.motion.profiles import clamp
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.state import Motion, motion_from
from swerve_executive.motion.vector import ZERO

AT_STOP = 0.01
"""rad. A joint that reads this little past an end stop is at it."""
FAR_PAST_STOP = 0.5
"""rad. A reading this far past one is doubted."""
NOISE = 0.02
"""m/s. Wheels that all read less than this are at rest."""
ALLOWANCE = 2.0
"""A real joint may be this many times as fast as its limits."""


def unknown_motion(config: Config, robot: RobotModel) -> Motion:
    """What stands in until the first joint state comes."""
    zeros = (0.0,) * len(config.modules)
    headings = tuple(
        clamp(m.heading(0.0), axis.min_heading, axis.max_heading) for m, axis in zip(config.modules, robot.modules)
    )
    still = Setpoint(ZERO, headings, zeros, zeros)
    return Motion(still, still)


def measured_motion(config: Config, robot: RobotModel, sample: JointSample) -> Motion:
    """The steady motion that a sample shows. One wheel that turns against the others is a bad encoder, and
    slow wheels that disagree are noise.
    """
    modules, rates = config.modules, sample.wheel_velocities or (0.0,) * len(config.modules)
    headings = at_stops(robot, [m.heading(position) for m, position in zip(modules, sample.steering_positions)])
    treads = [clamp(m.tread_speed(rate, 0.0), -m.wheel.max_speed, m.wheel.max_speed) for m, rate in zip(modules, rates)]
    rolling = sum(abs(tread) >= NOISE for tread in treads)
    if rolling and not all(module.driven for module in modules):
        twist = robot.vector(JointKinematics(config).forward(sample.steering_positions, rates))
        rows = zip(modules, robot.modules, treads, robot.speed_ratios(twist, headings))
        treads = [tread if m.driven else speed - axis.wheel_offset * twist[1] for m, axis, tread, speed in rows]
    fastest = max(map(abs, treads))
    doubtful = rolling == 1 or fastest < config.tracking.wheel_tolerance
    if not rolling or (doubtful and robot.fit(headings, treads)[1] > fastest / 10):
        treads = [0.0] * len(modules)
    return motion_from(robot, headings, treads)


def at_stops(robot: RobotModel, headings: Sequence[float]) -> tuple[float, ...]:
    inside = [clamp(heading, axis.min_heading, axis.max_heading) for axis, heading in zip(robot.modules, headings)]
    return tuple(stop if abs(stop - heading) < AT_STOP else heading for stop, heading in zip(inside, headings))


def doubt(config: Config, sample: JointSample) -> str:
    """What no real robot would read; "" if nothing."""
    for module, rate in zip(config.modules, sample.wheel_velocities or ()):
        if abs(module.tread_speed(rate, 0.0)) > ALLOWANCE * module.wheel.max_speed:
            return f"{module.wheel_joint} reads {rate:.4g} rad/s, which is far beyond wheel.max_speed"
    for module, position in zip(config.modules, sample.steering_positions):
        low, high = module.steering.min_angle, module.steering.max_angle
        if module.steers and not low - FAR_PAST_STOP <= position <= high + FAR_PAST_STOP:
            return f"{module.steering_joint} reads {position:.4g} rad, which is far past its end stop"
    return ""


def steering_agrees(config: Config, earlier: JointSample, sample: JointSample) -> bool:
    """Whether each steering joint can have got from one reading to the next."""
    seconds, tolerance = _between(config, earlier, sample), config.tracking.steering_tolerance
    return all(
        not module.steers or abs(math.remainder(b - a, math.tau)) <= tolerance + module.steering.max_rate * seconds
        for module, a, b in zip(config.modules, earlier.steering_positions, sample.steering_positions)
    )


def wheels_agree(config: Config, earlier: JointSample, sample: JointSample) -> bool:
    """Whether each wheel can have got from one speed to the next."""
    seconds, tolerance = _between(config, earlier, sample), config.tracking.wheel_tolerance
    return earlier.wheel_velocities is not None and all(
        abs(module.tread_speed(b - a, 0.0)) <= tolerance + module.wheel.max_acceleration * seconds
        for module, a, b in zip(config.modules, earlier.wheel_velocities, sample.wheel_velocities or ())
    )


def _between(config: Config, earlier: JointSample, sample: JointSample) -> float:
    return ALLOWANCE * clamp(sample.stamp - earlier.stamp, 1 / config.rate, config.joint_state_timeout)
