"""Yaw from a gyro, and a pose in three dimensions from an attitude."""

import dataclasses
import math
import random

import numpy as np
import pytest
from pytest import approx
from support import odometry as rig
from support.odometry import altered, drive, follow, misread, path, robot, warnings, weave

from swerve_executive.model.attitude import imu_sample, quaternion, roll_pitch_yaw
from swerve_executive.model.values import ImuSample

CONFIG = robot()
SAMPLES, TRUTH = drive(CONFIG, weave, 6)
RAMP = math.radians(10)
KINDS = pytest.mark.parametrize("kind", ["rate", "orientation", "both"])


def readings(kind, truth=TRUTH, twist=weave, north=2.5):
    """A level IMU whose own yaw starts at `north`, and so wraps."""
    return [
        ImuSample(
            rig.START + i / 100,
            None if kind == "orientation" else twist(i / 100)[2],
            None if kind == "rate" else quaternion(0, 0, yaw + north),
        )
        for i, yaw in enumerate(truth[:, 2])
    ]


def on_ramp(stamp, turned):
    """Nose up about y, and then turned about the base's own z."""
    s, c, ts, tc = math.sin(-RAMP / 2), math.cos(RAMP / 2), math.sin(turned / 2), math.cos(turned / 2)
    return ImuSample(stamp, None, (s * ts, s * tc, c * ts, c * tc))


@KINDS
@pytest.mark.parametrize(("imu_every", "joints_every"), [(1, 1), (5, 1), (1, 5), (3, 4)])
def test_yaw_follows_the_imu_at_any_pair_of_rates(kind, imu_every, joints_every):
    samples = drive(CONFIG, lambda t: (*weave(t)[:2], 1.1 * weave(t)[2]), 6)[0]  # the wheels overrate each turn
    results = follow(
        CONFIG,
        [None if i % joints_every else sample for i, sample in enumerate(samples)],
        [None if i % imu_every else imu for i, imu in enumerate(readings(kind))],
    )
    assert path(results)[-1] == approx(TRUTH[-1], abs=0.015)
    assert results[-1].pose.yaw == approx(TRUTH[-1, 2], abs=1e-3)
    assert results[-1].twist.wz == approx(weave(6)[2], abs=0.03)
    assert not warnings(results)


@KINDS
def test_an_imu_that_falls_silent_and_returns_reset_makes_no_jump(kind):
    imus = readings(kind)[:200] + [None] * 200 + readings(kind, north=-1.0)[400:]
    results = follow(CONFIG, SAMPLES, imus)
    assert path(results) == approx(TRUTH, abs=2e-4)
    assert "the IMU is silent" in results[399].warning
    assert results[399].twist.wz == approx(weave(3.99)[2])
    assert not results[-1].warning


@pytest.mark.parametrize("kind", ["orientation", "both"])
def test_a_yaw_that_jumps_is_not_followed(kind):
    results = follow(CONFIG, SAMPLES, readings(kind)[:300] + readings(kind, north=2.0)[300:])
    assert path(results) == approx(TRUTH, abs=2e-4)
    assert "yaw jumped" in results[300].warning


@KINDS
@pytest.mark.parametrize("shift", [0.004, 1e9])
def test_an_imu_on_another_clock(kind, shift):
    imus = [dataclasses.replace(imu, stamp=imu.stamp + shift) for imu in readings(kind)]
    assert path(follow(CONFIG, SAMPLES, imus)) == approx(TRUTH, abs=0.015)


@pytest.mark.parametrize(
    "junk", [{"yaw_rate": math.nan}, {"yaw_rate": 1e3}, {"orientation": (0, 0, 0, 0)}, {"orientation": (math.nan,) * 4}]
)
def test_an_unusable_imu_leaves_the_turn_to_the_wheels(junk):
    results = follow(CONFIG, SAMPLES, [ImuSample(sample.stamp, **junk) for sample in SAMPLES])
    assert path(results) == approx(TRUTH, abs=1e-4)
    assert "IMU" in results[-1].warning


def test_an_imu_that_repeats_its_last_sample_counts_as_silent():
    imus = readings("rate")
    results = follow(CONFIG, SAMPLES, imus[:200] + [imus[199]] * 401)
    assert path(results) == approx(TRUTH, abs=2e-4)
    assert "the IMU is silent" in results[-1].warning


def test_a_gyro_upside_down_is_reported():
    imus = [ImuSample(imu.stamp, -imu.yaw_rate) for imu in readings("rate")]
    assert "mounting" in follow(CONFIG, SAMPLES, imus)[200].warning


def test_a_gyro_keeps_a_slipping_differential_drive_straight_and_says_so():
    config = robot(rig.REAR_AXLE)
    samples = misread(drive(config, (1, 0, 0), 2)[0], 0, 1.3)
    result = follow(config, samples, [ImuSample(sample.stamp, 0.0) for sample in samples])[-1]
    assert (result.pose.x, result.pose.y, result.pose.yaw) == approx((2.3, 0, 0), abs=1e-9)
    assert (result.twist.vy, result.twist.wz) == approx((0, 0), abs=1e-9)
    assert "the IMU and the wheels disagree" in result.warning


@pytest.mark.parametrize(("rate", "yaw"), [(0.01, 0.0), (0.1, 0.5)])
def test_at_rest_bias_is_ignored_but_a_real_turn_is_not(rate, yaw):
    samples, rng = drive(CONFIG, (0, 0, 0), 5)[0], random.Random(1)
    samples = altered(samples, "wheel_velocities", lambda *_: rng.gauss(0, 0.01))
    results = follow(CONFIG, samples, [ImuSample(sample.stamp, rate) for sample in samples])
    assert results[-1].pose.yaw == approx(yaw, abs=1e-3)


def test_ten_metres_up_a_ten_degree_ramp():
    samples, _ = drive(CONFIG, (1, 0, 0), 10)
    pose = follow(CONFIG, samples, [on_ramp(sample.stamp, 0) for sample in samples])[-1].pose
    assert (round(pose.x, 2), round(pose.z, 2)) == (9.85, 1.74)
    assert dataclasses.astuple(pose) == approx((10 * math.cos(RAMP), 0, 0, 10 * math.sin(RAMP), 0, -RAMP))


@pytest.mark.parametrize("silent_from", [50, math.inf])
def test_a_weave_on_a_ramp_stays_in_its_plane_with_or_without_the_imu(silent_from):
    imus = [on_ramp(s.stamp, TRUTH[i, 2]) if i < silent_from else None for i, s in enumerate(SAMPLES)]
    pose, (x, y, turned) = follow(CONFIG, SAMPLES, imus)[-1].pose, TRUTH[-1]
    assert (pose.x, pose.y, pose.z) == approx((x * math.cos(RAMP), y, x * math.sin(RAMP)), abs=1e-4)
    assert (pose.roll, pose.pitch, pose.yaw) == approx(roll_pitch_yaw(on_ramp(0, turned).orientation), abs=1e-5)


def test_over_a_hill_and_back_to_level():
    samples, _ = drive(CONFIG, (1, 0, 0), 4)
    imus = [
        ImuSample(s.stamp, 0.0, quaternion(0, -0.2 * math.sin(math.pi * i / 200), 0)) for i, s in enumerate(samples)
    ]
    results = follow(CONFIG, samples, imus)
    assert results[200].pose.z == approx(0.2 * 4 / math.pi, abs=2e-3)
    assert results[400].pose.z == approx(0, abs=1e-9)


def test_an_imu_may_be_mounted_any_way():
    upside_down = imu_sample(1.0, (math.nan, math.nan, -0.5), quaternion(math.pi, 0, 0.3), (math.pi, 0, 0))
    assert upside_down.yaw_rate == approx(0.5)
    assert roll_pitch_yaw(upside_down.orientation) == approx((0, 0, 0.3))
    facing_left = imu_sample(1.0, None, quaternion(-RAMP, 0, math.pi / 2), (0, 0, math.pi / 2))
    assert roll_pitch_yaw(facing_left.orientation) == approx((0, -RAMP, 0))
    assert imu_sample(1.0, (0, 0.5, 0), None, (math.pi / 2, 0, 0)).yaw_rate == approx(0.5)


def test_a_quaternion_and_its_negative_give_the_angles_back():
    for angles in np.random.default_rng(1).uniform(-1, 1, (50, 3)) * (3, 1.5, 3):
        assert roll_pitch_yaw(quaternion(*angles)) == approx(angles)
        assert roll_pitch_yaw(-1.1 * np.array(quaternion(*angles))) == approx(angles)
