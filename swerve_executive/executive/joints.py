"""Between joint values and the limiter's headings and speeds."""

from __future__ import annotations

from swerve_executive.model.config import Config
from swerve_executive.model.values import JointSample
from swerve_executive.motion.chassis import Chassis
from swerve_executive.motion.limiter import Motion, motion_from
from swerve_executive.motion.profile import clamp
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import ZERO

AT_STOP = 0.01
"""rad. At start-up, a joint that reads this little past an end stop is at it."""
NOISE = 0.02
"""m/s. At start-up, wheels that all read less than this, and can stop within one tick, are at rest."""


def unknown_motion(config: Config) -> Motion:
    """What stands in until the first joint state comes."""
    zeros = (0.0,) * len(config.modules)
    still = Setpoint(ZERO, tuple(module.heading(0.0) for module in config.modules), zeros, zeros)
    return Motion(still, still)


def measured_motion(config: Config, chassis: Chassis, sample: JointSample) -> Motion:
    modules = config.modules
    measured = [module.heading(position) for module, position in zip(modules, sample.steering_positions)]
    inside = [clamp(heading, axis.low, axis.high) for axis, heading in zip(chassis.axes, measured)]
    headings = tuple(stop if abs(stop - heading) < AT_STOP else heading for stop, heading in zip(inside, measured))
    rates = sample.wheel_velocities or (0.0,) * len(modules)
    treads = [clamp(m.tread_speed(rate, 0.0), -m.wheel.max_speed, m.wheel.max_speed) for m, rate in zip(modules, rates)]
    if all(abs(tread) < min(NOISE, axis.speed_step) for axis, tread in zip(chassis.axes, treads)):
        treads = [0.0] * len(modules)
    return motion_from(chassis, headings, treads)


def joint_commands(config: Config, motion: Motion) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The steering positions and the wheel velocities."""
    steering, wheels, now = [], [], motion.now
    for module, heading, before, tread in zip(config.modules, now.headings, motion.before.headings, now.treads):
        wheel, sign = module.wheel, module.steering_sign
        geared = wheel.coupling_ratio * (heading - before) * sign * config.rate
        steering.append((heading - module.steering_zero) * sign + 0.0)
        wheels.append(module.wheel_sign * tread / wheel.radius + geared + 0.0)
    return tuple(steering), tuple(wheels)
