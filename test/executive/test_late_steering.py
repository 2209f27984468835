"""Steering that lags by more than is configured slows the robot only as far as it drags the tyres."""

import dataclasses
import json
import math
from random import Random

import pytest
from support.bench import Bench, phases, seconds_until
from support.rooms import FRONT, GUARDED, MARGIN, Room, wall_at
from support.seeds import seeds

from benchmarks.episode import Episode
from benchmarks.random_robots import random_twist
from benchmarks.workloads import sprinter
from swerve_executive import Executive, Twist
from swerve_executive.executive.joints.lag import LONGEST_LAG, LagEstimator
from swerve_executive.motion.vector import distance
from swerve_executive.testing import Imperfections

SOFT_STEERING = Imperfections(delay=0.02, steering_lag=0.25, wheel_lag=0.03)


def circle(t):
    """All modules steer alike, at 1.5 rad/s."""
    return 0.4 * math.cos(1.5 * t), 0.4 * math.sin(1.5 * t), 0.0


def speed(tick):
    return math.hypot(tick.twist.vx, tick.twist.vy)


def test_modules_that_are_all_late_alike_do_not_slow_the_robot():
    bench = Bench(response=SOFT_STEERING)
    assert min(map(speed, bench.follow(circle, 5)[-200:])) > 0.38
    assert bench.plant.slip < 0.001
    bench.check()


@pytest.mark.slow
def test_late_steering_that_drags_still_slows_the_robot():
    def slalom(t):
        return 0.5, 0.0, 1.5 * math.sin(2 * t)

    slowed, unslowed = Bench(response=SOFT_STEERING), Bench(response=SOFT_STEERING, tracking__delay=1.0)
    for bench in (slowed, unslowed):
        bench.follow(slalom, 8)
    assert slowed.plant.slip < 0.5 * unslowed.plant.slip
    assert any("behind its command" in tick.output.reason for tick in slowed.ticks[400:])


@pytest.mark.slow
def test_the_error_that_sticky_steering_leaves_does_not_slow_the_robot_for_good():
    bench = Bench(response=dataclasses.replace(SOFT_STEERING, steering_stiction=0.09), tracking__steering_tolerance=0.1)
    bench.follow(circle, 4)
    bench.hold((0.8, 0, 1.5), 3)
    assert bench.hold((0.8, 0, 0), 4)[-1].output.twist.vx == pytest.approx(0.8)


def test_steering_that_stops_on_every_module_drags_nothing_and_still_halts_the_robot():
    bench = Bench(response=SOFT_STEERING)
    bench.follow(circle, 4)
    bench.set(jammed=frozenset(range(4)))
    ticks = bench.follow(lambda t: circle(4 + t), 3)
    assert seconds_until(ticks, lambda tick: speed(tick) < 0.01) < 0.85  # the fault alone takes 1 s to stop it
    assert phases(ticks)[-1] == "fault"


@pytest.mark.parametrize("turn", [1.0, 1.5])
def test_a_robot_that_swerves_from_a_wall_on_late_steering_keeps_its_margin(turn):
    config = sprinter().with_parameters({**GUARDED, "rate": 50.0})
    room = Room(wall_at(FRONT + 2.5), config, response=Imperfections(delay=0.02, steering_lag=0.3, wheel_lag=0.03))
    room.follow(lambda t: (-0.15 * math.sin(3 * t), 0.25 * math.cos(1.6 * t), 0), 4)
    assert any(room.runner.tick(Twist(3.0)).pose.x > 1.15 for _ in range(400))
    room.hold(Twist(3 * math.cos(turn), 3 * math.sin(turn)), 2)
    assert room.gaps().min() > MARGIN - 0.01


@pytest.mark.slow
def test_a_snapshot_of_late_steering_goes_on_bit_for_bit():
    bench = Bench(response=SOFT_STEERING)
    bench.follow(circle, 3)
    for command in [(0.8, 0, 0), (0, 0.6, 1.0), (-0.5, -0.1, 0)] * 2:
        twin = Executive(bench.config)
        twin.restore(json.loads(json.dumps(bench.executive.snapshot())))
        for tick in bench.hold(command, 0.47):
            twin.command(tick.command, tick.t)
            assert twin.tick(tick.t, tick.joints) == tick.output


@pytest.mark.parametrize("is_forced", [False, True], ids=["measured", "forced"])
@pytest.mark.parametrize("seed", seeds(2, range(2, 8)))
def test_a_wrong_estimate_breaks_no_limit_and_does_not_ring(seed, is_forced, monkeypatch):
    """The true lag changes with each act, and a forced estimate has nothing to do with it."""
    rng, conclude = Random(seed), LagEstimator._conclude
    monkeypatch.setattr("benchmarks.episode.random_joints", lambda _, config: (config, SOFT_STEERING))

    def conclude_wrongly(estimator, config):
        conclude(estimator, config)
        estimator.steering_delay = forced

    if is_forced:
        monkeypatch.setattr(LagEstimator, "_conclude", conclude_wrongly)
    episode = Episode(seed)
    config, robot = episode.config, episode.chassis
    for act in [episode.stream, episode.storm, episode.reach, episode.stream, episode.reach]:
        forced, lag = rng.uniform(config.tracking.delay, LONGEST_LAG), rng.choice([0.01, 0.1, 0.25])
        episode.plant._steering_left = [math.exp(-1 / (lag * config.rate))] * len(config.modules)
        act()
    twist = random_twist(rng, config)
    episode.runner.hold(twist, episode._patience(twist) / config.rate)
    settled = [robot.vector(episode.runner.tick(twist).output.twist) for _ in range(round(config.rate))]
    assert max(distance(each, settled[0]) for each in settled) < 1e-6
    episode.stop()
    assert episode.runner.limits.broken == {}
