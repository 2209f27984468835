"""Travelling along a straight line while spinning: how fast the robot can do it, and how it keeps to the line.

Seen from the base, the travel turns against the spin, so the centre of rotation circles the robot. Where it passes near
a wheel, that module has to steer quickly. A module that falls behind there takes the robot off its line.
"""

from __future__ import annotations

import math
from cmath import phase, rect
from dataclasses import dataclass

from swerve_executive.motion import tuning
from swerve_executive.motion.profiles import clamp
from swerve_executive.motion.robot import RobotModel

SPEED_SCALES = tuple(1 - 0.05 * step for step in range(10))
"""Factors to try on the travel alone or on the spin alone, to move the centre of rotation away from the wheels."""
PEAK_ACCELERATION = 0.65
"""A module's peak steering acceleration as the centre of rotation passes it, over its peak rate squared."""


@dataclass
class LineKeeper:
    """Steers a field-relative command back onto the line along which it started."""

    bearing: float = 0.0
    """The line's direction (rad) in the odometry frame."""
    drift: float = 0.0
    """The cross-track error (m), positive to the left of the line."""

    def correction(self, asked: complex, driven: complex, dt: float) -> float:
        """Return the angle (rad) to turn the travel to the right by. Both velocities are in the odometry frame."""
        if abs(math.remainder(phase(asked) - self.bearing, math.tau)) > tuning.COURSE_LIMIT:
            self.bearing, self.drift = phase(asked), 0.0
        along, look_ahead = driven * rect(1.0, -phase(asked)), abs(asked) / tuning.COURSE_GAIN
        if abs(along.imag) < 2 * tuning.COURSE_LIMIT * along.real:
            self.drift += along.imag * dt
        return clamp(self.drift / look_ahead, -tuning.COURSE_LIMIT, tuning.COURSE_LIMIT)


def sustainable(robot: RobotModel, speed: float, wz: float, centre: complex) -> tuple[float, float, str]:
    """The scales of the travel and of the spin that the robot can keep up for a whole turn, and what limits them.

    Args:
        robot: The robot's model.
        speed: The requested speed along the line (m/s).
        wz: The requested yaw rate (rad/s).
        centre: The point of the base that travels along the line (m).
    """
    lever, spin = 1j * wz * (robot.centroid - centre), wz * robot.radius
    spin_velocities = [lever + spin * arm for arm in robot.arms]
    usage, limit = max(
        robot.tightest_speed_limit((lever + rect(speed, phase(spin_velocity)), spin))
        for spin_velocity in spin_velocities
    )
    yaw_rate = abs(wz) / robot.rate
    max_acceleration, max_jerk = robot.body_ramp_limits((speed + 0j, 0.0), (1j * speed * yaw_rate, 0.0))
    max_scale = 1 / max(usage * (1 + tuning.SPEED_RESERVE * min(1.0, 2 / max_acceleration)), 1.0)

    def slowed(travel: float, spinning: float) -> tuple[float, float, str]:
        bounds = [
            (max_scale, limit),
            (math.sqrt(tuning.REVOLUTION_SHARE * max_acceleration / (travel * spinning)), "the body's acceleration"),
            ((tuning.REVOLUTION_SHARE * max_jerk / (travel * spinning**2 * yaw_rate)) ** (1 / 3), "the body's jerk"),
        ]
        for module, spin_velocity in zip(robot.modules, spin_velocities):
            steering_rate = (
                spinning
                * yaw_rate
                * speed
                * travel
                / (abs(speed * travel - abs(spin_velocity) * spinning) + tuning.COURSE_SLACK)
            )
            max_rate = min(module.max_steering_rate, math.sqrt(module.max_steering_acceleration / PEAK_ACCELERATION))
            bounds.append((tuning.REVOLUTION_SHARE * max_rate / steering_rate, "the steering"))
            headroom = (
                tuning.REVOLUTION_SHARE
                * module.max_acceleration_while_steering
                / (spinning * yaw_rate * speed * travel)
            )
            bounds.append((math.sqrt(headroom), "wheel.max_acceleration"))
        scale, why = min(bounds)
        return travel * scale, spinning * scale, why

    if (whole := slowed(1.0, 1.0))[2] != "the steering":
        return whole
    options = [slowed(*scales) for scale in SPEED_SCALES for scales in ((scale, 1.0), (1.0, scale))]
    travel, spinning, _ = max(options, key=lambda option: 3 * min(option[:2]) + max(option[:2]))
    return travel, spinning, whole[2]
