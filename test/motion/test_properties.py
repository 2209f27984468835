"""Seeded random robots and commands: every limit, scrub, and no stall. `benchmarks/soak.py` runs for longer."""

import math
from random import Random

import pytest
from support.bench import Bench
from support.judge import Judge
from support.seeds import seeds

from benchmarks.episode import Episode
from benchmarks.random_robots import random_robot, random_twist
from benchmarks.workloads import sprinter
from swerve_executive.executive.joints.stage import JointStage
from swerve_executive.executive.joints.takeover import unknown_motion
from swerve_executive.model.values import Odometry
from swerve_executive.motion.alignment import align_for
from swerve_executive.motion.requests import Brake, JointMove, JumpTo, Launch, Ramp, Roll, StepTo
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.safety.filter import SafetyFilter
from swerve_executive.motion.vector import FORWARD, LEFT, ZERO, length, minus, plus, scaled, unit

ONCE_FAILED = [15, 29, 41, 66, 106, 108, 114, 137, 184, 202, 205, 254, 260, 269, 398, 428, 591]
ONCE_FAILED += [1231, 2158, 2627, 3038, 6135, 6237, 8234, 11067, 13797, 100290]


@pytest.mark.parametrize("seed", seeds(2, [*range(2, 15), *ONCE_FAILED]))
def test_an_episode_keeps_every_limit_and_reaches_every_command(seed):
    Episode(seed).play()


def random_request(rng, config, chassis, headings):
    direction = unit(chassis.drivable(chassis.vector(random_twist(rng, config)))) if rng.random() < 0.9 else LEFT
    alignment, size = align_for(chassis, direction, headings), rng.choice([rng.uniform(-5, 5)] * 9 + [math.nan])
    roll = Roll((rng.gauss(0, 0.05), rng.gauss(0, 0.1), rng.gauss(0, 0.1)))
    glide = JointMove(alignment.headings, (size / 20,) * len(headings))
    launch = Launch(alignment, size)
    return rng.choice([Brake(), launch, launch, Ramp(size), roll, roll, roll, glide, StepTo(size, direction), None])


@pytest.mark.parametrize("seed", seeds(6, [*range(6, 30), 130, 196, 529]))
def test_the_safety_filter_keeps_every_limit_whatever_it_is_asked(seed):
    """Judged by the simulation's own arithmetic, on the joint commands."""
    rng = Random(seed)
    config = random_robot(rng)
    chassis = RobotModel(config)
    safety = SafetyFilter(config, unknown_motion(config, chassis))
    stage, judge = JointStage(config, safety.motion.now), Judge(config)
    for _ in range(25):
        request = random_request(rng, config, chassis, safety.motion.now.headings)
        for _ in range(rng.randrange(1, 70)):
            safety.step(request, Odometry())
            judge.add(*stage.commands(safety.motion))
    assert judge.broken() == {}


@pytest.mark.parametrize("seed", seeds(3, range(3, 12)))
def test_a_jump_to_any_twist_keeps_every_limit(seed):
    rng = Random(seed)
    config = random_robot(rng) if (is_random := seed % 3 == 0) else sprinter(2 + seed % 5)
    chassis = RobotModel(config)
    safety = SafetyFilter(config, unknown_motion(config, chassis))
    stage, judge, exact = JointStage(config, safety.motion.now), Judge(config), 0
    launch = Launch(align_for(chassis, FORWARD, safety.motion.now.headings), 0.2)
    for tick in range(600):
        change = scaled(chassis.vector(random_twist(rng, config)), rng.choice([0.001, 0.01, 0.01, 1.0, math.nan]))
        twist = plus(safety.motion.now.twist, change) if rng.random() < 0.95 else ZERO
        safety.step(launch if tick < 100 else JumpTo(twist), Odometry())
        judge.add(*stage.commands(safety.motion))
        exact += safety.motion.now.twist == twist
    assert judge.broken() == {}
    assert exact > 50 or is_random


@pytest.mark.parametrize("seed", seeds(1, [*range(1, 8), 18, 56, 113, 116]))
def test_a_robot_that_is_told_to_stop_gains_no_more_speed_than_its_acceleration_forces(seed):
    rng = Random(seed)
    config = random_robot(rng)
    bench, robot = Bench(config=config), RobotModel(config)
    jerk = min(config.body.max_linear_jerk, config.body.max_angular_jerk * robot.radius)
    for _ in range(3):
        for twist in (random_twist(rng, config), random_twist(rng, config)):
            bench.hold(twist, rng.uniform(0.3, 1.2))
        before, now = (robot.vector(tick.output.twist) for tick in bench.ticks[-2:])
        acceleration = scaled(minus(now, before), config.rate)
        committed = max(length(plus(now, acceleration, length(acceleration) / limit / 2)) for limit in (jerk, math.inf))
        speeds = [length(robot.vector(tick.output.twist)) for tick in bench.hold((0, 0, 0), 1.5)]
        assert max(speeds) < committed + 0.015
