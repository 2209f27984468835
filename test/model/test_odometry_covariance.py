"""The covariance, on paper and against simulated noise. `pytest -s` prints the coverage."""

import math

import numpy as np
import pytest
from pytest import approx
from support import odometry as rig
from support.odometry import RADIUS, drive, follow, misread, robot

from swerve_executive.model.values import ImuSample, JointSample

RATE, RUNS = 20, 300
CHI_SQUARED_95 = 5.991  # of two degrees of freedom


def test_a_straight_line_on_paper():
    xx, xy, _, _, yy, y_yaw, _, _, yaw = follow(robot(), drive(robot(), (1, 0, 0), 10)[0])[-1].covariance
    per_metre = 0.005**2 / (4 * 0.3**2)  # of yaw: four wheels, each 0.3 m from the centre
    assert (xx, xy, yaw) == approx((0.005**2 * 10 / 4, 0, per_metre * 10))
    assert (yy, y_yaw) == approx((xx + per_metre * 10**3 / 3, per_metre * 10**2 / 2), rel=1e-4)


def test_it_does_not_grow_at_rest():
    results = follow(robot(), drive(robot(), lambda t: (max(1 - t, 0), 0, 0), 3)[0])
    assert results[110].covariance == results[-1].covariance != (0,) * 9


def test_it_grows_faster_without_a_wheel_and_stays_positive():
    samples, _ = drive(robot(), rig.weave, 5)
    healthy, lame = (np.reshape(follow(robot(), s)[-1].covariance, (3, 3)) for s in (samples, misread(samples, 0, 0)))
    assert np.trace(lame) > np.trace(healthy)
    assert np.linalg.eigvalsh(lame).min() > 0


def noisy(samples, noise, rng):
    """Each wheel's step is off by `noise` × √distance, both along its heading and across it."""
    steering = np.array([sample.steering_positions for sample in samples])
    steps = np.diff([sample.wheel_positions for sample in samples], axis=0) * RADIUS
    steps = steps + rng.normal(size=steps.shape) * noise * np.sqrt(abs(steps))
    if steering.any():  # fixed wheels have no steering to misread
        steering = steering + rng.normal(size=steering.shape) * noise / np.sqrt(abs(steps).mean(axis=0))
    positions = np.vstack([0 * steps[0], np.cumsum(steps, axis=0)]) / RADIUS
    return [JointSample(s.stamp, a, p) for s, a, p in zip(samples, steering.tolist(), positions.tolist())]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("modules", "twist", "noise", "gyro"),
    [
        ("FOUR", (0.8, 0.3, 0.3), 0.005, False),
        ("FOUR", (0.8, 0.3, 0.3), 0.005, True),
        ("FOUR", (0.8, 0.3, 0.3), 0.010, False),  # twice what is configured: the residuals must make up for it
        ("REAR_AXLE", (0.8, 0.09, 0.3), 0.005, False),
    ],
)
def test_the_95_percent_ellipse_holds_the_truth(modules, twist, noise, gyro):
    config, rng, held = robot(getattr(rig, modules), rate=RATE), np.random.default_rng(1), 0
    samples, truth = drive(config, twist, 6, RATE)
    for _ in range(RUNS):
        rates = twist[2] + rng.normal(size=len(samples)) * config.odometry.gyro_noise * math.sqrt(RATE)
        imus = [ImuSample(sample.stamp, rate) for sample, rate in zip(samples, rates)] if gyro else None
        result = follow(config, noisy(samples, noise, rng), imus)[-1]
        error = truth[-1, :2] - (result.pose.x, result.pose.y)
        held += error @ np.linalg.solve(np.reshape(result.covariance, (3, 3))[:2, :2], error) <= CHI_SQUARED_95
    print(f"{modules}, noise {noise}, gyro {gyro}: {held / RUNS:.1%}")
    assert 0.90 <= held / RUNS <= 0.99
