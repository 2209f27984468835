"""A wheel that disagrees with the rest is found from its residual."""

import math

import numpy as np
import pytest
from pytest import approx
from support import odometry as rig
from support.odometry import RADIUS, altered, drive, follow, longest_step, misread, named, only, path, robot, weave

from swerve_executive.model.values import ImuSample, JointSample

CONFIG = robot()
SAMPLES, TRUTH = drive(CONFIG, weave, 6)


def wpilib_error(samples, truth):
    """How far from the truth WPILib's odometry ends, given a perfect gyro."""
    geometry, kinematics = pytest.importorskip("wpimath.geometry"), pytest.importorskip("wpimath.kinematics")

    def positions(sample):
        pairs = zip(sample.wheel_positions, map(geometry.Rotation2d, sample.steering_positions))
        return tuple(kinematics.SwerveModulePosition(RADIUS * turned, angle) for turned, angle in pairs)

    layout = kinematics.SwerveDrive4Kinematics(*(geometry.Translation2d(m.x, m.y) for m in CONFIG.modules))
    odometry = kinematics.SwerveDrive4Odometry(layout, geometry.Rotation2d(), positions(samples[0]))
    for sample, (_, _, yaw) in zip(samples, truth):
        pose = odometry.update(geometry.Rotation2d(yaw), positions(sample))
    return math.dist((pose.x, pose.y), truth[-1, :2])


@pytest.mark.slow
@pytest.mark.parametrize("gyro", [False, True])
@pytest.mark.parametrize("twist", [(1, 0, 0), (0.6, 0.8, 0), (1, 0, 0.2)])
def test_one_wheel_30_percent_high_for_10_m_beside_wpilib(twist, gyro):
    samples, truth = drive(CONFIG, twist, 10)
    samples = misread(samples, 0, 1.3)
    results = follow(CONFIG, samples, [ImuSample(sample.stamp, twist[2]) for sample in samples] if gyro else None)
    ours, theirs = math.dist(path(results)[-1, :2], truth[-1, :2]), wpilib_error(samples, truth)
    assert ours < 0.01
    assert ours <= theirs / 5
    assert twist[2] or theirs == approx(10 * 0.3 / 4)
    assert results[-1].excluded == ("front_left",)
    assert "front_left" in results[-1].warning


@pytest.mark.parametrize("field", ["both", "position", "velocity"])
@pytest.mark.parametrize("factor", [0.0, 0.7, 1.3, 2.0])
@pytest.mark.parametrize("modules", ["FOUR", "GEARED", "TWINS"])
def test_a_wheel_that_slips_for_a_while_is_left_out_and_taken_back(modules, factor, field):
    config = robot(getattr(rig, modules))
    samples, truth = drive(config, weave, 6)
    results = follow(config, only(field, misread(samples, 1, factor, start=150, end=350)))
    assert path(results)[-1] == approx(truth[-1], abs=0.015)
    assert longest_step(results) < 0.014
    assert named(results) == {config.modules[1].name}
    assert results[340].twist.vx == approx(weave(3.4)[0], abs=0.02)
    assert not results[-1].warning


@pytest.mark.parametrize("wheel", range(4))
def test_a_dead_wheel_is_found_in_a_spin(wheel):
    results = follow(CONFIG, misread(drive(CONFIG, (0, 0, 1), 3)[0], wheel, 0.0))
    assert path(results)[-1] == approx((0, 0, 3), abs=1e-3)
    assert named(results) == {CONFIG.modules[wheel].name}


def test_a_wheel_that_spins_in_the_air_does_not_move_a_robot_at_rest():
    samples = [JointSample(1 + t, (0.3,) * 4, (0, 0, 10 * t, 0), (0, 0, 10, 0)) for t in np.arange(200) / 100]
    results = follow(CONFIG, samples)
    assert path(results)[-1] == approx(0, abs=1e-4)
    assert results[-1].excluded == ("rear_left",)


def test_a_wheel_is_taken_back_after_a_rest():
    samples, _ = drive(CONFIG, lambda t: (min(max(2 - t, 0), 1), 0, 0), 23)
    results = follow(CONFIG, misread(samples, 0, 0.0))
    assert results[400].excluded == ("front_left",)
    assert not results[-1].warning


def test_a_small_jump_is_found_from_the_residual():
    samples = altered(SAMPLES, "wheel_positions", lambda i, m, p: p + 0.3 * (m == 3 and i >= 200))
    results = follow(CONFIG, only("position", samples))
    assert path(results) == approx(TRUTH, abs=1e-3)
    assert named(results) == {"rear_right"}


def test_a_second_wheel_may_fail_after_the_first():
    results = follow(CONFIG, misread(misread(SAMPLES, 0, 0.0, start=100), 2, 1.4, start=300))
    assert path(results)[-1] == approx(TRUTH[-1], abs=0.02)
    assert results[-1].excluded == ("front_left", "rear_left")


def test_two_of_eight_may_fail_at_once():
    config = robot(rig.TWINS)
    samples, truth = drive(config, weave, 4)
    results = follow(config, misread(misread(samples, 0, 0.0, start=150), 5, 0.0, start=150))
    assert path(results)[-1] == approx(truth[-1], abs=0.005)
    assert named(results) == {"front_left_a", "rear_left_b"}


@pytest.mark.parametrize("error", [0.2, 0.5, math.pi / 2])
def test_a_wrong_steering_zero_is_named(error):
    samples, truth = drive(CONFIG, (0.8, 0, 0.2), 5)
    results = follow(CONFIG, altered(samples, "steering_positions", lambda i, m, angle: angle + error * (m == 2)))
    assert path(results)[-1] == approx(truth[-1], abs=0.01)
    assert named(results) == {"rear_left"}
    assert "steering_zero" in results[-1].warning


@pytest.mark.parametrize("pair", [(0, 1), (0, 2), (0, 3)])
def test_two_against_two_blames_nobody_and_widens_the_covariance(pair):
    samples, _ = drive(CONFIG, (1, 0, 0), 3)
    results = follow(CONFIG, misread(misread(samples, pair[0], 1.4), pair[1], 1.4))
    assert not named(results)
    assert "the wheels disagree" in results[-1].warning
    assert results[-1].covariance[0] > 50 * follow(CONFIG, samples)[-1].covariance[0]


def test_of_two_modules_neither_is_blamed():
    config = robot(rig.PAIR)
    results = follow(config, misread(drive(config, (0, 1, 0), 2)[0], 0, 1.4))
    assert not named(results)
    assert "the wheels disagree" in results[-1].warning


def test_a_worn_tyre_is_no_slip():
    assert not rig.warnings(follow(CONFIG, misread(SAMPLES, 0, 1.04)))


def test_steering_that_trails_the_wheels_is_no_slip():
    samples, _ = drive(CONFIG, lambda t: (1, 0, 3 * math.sin(3 * t)), 5)
    late = altered(samples, "steering_positions", lambda i, m, _: samples[max(i - 5, 0)].steering_positions[m])
    assert not rig.warnings(follow(CONFIG, late))
