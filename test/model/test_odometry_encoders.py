"""Encoders and drivers as they really are."""

import math
import random

import numpy as np
import pytest
from pytest import approx
from support import odometry as rig
from support.odometry import altered, drive, follow, longest_step, named, only, path, robot, warnings, weave

from swerve_executive.model.odometry import Odometer
from swerve_executive.model.values import JointSample

CONFIG = robot()
SAMPLES, TRUTH = drive(CONFIG, weave, 5)
WITH_POSITIONS = pytest.mark.parametrize("field", ["both", "position"])


def wrap(angle):
    return math.remainder(angle, math.tau)


@WITH_POSITIONS
def test_encoders_may_start_anywhere(field):
    results = follow(CONFIG, only(field, altered(SAMPLES, "wheel_positions", lambda i, m, p: p + 1000)))
    assert path(results) == approx(TRUTH, abs=1e-4)


@WITH_POSITIONS
@pytest.mark.parametrize("modules", ["FOUR", "DIFFERENTIAL"])
@pytest.mark.parametrize(
    ("fault", "word"),
    [
        (lambda i, position: wrap(position), "wrapped"),
        (lambda i, position: position % math.tau, "wrapped"),
        (lambda i, position: position + 50 * (i >= 200), "jumped"),
        (lambda i, position: position + 1.5 * (i >= 200), "jumped"),
        (lambda i, position: position - 1000 * (i >= 200), "jumped"),
        (lambda i, position: 0.0 if i == 200 else position, "jumped"),
    ],
)
def test_a_wheel_that_wraps_or_jumps_is_named_and_moves_nothing(field, modules, fault, word):
    config = robot(getattr(rig, modules))
    samples, truth = drive(config, lambda t: (weave(t)[0], 0, weave(t)[2]), 5)
    samples = altered(samples, "wheel_positions", lambda i, m, p: fault(i, p + 1000) if m == 1 else p + 1000)
    results = follow(config, only(field, samples))
    assert path(results) == approx(truth, abs=1e-3)
    assert named(results) == {config.modules[1].name}
    assert all(word in warning for warning in warnings(results))


@WITH_POSITIONS
@pytest.mark.parametrize("meant", [False, True])
def test_every_wheel_may_wrap(field, meant):
    samples = altered(SAMPLES, "wheel_positions", lambda i, m, p: wrap(p))
    results = follow(robot(odometry__wheel_positions_wrap=meant), only(field, samples))
    assert path(results) == approx(TRUTH, abs=1e-4)
    assert ("odometry.wheel_positions_wrap" in results[-1].warning) != meant


@WITH_POSITIONS
def test_a_driver_that_restarts_from_zero_moves_nothing(field):
    samples = altered(SAMPLES, "wheel_positions", lambda i, m, p: p - SAMPLES[300].wheel_positions[m] * (i >= 300))
    results = follow(CONFIG, only(field, samples))
    assert path(results) == approx(TRUTH, abs=1e-3)
    assert not results[-1].warning


@WITH_POSITIONS
def test_a_fast_small_wheel_is_no_wrap_and_no_jump(field):
    config = robot(wheel__radius=0.03, wheel__max_speed=5, wheel__max_acceleration=8, rate=25)
    samples, truth = drive(config, lambda t: (min(8 * t, 4.8), 0, 0), 2, rate=25)  # 6.4 rad a sample
    results = follow(config, only(field, samples))
    assert path(results) == approx(truth, abs=1e-6)
    assert not warnings(results)


@pytest.mark.parametrize("field", ["both", "position", "velocity"])
def test_a_robot_that_is_pushed_past_its_top_speed_is_followed(field):
    config = robot(wheel__max_speed=0.1)
    samples, truth = drive(config, lambda t: (t / 2, 0, 0), 4)
    assert path(follow(config, only(field, samples))) == approx(truth, abs=1e-6)


@pytest.mark.parametrize("modules", ["FOUR", "DIFFERENTIAL"])
def test_a_frozen_position_is_named_and_bridged(modules):
    config = robot(getattr(rig, modules))
    samples, truth = drive(config, (0.8, 0, 0.4), 5)
    frozen = samples[100].wheel_positions[0]
    results = follow(
        config, altered(samples, "wheel_positions", lambda i, m, p: frozen if m == 0 and 100 < i < 300 else p)
    )
    assert path(results) == approx(truth, abs=1e-6)
    assert results[299].excluded == (config.modules[0].name,)
    assert "frozen" in results[299].warning
    assert not results[-1].warning


@pytest.mark.parametrize("constant", [0.0, 1000.0])
def test_positions_that_never_change(constant):
    results = follow(CONFIG, altered(SAMPLES, "wheel_positions", lambda *_: constant))
    assert path(results) == approx(TRUTH, abs=1e-3)
    assert "set odometry.source to velocity" in results[-1].warning
    assert not named(results)


def test_creeping_on_positions_that_are_always_zero():
    samples = altered(drive(CONFIG, (0.01, 0, 0), 3)[0], "wheel_positions", lambda *_: 0.0)
    assert follow(CONFIG, samples)[-1].pose.x == approx(0.03)


def test_velocities_that_are_always_zero():
    results = follow(CONFIG, altered(SAMPLES, "wheel_velocities", lambda *_: 0.0))
    assert path(results) == approx(TRUTH, abs=1e-4)
    assert results[-1].twist.vx == approx(weave(5)[0], abs=0.01)


@pytest.mark.parametrize("factor", [1 / math.tau, -1, 1.5, 60 / math.tau])
def test_velocities_in_the_wrong_unit_are_reported_and_ignored(factor):
    results = follow(CONFIG, altered(SAMPLES, "wheel_velocities", lambda i, m, v: v * factor))
    assert path(results) == approx(TRUTH, abs=1e-3)
    assert results[-1].twist.vx == approx(weave(5)[0], abs=0.01)
    assert results[-1].warning


@pytest.mark.parametrize(("source", "wrong"), [("position", "wheel_velocities"), ("velocity", "wheel_positions")])
def test_source_ignores_the_other_field(source, wrong):
    config = robot(odometry__source=source)
    results = follow(config, altered(SAMPLES, wrong, lambda i, m, value: value * 3))
    assert path(results) == approx(TRUTH, abs=1e-4)
    assert not warnings(results)
    other = only("velocity" if source == "position" else "position", SAMPLES)
    assert "set odometry.source to auto" in follow(config, other)[-1].warning


def test_a_blocked_robot_whose_driver_echoes_its_commands_stands_still():
    samples = altered(SAMPLES, "wheel_positions", lambda i, m, p: SAMPLES[min(i, 200)].wheel_positions[m])
    results = follow(CONFIG, samples)
    assert results[-1].pose == results[200].pose
    assert results[-1].twist.vx == approx(0, abs=1e-9)
    assert "odometry.source" in results[-1].warning


def test_velocity_noise_does_not_move_a_parked_robot():
    rng = random.Random(1)
    noise = [[rng.gauss(0.02, 0.05) for _ in range(4)] for _ in range(2000)]
    results = follow(CONFIG, [JointSample(1 + i / 100, (0,) * 4, (7,) * 4, row) for i, row in enumerate(noise)])
    assert path(results) == approx(0, abs=1e-3)
    assert not warnings(results)


@pytest.mark.slow
@WITH_POSITIONS
@pytest.mark.parametrize("modules", ["FOUR", "MIRRORED"])
@pytest.mark.parametrize("scale", [0.05, 1.0])
def test_hall_sensors_of_90_counts_a_turn_raise_no_alarm(field, modules, scale):
    config, count = robot(getattr(rig, modules)), math.tau / 90
    samples, truth = drive(config, lambda t: [scale * part for part in weave(t)], 10)
    samples = altered(samples, "wheel_positions", lambda i, m, p: round((p + m) / count) * count)
    results = follow(config, only(field, samples))
    assert path(results)[-1] == approx(truth[-1], abs=0.04)
    assert not warnings(results)


@WITH_POSITIONS
def test_a_driver_that_publishes_five_times_for_each_reading(field):
    config = robot(wheel__max_speed=1.0)
    samples = altered(SAMPLES, "wheel_positions", lambda i, m, p: SAMPLES[i - i % 5].wheel_positions[m])
    results = follow(config, only(field, samples))
    assert path(results)[-1] == approx(TRUTH[-1], abs=0.03)
    assert not warnings(results)


@pytest.mark.parametrize("bad", [math.nan, math.inf, 1e300])
@pytest.mark.parametrize("field", ["steering_positions", "wheel_positions", "wheel_velocities"])
def test_a_bad_value_counts_as_not_received(field, bad):
    results = follow(
        CONFIG, altered(SAMPLES, field, lambda i, m, value: bad if m == 2 and i % 50 in (20, 21) else value)
    )
    assert path(results)[-1] == approx(TRUTH[-1], abs=1e-3)
    assert not warnings(results)


def test_a_velocity_spike_does_not_move_a_differential_drive():
    config = robot(rig.DIFFERENTIAL)
    samples, truth = drive(config, (0.5, 0, 0), 2)
    samples = altered(samples, "wheel_velocities", lambda i, m, v: 1e4 if (i, m) == (150, 0) else v)
    results = follow(config, only("velocity", samples))
    assert path(results) == approx(truth, abs=1e-9)
    assert longest_step(results) == approx(0.005)
    assert results[-1].excluded == ("left",)


@pytest.mark.parametrize("modules", ["FOUR", "MIRRORED"])
@pytest.mark.parametrize("seed", range(5))
def test_the_single_pass_for_clean_samples_changes_no_result(modules, seed):
    config, rng = robot(getattr(rig, modules)), random.Random(seed)
    samples, _ = drive(config, lambda t: np.multiply(weave(t), not 4 < t < 4.5), 8)
    samples = rig.misread(samples, 1, rng.choice([0.0, 1.1, 1.5]), start=150, end=250)
    count = rng.choice([1e-9, 0.002, 0.01])
    samples = altered(samples, "wheel_positions", lambda i, m, p: round(p / count) * count + 9 * (i > 300 and m == 2))
    samples = altered(samples, "wheel_velocities", lambda i, m, v: v + 5 * (500 < i < 560) + 900 * (i == 600))
    samples = altered(samples, "steering_positions", lambda i, m, p: wrap(p + rng.gauss(0, 0.003)))
    quick, general, taken = Odometer(config), Odometer(config), []
    general._clean_steps, read = None, quick._clean_steps.read
    quick._clean_steps.read = lambda *arguments: taken.append(read(*arguments)) or taken[-1]
    for sample in (sample for sample in samples if rng.random() < 0.9):
        ours, theirs = quick.update(sample.stamp, sample), general.update(sample.stamp, sample)
        assert (ours.pose, ours.twist, ours.excluded, ours.warning) == (
            theirs.pose,
            theirs.twist,
            theirs.excluded,
            theirs.warning,
        )
        assert ours.covariance == approx(theirs.covariance, rel=1e-6, abs=1e-12)
        assert np.ravel(quick.state.wheels) == approx(np.ravel(general.state.wheels), abs=1e-12)
    assert 100 < taken.count(None) < len(taken) - 100
