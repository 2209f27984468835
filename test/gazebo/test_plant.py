"""The plant alone, on joint commands whose result can be worked out on paper. Wheels have a radius of 0.075 m."""

import math
import re

import pytest
from pytest import approx
from support.plant_robots import differential, each_module, swerve

from swerve_executive.files.urdf import parse_urdf

AHEAD = [0.0] * 4


def roll(plant, steering, wheels, ticks=100):
    """Ramp up over 20 ticks, hold, and ramp down over 20: the wheels turn as far as in `ticks` at full speed."""
    for share in [n / 20 for n in range(20)] + [1.0] * (ticks - 20) + [n / 20 for n in range(20, -1, -1)]:
        plant.step(steering, [share * wheel for wheel in wheels])


def test_a_straight_line_is_radius_times_angle(start, config, urdf):
    plant = start(config, urdf)
    roll(plant, AHEAD, [4.0] * 4)
    assert (plant.pose.x, plant.pose.y, plant.pose.yaw) == approx((0.3, 0.0, 0.0), abs=1e-4)
    assert plant.sample(7.0).wheel_positions == approx([4.0] * 4, abs=1e-3)
    assert plant.figures()["slip"] < 1e-3


def test_the_twist_is_in_the_base_frame(start, config):
    plant = start(config, steering=[math.pi / 2] * 4)
    for _ in range(30):
        plant.step([math.pi / 2] * 4, [2.0] * 4)
    assert (plant.twist.vx, plant.twist.vy, plant.twist.wz) == approx((0.0, 0.15, 0.0), abs=1e-4)


def test_wheels_that_fight_slip_by_the_difference(start, config):
    plant = start(config)
    roll(plant, AHEAD, [4.0, 4.0, -4.0, -4.0])
    figures = plant.figures()
    assert figures["slip"] == approx(4 * 0.3, rel=0.01)
    assert figures["wheel_slip"]["front_left"] + figures["wheel_slip"]["rear_left"] == approx(2 * 0.3, rel=0.01)


def test_a_sudden_start_spins_the_wheels_as_friction_says(start, config):
    plant = start(config)
    for _ in range(50):
        plant.step(AHEAD, [20.0] * 4)
    assert plant.slip == approx([1.5**2 / (2 * 0.8 * 9.8)] * 4, rel=0.06)  # v² / 2μg


@pytest.mark.parametrize("coupling", [0.0, 0.3])
def test_an_offset_wheel_that_rolls_as_it_steers_leaves_the_body_still(start, coupling):
    plant = start(swerve(each_module("wheel_offset", 0.045) | {"wheel.coupling_ratio": coupling}))
    for tick in range(1, 101):
        plant.step([tick / 100] * 4, [-0.045 / 0.075 + coupling] * 4)
    sample = plant.sample(0.0)
    assert sample.steering_positions == approx([1.0] * 4, abs=1e-4)
    assert sample.wheel_velocities == approx([-0.6 + coupling] * 4, abs=1e-3)
    assert sample.wheel_positions == approx([-0.6 + coupling] * 4, abs=5e-3)
    assert math.hypot(plant.pose.x, plant.pose.y) < 1e-3
    assert plant.figures()["slip"] < 2e-3


def test_mirrored_and_turned_modules(start, config):
    for key, value in (("steering_zero", 0.5), ("steering_sign", -1.0), ("wheel_sign", -1.0)):
        config = config.with_parameters(each_module(key, value))
    plant = start(config, steering=[0.2] * 4)
    roll(plant, [0.2] * 4, [-4.0] * 4)
    assert (plant.pose.x, plant.pose.y) == approx((0.3 * math.cos(0.3), 0.3 * math.sin(0.3)), abs=1e-3)


def test_steering_stops_at_its_end_stop_and_comes_back(start, config):
    plant = start(config.with_parameters({"steering.min_angle": -0.5, "steering.max_angle": 0.5}))
    for tick in range(50):
        plant.step([tick * 0.02] * 4, AHEAD)
    assert plant.sample(0.0).steering_positions == approx([0.5] * 4, abs=1e-3)
    for tick in range(25, -1, -1):
        plant.step([tick * 0.02] * 4, AHEAD)
    assert plant.sample(0.0).steering_positions == approx(AHEAD, abs=1e-3)


def test_steering_at_its_top_speed_still_stops_when_told(start, config, urdf):
    plant = start(config, urdf)
    for tick in range(1, 41):
        plant.step([min(tick * 0.1, 1.4)] * 4, [8.0 * min(tick / 20, 1.0)] * 4)  # asks for 10 rad/s, and gets 7
        assert plant.sample(0.0).steering_positions == approx([min(tick * 0.07, 1.4)] * 4, abs=1e-3)


def test_a_differential_drive_turns_on_its_skids(start):
    plant = start(differential())
    roll(plant, [0.0, 0.0], [-2.0, 2.0], ticks=50)
    assert (plant.pose.x, plant.pose.y, plant.pose.yaw) == approx((0.0, 0.0, 0.1 * 4.0 / 0.4), abs=2e-3)
    assert plant.sample(0.0).steering_positions == (0.0, 0.0)


def test_the_urdf_decides_the_geometry_and_the_top_speed(start, config, urdf):
    plant = start(config.with_parameters({"wheel.radius": 0.2}), urdf)
    for tick in range(200):
        plant.step(AHEAD, [tick * 0.2] * 4)
    assert plant.twist.vx == approx(2.1, abs=1e-3)


def test_an_inertia_in_the_wrong_units_is_replaced_and_named(start, config, urdf):
    heavy = re.sub(r'"0\.00(24|42)"', r'"\g<1>00"', urdf.text, count=3)
    plant = start(config, parse_urdf(heavy))
    roll(plant, AHEAD, [4.0] * 4)
    assert plant.pose.x == approx(0.3, abs=1e-3)
    assert plant.figures()["replaced_inertias"] == ["front_left_tyre"]


def test_two_runs_agree_bit_for_bit(start, config):
    plants = start(config), start(config)
    for plant in plants:
        roll(plant, [0.1, 0.2, 0.3, 0.4], [4.0, 3.0, 2.0, 1.0], ticks=30)
    assert plants[0].pose == plants[1].pose
    assert plants[0].slip == plants[1].slip != [0.0] * 4
