"""The tracker's quick formulas, against the plain ones that they stand for."""

import math
from random import Random

import numpy as np
import pytest

from benchmarks.random_robots import random_robot
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.space import PathSpace
from swerve_executive.motion.path.speed import longest_stop
from swerve_executive.motion.profiles import s_curve_stopping_distance
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.vector import unit


def test_no_stop_is_longer_than_the_bound():
    rng = Random(1)
    for _ in range(5000):
        speed, size, deceleration, jerk, dt = (10 ** rng.uniform(-3, high) for high in (1, 1, 1, 4, -1))
        acceleration = rng.choice((-size, size))
        after = max(speed + acceleration * dt, 0.0)
        then = rng.uniform(acceleration - jerk * dt / 2, acceleration)
        needed = after * dt / 2 + s_curve_stopping_distance(after, then, deceleration, jerk)
        assert needed <= longest_stop(speed, size, deceleration, jerk, dt)


@pytest.mark.parametrize("seed", range(25))
def test_the_steered_part_of_a_change_is_the_least_squares_motion(seed):
    rng = Random(seed)
    space = PathSpace(RobotModel(random_robot(rng)))
    direction, change = (unit((complex(rng.gauss(0, 1), rng.gauss(0, 1)), rng.gauss(0, 1))) for _ in range(2))
    rows, wanted = [], []
    for arm, steers, (_, _, radius) in zip(space.arms, space.steers, space.robot.joint_maps):
        module = direction[0] + direction[1] * arm
        back = module.conjugate() / abs(module) if steers else 1.0
        parts, weight = np.array([1, 1j, arm]) * back, 1 / (1 + (tuning.STILL_MODULE / abs(module)) ** 2)
        rows += [parts.imag, parts.real * bool(radius)]
        wanted += [((change[0] + change[1] * arm) * back).imag * weight * steers, 0.0]
    x, y, z = np.linalg.lstsq(np.array(rows), np.array(wanted), rcond=None)[0]
    linear, spin = space.steered_part(direction, change)
    assert math.dist((linear.real, linear.imag, spin), (x, y * (not space.has_axle), z)) < 1e-6
