"""The built-in plants, driven by joint commands that can be checked on paper."""

import math
from dataclasses import astuple

import pytest
from pytest import approx
from support.plant_robots import bundled, differential, each_module, swerve, twins

from swerve_executive import Executive, InputError, Twist
from swerve_executive.simulation.plant import preset
from swerve_executive.simulation.rigid import Sizer, fit
from swerve_executive.testing import LAGGING, Imperfections, JointPlant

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


def test_a_joint_lags_as_the_parameter_file_says_unless_told_otherwise():
    config = swerve({"wheel.lag": 0.1})
    for imperfections, ticks in ((Imperfections(), 10), (Imperfections(wheel_lag=0.2), 20)):
        sample = drive(JointPlant(config, imperfections), ZEROS, [1.0] * 4, ticks).sample(0.0)
        assert sample.wheel_velocities == approx([1 - math.exp(-1)] * 4)
    assert (preset("lagging", config).wheel_lag, preset("lagging", config).steering_lag) == (None, 0.05)


def test_sticky_joints_stop_short_or_never_start():
    plant = JointPlant(swerve(), Imperfections(steering_stiction=0.03, wheel_stiction=0.02))
    sample = drive(plant, (0.02, 0.1, -0.1, 0), [v / RADIUS for v in (0.019, -0.019, 0.03, 0)], 50).sample(0.0)
    assert sample.steering_positions == approx((0, 0.07, -0.07, 0))
    assert sample.wheel_velocities == approx((0, 0, 0.4, 0))


def test_sparse_reports_with_no_velocities():
    plant = JointPlant(swerve(), Imperfections(report_period=0.1, wheel_velocities=False))
    samples = {tick: sample for tick in range(1, 26) if (sample := drive(plant, ZEROS, [1.0] * 4, 1).sample(0.0))}
    assert list(samples) == [10, 20]
    assert (samples[20].wheel_positions, samples[20].wheel_velocities) == (approx([0.2] * 4), None)


def test_a_joint_with_no_feedback_moves_and_reads_nan():
    plant = drive(JointPlant(swerve({"module.front_left.steering.feedback": False})), [0.1] * 4, ZEROS, 1)
    assert plant.steering == (0.1,) * 4
    assert plant.sample(0.0).steering_positions == approx((math.nan, 0.1, 0.1, 0.1), nan_ok=True)


def test_a_push_rolls_the_wheels_that_point_its_way_and_drags_the_others():
    plant = JointPlant(swerve(), LAGGING)
    for _ in range(100):
        plant.push(Twist(0.3, 0, 0), steering=(0, math.pi, 0, math.pi / 2))
    assert plant.sample(0.0).wheel_velocities == approx((4, -4, 4, 0))
    assert (plant.pose.x, plant.slip) == approx((0.3, 0.3))


def test_nothing_is_sent_while_the_executive_waits():
    plant = JointPlant(swerve(), steering=[1.0] * 4)
    plant.follow(Executive(swerve()).tick(0.0, None))
    assert plant.steering == (1.0,) * 4


def test_a_forklift_pivots_on_its_axle_with_its_wheel_across():
    plant = drive(JointPlant(bundled("forklift"), steering=(math.pi / 2, 0, 0)), (math.pi / 2, 0, 0), (9, 5, 5), 50)
    assert (*astuple(plant.pose)[:3], plant.slip) == approx((0, 0, -9 * 0.11 / 0.9, 0))
    assert plant.sample(0.0).wheel_velocities == (9, 0, 0)


def test_a_cars_free_wheels_scrub_only_sideways():
    modules, rear = bundled("car").modules, (0, 0, 1.75 / 0.12, 2.25 / 0.12)  # 2 m/s on a radius of 2 m
    twist, scrub = fit(modules, (math.atan(0.65 / 1.75), math.atan(0.65 / 2.25), 0, 0), ZEROS, rear)
    assert (*astuple(twist), scrub) == approx((2, 0, 1, 0))
    assert fit(modules, (0.1, -0.1, 0, 0), ZEROS, (0, 0, 1 / 0.12, 1 / 0.12))[1] == approx(0.1, rel=0.02)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Imperfections(delay=-1), "delay is -1; it must be at least 0 s"),
        (lambda: Imperfections(steering_lag="0.2"), "steering_lag is '0.2'; it must be a number"),
        (lambda: JointPlant(swerve(), steering=[0.0]), "give 4 finite numbers"),
        (lambda: JointPlant(swerve()).step(ZEROS, [math.nan] * 4), "wheel_velocities is"),
        (lambda: JointPlant(swerve()).push(Twist(math.inf)), "give finite numbers"),
    ],
)
def test_bad_arguments_are_named(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_a_suspension_reads_as_on_a_level_floor():
    rocker = {"joint": "rocker", "axis": [0.0, 1.0, 0.0], "modules": ["front_left", "rear_left"], "offset": 0.1}
    config = swerve({"suspensions": ["left"], **{f"suspension.left.{key}": value for key, value in rocker.items()}})
    assert JointPlant(config).sample(0.0).suspension_positions == (-0.1,)
    assert JointPlant(swerve()).sample(0.0).suspension_positions is None
