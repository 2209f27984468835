"""Kinematics and odometry where some wheels are fixed, or roll freely."""

import math

import numpy as np
import pytest
from support import odometry as rig
from support.odometry import altered, drive, follow, misread, named, only, path, robot, warnings

from swerve_executive.kinematics import JointKinematics, Twist
from swerve_executive.model.kinematics.rigid import RigidFit
from swerve_executive.model.kinematics.rolling import RollingFit, fixed_axle
from swerve_executive.model.values import ImuSample, JointSample

BASES = {name: getattr(rig, name) for name in ("TRICYCLE", "CAR", "BICYCLE", "ROVER", "FORKLIFT", "TWO_DRIVEN")}


def slalom(config):
    axle = fixed_axle(config.modules)

    def twist(t):
        vx, vy, wz = rig.weave(t)
        return vx, vy if axle is None else -wz * axle, wz

    return twist


def test_a_tricycle_steers_by_its_wheelbase():
    steering, wheels = JointKinematics(robot(rig.TRICYCLE)).inverse(Twist(0.8, 0.5, 1.0), [0.0] * 3)
    assert steering == pytest.approx((math.atan2(0.6, 0.8), 0, 0))
    assert wheels == pytest.approx((1.0 / rig.RADIUS, 0, 0))


def test_a_tricycle_turns_on_the_spot_with_its_wheel_across():
    twist = JointKinematics(robot(rig.TRICYCLE)).forward([math.pi / 2, 0, 0], [0.6 / rig.RADIUS, 0, 0])
    assert (twist.vx, twist.vy, twist.wz) == pytest.approx((0, 0, 1), abs=1e-9)


def test_a_car_has_ackermann_angles_and_a_differential():
    steering, wheels = JointKinematics(robot(rig.CAR)).inverse(Twist(1.0, 0.0, 0.5), [0.0] * 4)
    assert steering == pytest.approx((math.atan(0.6 / 1.8), math.atan(0.6 / 2.2), 0, 0))
    assert wheels == pytest.approx((0, 0, 0.9 / rig.RADIUS, 1.1 / rig.RADIUS))


def test_a_fixed_axle_never_slides_whatever_the_other_wheels_say():
    kinematics = JointKinematics(robot(rig.ROVER))
    twist = kinematics.forward([0.3, 0.2, 0.3, 0.3, 0, 0], [10.0] * 6)
    assert twist.vy == pytest.approx(-0.05 * twist.wz)
    assert min(kinematics.residuals([0.3, 0.2, 0.3, 0.3, 0, 0], [10.0] * 6)[:4]) > 0.1


def test_a_motion_that_no_wheel_tells_is_finite():
    twist = JointKinematics(robot(rig.BICYCLE)).forward([math.pi / 2, 0], [0.0, 0.0])
    assert twist == Twist(0.0, 0.0, 0.0)


@pytest.mark.parametrize("base", BASES)
@pytest.mark.parametrize("centre", [(0.0, 0.0), (0.4, -0.1)])
def test_forward_undoes_inverse(base, centre):
    config = robot(BASES[base])
    kinematics, axle = JointKinematics(config), fixed_axle(config.modules)
    joints = kinematics.inverse(Twist(0.7, 0.2, -0.4), [0.0] * len(config.modules), centre)
    twist = kinematics.forward(*joints)
    vy = 0.2 + 0.4 * centre[0] if axle is None else 0.4 * axle
    assert (twist.vx, twist.vy, twist.wz) == pytest.approx((0.7 - 0.4 * centre[1], vy, -0.4))
    assert max(kinematics.residuals(*joints)) < 1e-9


def test_with_every_row_the_fit_is_the_rigid_one():
    random = np.random.default_rng(1)
    points, vectors, angles = (random.normal(size=5) + 1j * random.normal(size=5) for _ in range(3))
    rigid, rolling = RigidFit(list(points)), RollingFit(list(points), list(angles / abs(angles)), [1.0] * 10, None)
    assert rolling.solve(list(vectors)) == pytest.approx(rigid.solve(list(vectors)))
    assert (rolling.centre, rolling.spread, rolling.support) == pytest.approx((rigid.centre, rigid.spread, 5))
    assert sum(rolling.leverages()) == pytest.approx(3)


@pytest.mark.parametrize("base", BASES)
@pytest.mark.parametrize("source", ["position", "velocity", "both"])
def test_odometry_follows_a_slalom_and_ignores_free_wheels(base, source):
    config = robot(BASES[base])
    samples, truth = drive(config, slalom(config), 4, fine=4)
    for name in ("wheel_positions", "wheel_velocities"):
        samples = altered(samples, name, lambda _, m, value: value if config.modules[m].driven else math.nan)
    results = follow(config, only(source, samples))
    assert np.abs(path(results) - truth).max() < 1e-3
    assert results[-1].twist.vx == pytest.approx(slalom(config)(4)[0], abs=0.01)
    assert not warnings(results)


def test_a_gyro_keeps_the_axle_from_sliding():
    config = robot(rig.FORKLIFT)
    samples, _ = drive(config, (0.5, 0.0, 0.0), 1)
    twist = follow(config, samples, [ImuSample(sample.stamp, yaw_rate=0.2) for sample in samples])[-1].twist
    assert (twist.vy, twist.wz) == pytest.approx((-0.3 * 0.2, 0.2))


def test_a_rover_leaves_out_the_wheel_that_slips():
    config = robot(rig.ROVER)
    samples, truth = drive(config, (0.6, -0.01, 0.2), 5)
    results = follow(config, misread(samples, 4, 1.4))
    assert named(results) == {"left"}
    assert np.abs(path(results)[-1] - truth[-1]).max() < 0.005


def test_a_car_cannot_tell_which_wheel_slips_and_says_so():
    config = robot(rig.CAR)
    results = follow(config, misread(drive(config, (0.6, 0.0, 0.0), 5)[0], 2, 1.6))
    assert not named(results)
    assert "no one of them is to blame" in results[-1].warning


def test_a_tricycles_ellipse_holds_the_truth_as_often_as_it_claims():
    config, random = robot(rig.TRICYCLE, rate=10), np.random.default_rng(2)
    samples, truth = drive(config, (0.8, 0.0, 0.4), 3, rate=10)
    step, held = 0.08, 0
    for _ in range(200):
        noise = random.normal(0, 0.005 * math.sqrt(step), (2, len(samples)))
        rolled, swerved = np.cumsum(noise[0]) / rig.RADIUS, noise[1] / step
        noisy = altered(only("position", samples), "wheel_positions", lambda i, _, v, by=rolled: v + by[i])
        result = follow(config, altered(noisy, "steering_positions", lambda i, _, v, by=swerved: v + by[i]))[-1]
        error = path([result])[0, :2] - truth[-1, :2]
        held += error @ np.linalg.solve(np.reshape(result.covariance, (3, 3))[:2, :2], error) < 5.991
    assert 0.90 <= held / 200 <= 0.99


@pytest.mark.parametrize(
    ("wheelbase", "radius", "zero", "worst"), [(0.15, 0.0325, 0.0, 0.608), (0.1564, 0.0320, -0.021, 0.068)]
)
def test_the_odometry_of_a_real_tricycle(field, wheelbase, radius, zero, worst):
    modules = {**rig.TRICYCLE, "front": {"x": wheelbase, "y": 0.0, "steering_zero": zero}}
    rows = np.loadtxt(field / "drives" / "tricycle_free.csv", delimiter=",", skiprows=1)
    samples = [JointSample(rig.START + t, (steering, 0, 0), (wheel, 0, 0)) for t, steering, wheel in rows[:, :3]]
    results = follow(robot(modules, rate=20, wheel__radius=radius), samples)
    assert np.hypot(*(path(results) - rows[:, 3:])[:, :2].T).max() == pytest.approx(worst, abs=0.002)
    assert not warnings(results)
