"""Healthy robots of every shape."""

import copy
import dataclasses
import json
import math
import random

import numpy as np
import pytest
from pytest import approx
from support import odometry as rig
from support.odometry import RADIUS, altered, drive, follow, misread, only, path, robot, warnings, weave

from swerve_executive.model.errors import InputError
from swerve_executive.model.odometry import Odometer
from swerve_executive.model.odometry.state import OdometerState
from swerve_executive.model.values import ImuSample, JointSample, Pose

FIELDS = pytest.mark.parametrize("field", ["both", "position", "velocity"])


@FIELDS
@pytest.mark.parametrize("rate", [5, 100])
def test_a_quarter_circle_is_exact_at_any_rate(field, rate):
    config = robot(rate=rate, joint_state_timeout=0.5)
    samples, _ = drive(config, (math.pi / 4, 0, math.pi / 4), 2, rate)
    results = follow(config, only(field, samples))
    assert path(results)[-1] == approx((1, 1, math.pi / 2), abs=1e-9)
    assert dataclasses.astuple(results[-1].twist) == approx((math.pi / 4, 0, math.pi / 4))
    assert not warnings(results)


def test_yaw_counts_whole_turns():
    assert path(follow(robot(), drive(robot(), (0, 0, 2), 5)[0]))[-1] == approx((0, 0, 10))


@FIELDS
@pytest.mark.parametrize("modules", ["FOUR", "MIRRORED", "GEARED", "TWINS", "PAIR"])
def test_any_layout_follows_a_changing_twist(modules, field):
    config = robot(getattr(rig, modules))
    samples, truth = drive(config, weave, 6)
    results = follow(config, only(field, samples))
    assert path(results) == approx(truth, abs=2e-4)
    assert dataclasses.astuple(results[-1].twist) == approx(weave(6), abs=0.03 if field == "position" else 1e-3)
    assert not warnings(results)


@FIELDS
@pytest.mark.parametrize(("changes", "wheel"), [({"wheel_offset": 0.045}, -0.5), ({"wheel.coupling_ratio": 3.0}, 3.0)])
def test_steering_at_rest_rolls_the_wheel_and_not_the_robot(field, changes, wheel):
    config = robot({name: {**module, **changes} for name, module in rig.FOUR.items()})
    samples = [JointSample(1 + t, (t,) * 4, (wheel * t,) * 4, (wheel,) * 4) for t in np.arange(200) / 100]
    results = follow(config, only(field, samples))
    assert path(results) == approx(0, abs=1e-12)
    assert np.array([dataclasses.astuple(result.twist) for result in results[1:]]) == approx(0, abs=1e-12)
    assert not warnings(results)


def test_differential_drive_on_paper():
    result = follow(robot(rig.DIFFERENTIAL), [JointSample(1.0, (0, 0), None, (4.0, 6.0))])[-1]
    assert dataclasses.astuple(result.twist) == approx((RADIUS * 5, 0, RADIUS * (6 - 4) / 0.4))


@FIELDS
def test_a_base_ahead_of_its_axle_swings_round_it(field):
    wheels = (-0.2 * math.pi / RADIUS, 0.2 * math.pi / RADIUS)  # half a turn a second, about (-0.3, 0)
    samples = [JointSample(1 + t, (0, 0), np.multiply(wheels, t), wheels) for t in np.arange(101) / 100]
    results = follow(robot(rig.REAR_AXLE), only(field, samples))
    assert path(results)[-1] == approx((-0.6, 0, math.pi), abs=1e-9)
    assert results[-1].twist.vy == approx(0.3 * math.pi)


def test_a_fixed_wheel_mounted_backwards_rolls_exactly_along_x():
    config = robot({**rig.DIFFERENTIAL, "right": {**rig.DIFFERENTIAL["right"], "steering_zero": 3.14}})
    result = follow(config, [JointSample(1.0, (0, 0), None, (10.0, -10.0))])[-1]
    assert dataclasses.astuple(result.twist) == approx((0.9, 0, 0), abs=1e-12)


def test_dual_tyres_on_one_axle_outvote_a_bad_one():
    config = robot({f"w{i}": {"x": 0.1, "y": y, "steering_joint": ""} for i, y in enumerate((0.3, 0.1, -0.1, -0.3))})
    samples, truth = drive(config, (0.8, -0.1 * 0.5, 0.5), 4)
    results = follow(config, misread(samples, 1, 0.0, start=100))
    assert path(results)[-1] == approx(truth[-1], abs=2e-3)
    assert results[-1].excluded == ("w1",)


@FIELDS
def test_a_steering_encoder_may_wrap(field):
    config = robot(rig.GEARED)
    samples, truth = drive(config, lambda t: (0.5 * math.cos(2 * t), 0.5 * math.sin(2 * t), 0), 8)
    wrapped = altered(samples, "steering_positions", lambda i, m, angle: math.remainder(angle, math.tau))
    results = follow(config, only(field, wrapped))
    assert path(results) == approx(truth, abs=1e-4)
    assert not warnings(results)


def test_set_pose_moves_the_origin_and_clears_the_covariance():
    odometer, (samples, _) = Odometer(robot()), drive(robot(), (1, 0, 0), 2)
    for sample in samples[:101]:
        odometer.update(sample.stamp, sample)
    odometer.set_pose(Pose(5, 6, math.pi / 2, z=3))
    assert odometer.update(101.0, None).covariance == (0,) * 9
    for sample in samples[101:]:
        pose = odometer.update(sample.stamp, sample).pose
    assert dataclasses.astuple(pose) == approx((5, 7, math.pi / 2, 3, 0, 0))
    with pytest.raises(InputError, match="finite"):
        odometer.set_pose(Pose(math.nan))


def test_a_state_that_went_through_json_goes_on_bit_for_bit():
    config = robot(rig.GEARED)
    samples = misread(drive(config, weave, 3)[0], 1, 1.4, start=80, end=200)
    samples = [sample for sample in samples for _ in range(2)]
    odometer = Odometer(config)
    for i, sample in enumerate(samples):
        imu = ImuSample(sample.stamp, 0.3, (0.01, 0.02, 0, 1)) if i % 6 == 0 and i < 400 else None
        twin = Odometer(config)
        twin.state = OdometerState(**json.loads(json.dumps(dataclasses.asdict(odometer.state))))
        assert twin.update(sample.stamp, sample, imu) == odometer.update(sample.stamp, sample, imu)


def test_an_update_leaves_an_earlier_shallow_copy_of_the_state_alone():
    odometer, samples = Odometer(robot()), misread(drive(robot(), weave, 2)[0], 0, 0.0)
    for sample in samples:
        before, deep = copy.copy(odometer.state), copy.deepcopy(odometer.state)
        odometer.update(sample.stamp, sample)
        assert before == deep


@pytest.mark.slow
@pytest.mark.parametrize("modules", ["FOUR", "GEARED", "TWINS", "PAIR", "REAR_AXLE"])
def test_no_junk_raises_or_reaches_the_result(modules):
    config, rng = robot(getattr(rig, modules)), random.Random(1)
    odometer, count = Odometer(config), len(config.modules)

    def number():
        if rng.random() < 0.03:
            return rng.choice([math.nan, math.inf, -math.inf, 1e308, -1e308, 1e11, 5e-324])
        return rng.choice([0.0, 1.0, rng.gauss(0, 0.1), rng.gauss(0, 30)])

    def array(size):
        return None if rng.random() < 0.2 else [number() for _ in range(size + (rng.random() < 0.02))]

    for tick in range(2000):
        now, stamp, imu_stamp = (number() if rng.random() < 0.1 else tick / 100 for _ in range(3))
        joints = JointSample(stamp, array(count) or [0.0] * count, array(count), array(count))
        imu = ImuSample(imu_stamp, rng.choice([None, number()]), array(4))
        result = odometer.update(now, rng.choice([joints, joints, None]), rng.choice([imu, None]))
        assert np.isfinite([*dataclasses.astuple(result.pose), *dataclasses.astuple(result.twist)]).all()
        assert np.isfinite(result.covariance).all()
