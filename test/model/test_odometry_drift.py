"""A lasting disagreement between the wheels and the gyro."""

import math

import numpy as np
import pytest
from support.bench import Bench
from support.odometry import START, drive, robot

from swerve_executive.model.odometry import Odometer
from swerve_executive.model.values import ImuSample
from swerve_executive.testing import JointPlant


def advice(gyro, twist=(0.5, 0.0, 0.0), seconds=10, rest=0):
    """The advice after each tick of a drive, after `rest` seconds of standing; `gyro` gives the rate at a time."""
    config = robot(rate=50)
    samples, _ = drive(config, lambda t: twist if t > rest else (1e-9, 0, 0), rest + seconds, rate=50, fine=1)
    odometer, said = Odometer(config), []
    for sample in samples:
        odometer.update(sample.stamp, sample, ImuSample(sample.stamp, yaw_rate=gyro(sample.stamp - START - rest)))
        said.append(odometer.advice)
    return said


def test_a_robot_that_veers_is_sent_to_calibrate():
    (text,) = advice(lambda _: math.radians(46) / 8, seconds=8)[-1]
    assert "11.5° a metre" in text and "swerve-executive calibrate" in text


def test_a_bias_measured_at_rest_uncovers_a_small_error():
    assert advice(lambda t: -0.01 + 0.015 * (t > 0), rest=2)[-1]


@pytest.mark.parametrize("rest", [0, 2])
def test_a_gyros_bias_and_noise_are_no_disagreement(rest):
    random = np.random.default_rng(0)
    assert not any(advice(lambda _: 0.015 + random.normal(0, 0.002), (0.2, 0.0, 0.0), seconds=30, rest=rest))


def test_a_gyros_scale_error_is_none_either():
    assert not any(advice(lambda _: 2.04, (0.0, 0.0, 2.0)))


def test_one_skid_is_not_lasting():
    assert not any(advice(lambda t: 0.5 * (3.5 < t < 4.5)))


def test_the_advice_ends_once_they_agree_again():
    said = advice(lambda t: 0.1 * (t < 8), seconds=20)
    assert said[8 * 50] and said[12 * 50] and not said[-1]


@pytest.mark.parametrize(
    ("error", "warned"), [({"steering_zero": math.radians(20)}, True), ({"wheel_sign": -1}, True), ({}, False)]
)
def test_four_metres_with_a_gyro_show_a_zero_that_is_twenty_degrees_off(error, warned):
    wrong = {f"module.front_left.{key}": value for key, value in error.items()}
    bench = Bench(rate=50, plant=lambda config, *rest: JointPlant(config.with_parameters(wrong), *rest))
    bench.set(imu=True)
    bench.hold((1.0, 0.0, 0.0), 4.0)
    assert any("the wheels and the gyro keep disagreeing" in text for text in bench.last.advice) == warned
