"""How many ticks a wake owes, and the steering's own loop: neither needs ROS."""

import itertools
import math
import random

import pytest

from swerve_executive import JointSample, load_config
from swerve_executive.files.config import find_config
from swerve_executive.ros.common.pacer import Pacer
from swerve_executive.ros.outputs.steering_servo import SteeringServo


def ticks(times, rate=100.0):
    return list(map(Pacer(rate).ticks, times))


def test_jitter_makes_no_uneven_steps():
    chance = random.Random(0)
    assert set(ticks([0.01 * k + chance.uniform(0, 0.004) for k in range(1000)])) == {1}


def test_late_wakes_catch_up_and_a_stall_with_its_bunch_does_not():
    assert ticks([0.0, 0.02, 0.04, 0.07]) == [1, 2, 2, 3]
    assert ticks([0.0, 0.01, 0.31, 0.3101, 0.3102, 0.32]) == [1, 1, 0, 0, 0, 1]
    assert ticks([0.0, 0.1, 0.2, 0.3]) == [1, 0, 10, 10]  # a clock that is always so coarse is no stall
    assert ticks([5.0, 0.0, 0.01]) == [1, 1, 1]


@pytest.mark.parametrize("seed", range(5))
def test_the_motion_is_never_far_ahead_of_the_clock_or_behind_it(seed):
    chance = random.Random(seed)
    times = list(itertools.accumulate(chance.choice([0.0001, 0.004, 0.01, 0.017, 0.04]) for _ in range(2000)))
    due = ticks(times)
    ahead = [done - 100 * time for done, time, now in zip(itertools.accumulate(due), times, due) if now]
    assert max(ahead) - min(ahead) <= 1.25


def servo():
    return SteeringServo(load_config(find_config("swerve")))


@pytest.mark.parametrize(("start", "end"), [(1.0, 0.0), (-0.3, 0.0), (math.tau - 0.1, math.tau)])
def test_the_servo_takes_up_an_error_the_short_way_within_the_limits_and_then_rests(start, end):
    loop, position, rates = servo(), start, [0.0]
    for _ in range(200):
        loop.measure(JointSample(0.0, [position] * 4))
        rates.append(loop.follow([0.0] * 4)[0])
        position += rates[-1] * 0.01
    assert position == pytest.approx(end, abs=0.002)
    assert rates[-1] == 0.0
    assert max(map(abs, rates)) <= 5.0
    assert max(abs(after - before) for before, after in itertools.pairwise(rates)) <= 0.3 + 1e-9


def test_a_joint_that_falls_silent_is_not_turned_for_ever():
    loop = servo()
    loop.measure(JointSample(0.0, [0.5] * 4))
    assert sum(loop.follow([0.0] * 4)[0] * 0.01 for _ in range(500)) == pytest.approx(-0.5, abs=0.003)
