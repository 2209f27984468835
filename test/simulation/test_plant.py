"""The built-in plants, driven by joint commands that can be checked on paper."""

import math
from dataclasses import astuple

import pytest
from pytest import approx
from support.plant_robots import differential, each_module, swerve, twins

from swerve_executive.model.values import Twist
from swerve_executive.simulation.plant import LAGGING, JointPlant
from swerve_executive.simulation.rigid import Sizer, fit

RADIUS = 0.075
ZEROS = (0.0,) * 4


def drive(plant, steering, wheels, ticks):
    for _ in range(ticks):
        plant.step(steering, wheels)
    return plant


def test_a_straight_line():
    plant = drive(JointPlant(swerve(), steering=[math.pi / 2] * 4), [math.pi / 2] * 4, [0.6 / RADIUS] * 4, 100)
    assert astuple(plant.pose)[:3] == approx((0, 0.6, 0))
    assert plant.sample(1.0).wheel_positions == approx([8.0] * 4)
    assert plant.figures() == approx({"slip": 0})


def test_fixed_wheels_drive_an_exact_arc():
    plant = drive(JointPlant(differential()), (0.7, 0.7), (3.0, 7.0), 200)  # 0.5 m/s and 1 rad/s, for 4 s
    assert astuple(plant.twist) == approx((0.5, 0, 1))
    assert astuple(plant.pose)[:3] == approx((0.5 * math.sin(4), 0.5 * (1 - math.cos(4)), 4))
    assert plant.sample(0.0).steering_positions == (0, 0)


def test_a_mirrored_and_turned_module():
    own = {"steering_zero": 1.0, "steering_sign": -1, "wheel_sign": -1}
    config = swerve({f"module.front_left.{key}": value for key, value in own.items()})
    twist, scrub = fit(config.modules, (1, 0, 0, 0), ZEROS, (-4, 4, 4, 4))
    assert (*astuple(twist), scrub) == approx((0.3, 0, 0, 0))


@pytest.mark.parametrize(
    ("robot", "wheels"),
    [
        (lambda: swerve(each_module("wheel_offset", 0.0375)), [-0.5] * 4),
        (lambda: swerve({"wheel.coupling_ratio": 0.25}), [0.25] * 4),
        (twins, [-0.05 / RADIUS, 0.05 / RADIUS] * 2),
    ],
    ids=["offset", "coupled", "twins"],
)
def test_the_body_stands_still_while_wheels_roll_with_the_steering(robot, wheels):
    plant = JointPlant(robot())
    for tick in range(1, 101):
        plant.step([tick / 100] * 4, wheels)
    assert (*astuple(plant.pose), plant.figures()["slip"]) == approx([0] * 7, abs=1e-12)


def test_scrub_is_the_worst_residual():
    twist, scrub = fit(swerve().modules, ZEROS, ZEROS, [speed / RADIUS for speed in (1.1, 1.1, 0.9, 0.9)])
    assert (*astuple(twist), scrub) == approx((1, 0, 0, 0.1))


def test_a_twists_size_is_the_root_mean_square_of_its_module_speeds():
    size = Sizer(differential({"module.left.y": 0.4, "module.right.y": 0.0}).modules)
    assert size(Twist(0.1, 0, 1)) == approx(math.sqrt((0.3**2 + 0.1**2) / 2))
    assert size(Twist(1, 0, 1), Twist(0.7, 0.4, 1)) == approx(0.5)


def test_steering_ends_at_its_stop():
    plant = JointPlant(swerve({"steering.min_angle": 0.2, "steering.max_angle": 1.0}))
    assert plant.sample(0.0).steering_positions == (0.2,) * 4
    assert drive(plant, [2.0] * 4, ZEROS, 1).sample(0.0).steering_positions == (1.0,) * 4


def test_lagging_joints_are_late_soft_and_quantised():
    plant = drive(JointPlant(swerve(), LAGGING), [0.1] * 4, [1.0] * 4, 2)
    assert plant.sample(0.0).wheel_velocities == ZEROS
    sample = drive(plant, [0.1] * 4, [1.0] * 4, 3).sample(0.0)
    assert sample.wheel_velocities[0] == approx(1 - math.exp(-1))
    assert sample.steering_positions[0] == approx(round(0.1 * (1 - math.exp(-0.6)) * 4096 / math.tau) * math.tau / 4096)


def test_lagging_steering_is_no_faster_than_its_limit():
    sample = drive(JointPlant(swerve(), LAGGING), [3.0] * 4, ZEROS, 12).sample(0.0)
    assert sample.steering_positions[0] == approx(0.5, abs=1e-3)
