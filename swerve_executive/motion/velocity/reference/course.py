"""Travelling a straight line while spinning: how fast the robot can, and how it keeps to the line.

Seen from the base, the travel turns against the spin, so the centre of rotation circles the robot. Where it passes near
a wheel, that module has to swing quickly. One that falls behind there takes the robot off its line.
"""

from __future__ import annotations

import math
from cmath import phase, rect
from dataclasses import dataclass

from swerve_executive.motion import tuning
from swerve_executive.motion.profiles import clamp
from swerve_executive.motion.robot import RobotModel

SHARES = tuple(1 - 0.05 * step for step in range(10))
"""By which the travel or the spin may be slowed alone, to take the centre of rotation away from the wheels."""
PEAK_BEND = 0.65
"""The largest acceleration of a heading that swings past its module's zero, over its largest rate squared."""


@dataclass
class LineKeeper:
    bearing: float = 0.0
    drift: float = 0.0
    """m to the left of the line."""

    def correction(self, asked: complex, driven: complex, dt: float) -> float:
        """The angle to turn the travel to the right by. Both velocities are in the odometry's frame."""
        if abs(math.remainder(phase(asked) - self.bearing, math.tau)) > tuning.COURSE_LIMIT:
            self.bearing, self.drift = phase(asked), 0.0
        along, full = driven * rect(1.0, -phase(asked)), abs(asked) / tuning.COURSE_GAIN
        if abs(along.imag) < 2 * tuning.COURSE_LIMIT * along.real:
            self.drift += along.imag * dt
        return clamp(self.drift / full, -tuning.COURSE_LIMIT, tuning.COURSE_LIMIT)


def sustainable(robot: RobotModel, speed: float, wz: float, centre: complex) -> tuple[float, float, str]:
    """The shares of the travel and of the spin that can be kept up round a whole turn, and the limit behind that."""
    lever, spin = 1j * wz * (robot.centroid - centre), wz * robot.radius
    swirls = [lever + spin * arm for arm in robot.arms]
    load, limit = max(robot.tightest_speed_limit((lever + rect(speed, phase(swirl)), spin)) for swirl in swirls)
    turn = abs(wz) / robot.rate
    step, bend = robot.body_ramp_limits((speed + 0j, 0.0), (1j * speed * turn, 0.0))
    top = 1 / max(load * (1 + tuning.SPEED_RESERVE * min(1.0, 2 / step)), 1.0)

    def slowed(travel: float, spinning: float) -> tuple[float, float, str]:
        bounds = [
            (top, limit),
            (math.sqrt(tuning.REVOLUTION_SHARE * step / (travel * spinning)), "the body's acceleration"),
            ((tuning.REVOLUTION_SHARE * bend / (travel * spinning**2 * turn)) ** (1 / 3), "the body's jerk"),
        ]
        for axis, swirl in zip(robot.modules, swirls):
            swing = (
                spinning * turn * speed * travel / (abs(speed * travel - abs(swirl) * spinning) + tuning.COURSE_SLACK)
            )
            most = min(axis.max_steering_rate, math.sqrt(axis.max_steering_acceleration / PEAK_BEND))
            bounds.append((tuning.REVOLUTION_SHARE * most / swing, "the steering"))
            push = tuning.REVOLUTION_SHARE * axis.max_acceleration_while_steering / (spinning * turn * speed * travel)
            bounds.append((math.sqrt(push), "wheel.max_acceleration"))
        share, why = min(bounds)
        return travel * share, spinning * share, why

    if (whole := slowed(1.0, 1.0))[2] != "the steering":
        return whole
    options = [slowed(*shares) for share in SHARES for shares in ((share, 1.0), (1.0, share))]
    travel, spinning, _ = max(options, key=lambda option: 3 * min(option[:2]) + max(option[:2]))
    return travel, spinning, whole[2]
