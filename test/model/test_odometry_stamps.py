"""Joint states that come at any rate, late, twice, or on a clock that jumps."""

import dataclasses
import math
import random

import pytest
from pytest import approx
from support.odometry import START, drive, follow, longest_step, named, only, path, robot, warnings, weave

from swerve_executive.model.odometry import Odometer

pytestmark = pytest.mark.parametrize("field", ["both", "position", "velocity"])
CONFIG = robot()
SAMPLES, TRUTH = drive(CONFIG, weave, 4)


def restamped(samples, stamp):
    return [dataclasses.replace(sample, stamp=stamp(i, sample.stamp)) for i, sample in enumerate(samples)]


def assert_unharmed(results, tolerance=1e-3):
    assert path(results)[-1] == approx(TRUTH[-1], abs=tolerance)
    assert not named(results)


@pytest.mark.parametrize("repeat", [False, True])
def test_joint_states_slower_than_the_tick(field, repeat):
    samples = [SAMPLES[i - i % 10] if repeat or i % 10 == 0 else None for i in range(len(SAMPLES))]
    results = follow(CONFIG, [sample and only(field, [sample])[0] for sample in samples])
    assert_unharmed(results, 5e-3)
    assert results[-5].twist.vx == approx(weave(3.9)[0], abs=0.02)
    assert not warnings(results)


def test_joint_states_faster_than_the_tick(field):
    fast, rng = drive(CONFIG, weave, 4, rate=1000, fine=1)[0], random.Random(1)
    newest = [fast[max(i - rng.randrange(3), 0)] for i in range(0, 4000, 10)] + [fast[-1]]
    assert_unharmed(follow(CONFIG, only(field, newest)))


def test_ticks_that_come_late(field):
    odometer = Odometer(CONFIG)
    samples = only(field, SAMPLES[:200:4] + SAMPLES[230::5])
    assert_unharmed([odometer.update(sample.stamp, sample) for sample in samples], 5e-3)


def test_an_overtaken_sample_is_dropped(field):
    samples = [SAMPLES[i - 4] if i % 7 == 6 else sample for i, sample in enumerate(SAMPLES)]
    results = follow(CONFIG, only(field, samples))
    assert_unharmed(results)
    assert not warnings(results)


def test_stamps_given_on_arrival_in_bursts(field):
    samples = restamped(SAMPLES, lambda i, stamp: START + (i - i % 4) / 100 + i % 4 * 1e-5)
    assert_unharmed(follow(CONFIG, only(field, samples)), 0.03 if field == "velocity" else 1e-3)


@pytest.mark.parametrize("stamp", [0.0, math.nan])
def test_a_missing_stamp_counts_as_now(field, stamp):
    assert_unharmed(follow(CONFIG, only(field, restamped(SAMPLES, lambda *_: stamp))))


def test_stamps_since_1970_on_another_clock(field):
    assert_unharmed(follow(CONFIG, only(field, restamped(SAMPLES, lambda _, stamp: stamp + 1.8e9))))


def test_a_stamp_that_stands_while_the_joints_move(field):
    results = follow(CONFIG, only(field, restamped(SAMPLES, lambda *_: 7.0)))
    assert_unharmed(results, 0.02)
    assert "stamp does not advance" in results[-1].warning


@pytest.mark.parametrize("jump", [-50.0, -0.5, 3.0, 1e9])
def test_a_clock_jump_does_not_move_the_robot(field, jump):
    odometer = Odometer(CONFIG)
    samples = only(field, restamped(SAMPLES, lambda i, stamp: stamp + jump * (i >= 200)))
    results = [odometer.update(sample.stamp, sample) for sample in samples]
    assert_unharmed(results)
    assert longest_step(results) < 0.011
    assert results[210].twist.vx == approx(weave(2.1)[0], abs=0.15)
    assert "jumped" in results[200].warning
    assert not results[-1].warning


def test_an_outage_is_bridged_and_widens_the_covariance(field):
    samples, truth = drive(CONFIG, (1, 0, 0.3), 3)
    whole = only(field, samples)
    results = follow(CONFIG, whole[:100] + [None] * 80 + whole[180:])
    assert results[179].twist.vx == 0
    assert "no new joint state" in results[179].warning
    assert path(results)[-1] == approx(truth[-1])
    assert results[180].covariance[0] > 100 * follow(CONFIG, whole)[180].covariance[0]


def test_a_driver_that_repeats_its_last_sample_moves_nothing(field):
    results = follow(CONFIG, only(field, SAMPLES[:200] + [SAMPLES[199]] * 100))
    assert results[-1].pose == results[199].pose
    assert results[-1].twist.vx == 0
