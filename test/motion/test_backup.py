"""A backup that a bound has allowed, and that nothing has checked tick by tick, keeps every limit on every tick."""

from random import Random

import pytest
from support.seeds import seeds

from benchmarks.random_robots import random_robot, random_twist
from benchmarks.workloads import CABLED, CARRIER
from swerve_executive.model.values import Odometry
from swerve_executive.motion.alignment import align_for
from swerve_executive.motion.requests import Roll
from swerve_executive.motion.safety.backup import follow_backup
from swerve_executive.motion.safety.filter import SafetyFilter
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.state import Motion
from swerve_executive.motion.vector import scaled, unit


def rolling(config, rng):
    """A safety filter whose robot rolls steadily, at a random twist within its speed limits."""
    safety = SafetyFilter(config, None)
    robot, direction = safety.robot, (0j, 0.0)
    while not direction[0]:
        direction = unit(robot.drivable(robot.vector(random_twist(rng, config))))
    headings = align_for(robot, direction, (0.0,) * len(robot.modules)).headings
    speed = rng.choice([0.03, 0.3, 0.9]) / robot.speed_usage(direction)
    speeds = tuple(speed * ratio for ratio in robot.speed_ratios(direction, headings))
    now = Setpoint(scaled(direction, speed), headings, speeds, speeds, speed, direction)
    safety.motion = Motion(now, now)
    return safety


def checked_easings(config, rng):
    """Roll at random, and follow to its end each backup that ends with an easing. Returns how many did."""
    safety, count = rolling(config, rng), 0
    for tick in range(60):
        if tick % 15 == 0:
            request = Roll((rng.gauss(0, 0.01), rng.gauss(0, 0.03), rng.gauss(0, 0.03)))
        safety.step(request, Odometry())
        if (motion := safety.motion).easing_ticks:
            count += 1
            while step := follow_backup(safety.robot, motion):
                assert safety.robot.allows(motion.before, motion.now, step.setpoint)
                motion = Motion(motion.now, step.setpoint, None, step.backup, step.easing_ticks)
            assert motion.now == motion.before
    return count


@pytest.mark.parametrize("config", [CARRIER, CABLED], ids=["carrier", "end stops"])
def test_most_steps_have_an_easing_and_it_keeps_every_limit(config):
    assert sum(checked_easings(config, Random(seed)) for seed in range(5)) > 150


@pytest.mark.parametrize("seed", seeds(1, range(1, 5)))
def test_an_easing_keeps_every_limit_on_random_robots(seed):
    rng = Random(seed)
    assert sum(checked_easings(random_robot(rng), rng) for _ in range(12)) > 0


@pytest.mark.parametrize("friction", [0.25, 1.0])
def test_an_easing_keeps_the_tipping_and_grip_limits(friction):
    load = {"body.mass": 60.0, "body.centre_of_mass": [0.05, 0.0, 0.6], "floor.friction": friction}
    assert sum(checked_easings(CARRIER.with_parameters(load), Random(seed)) for seed in range(8)) > 30
