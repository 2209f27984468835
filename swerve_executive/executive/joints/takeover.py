"""Works out the robot's motion from a joint state, and rejects readings that no real robot would give.

The executive starts from this motion. A single wrong reading must never make the robot move.
"""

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

END_STOP_SLACK = 0.01
"""rad. A joint that reads this little past an end stop is at it."""
FAR_PAST_STOP = 0.5
"""rad. A reading this far past one is doubted."""
REST_SPEED = 0.02
"""m/s. Wheels that all read less than this are at rest."""
PLAUSIBLE_RATIO = 2.0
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
    wheel_speeds = [
        clamp(m.tread_speed(rate, 0.0), -m.wheel.max_speed, m.wheel.max_speed) for m, rate in zip(modules, rates)
    ]
    rolling = sum(abs(tread) >= REST_SPEED for tread in wheel_speeds)
    if rolling and not all(module.driven for module in modules):
        twist = robot.vector(JointKinematics(config).forward(sample.steering_positions, rates))
        rows = zip(modules, robot.modules, wheel_speeds, robot.speed_ratios(twist, headings))
        wheel_speeds = [tread if m.driven else speed - axis.wheel_offset * twist[1] for m, axis, tread, speed in rows]
    fastest = max(map(abs, wheel_speeds))
    doubtful = rolling == 1 or fastest < config.tracking.wheel_tolerance
    if not rolling or (doubtful and robot.fit(headings, wheel_speeds)[1] > fastest / 10):
        wheel_speeds = [0.0] * len(modules)
    return motion_from(robot, headings, wheel_speeds)


def at_stops(robot: RobotModel, headings: Sequence[float]) -> tuple[float, ...]:
    inside = [clamp(heading, axis.min_heading, axis.max_heading) for axis, heading in zip(robot.modules, headings)]
    return tuple(stop if abs(stop - heading) < END_STOP_SLACK else heading for stop, heading in zip(inside, headings))


def doubt(config: Config, sample: JointSample) -> str:
    """What no real robot would read; "" if nothing."""
    for module, rate in zip(config.modules, sample.wheel_velocities or ()):
        if abs(module.tread_speed(rate, 0.0)) > PLAUSIBLE_RATIO * module.wheel.max_speed:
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
    return PLAUSIBLE_RATIO * clamp(sample.stamp - earlier.stamp, 1 / config.rate, config.joint_state_timeout)
