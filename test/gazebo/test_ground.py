"""Mass, friction, slopes, suspension and free wheels in the plant alone, against what paper says."""

import math
import re

import pytest
from pytest import approx
from support.loaded_robots import ROCKERS, SPRINGS, TALL
from support.plant_robots import differential, swerve

from swerve_executive import InputError, load_config
from swerve_executive.files.config import find_config
from swerve_executive.files.urdf import parse_urdf
from swerve_executive.model.attitude import roll_pitch_yaw
from swerve_executive.model.config import build_config
from swerve_executive.model.loads import GRAVITY
from swerve_executive.simulation.gazebo import GazeboPlant, Ramp
from swerve_executive.simulation.gazebo.generated import generated_urdf

AHEAD = [0.0] * 4


def speed_up(plant, steering, wheels, ticks):
    for tick in range(ticks):
        plant.step(steering, [wheel * min(tick / 20, 1.0) for wheel in wheels])


def test_on_a_slope_the_contact_forces_balance_the_body_and_its_payload(start):
    pallet = {"payload.mass": 50.0, "payload.centre_of_mass": [0.15, 0.0, 0.4]}  # together: (0.05, 0, 0.8)
    plant = start(swerve(TALL | pallet), slope=0.1)
    speed_up(plant, AHEAD, [2.0] * 4, 50)
    front = 150 * GRAVITY * (0.35 * math.cos(0.1) - 0.8 * math.sin(0.1)) / 0.6
    assert plant.loads == approx([front / 2] * 2 + [(150 * GRAVITY * math.cos(0.1) - front) / 2] * 2, rel=2e-3)
    assert plant.pose.z == approx(plant.pose.x * math.tan(0.1), abs=1e-5) and plant.pose.z > 0.005
    assert roll_pitch_yaw(plant.imu(0.0).orientation) == approx((0.0, -0.1, 0.0), abs=1e-4)


def test_on_ice_the_stated_inertia_spins_up_as_friction_says(start):
    headings = [math.atan2(m.x, -m.y) for m in swerve().modules]
    plant = start(swerve(TALL), steering=headings, friction=0.02)
    for _ in range(30):
        plant.step(headings, [20.0] * 4)
    torque = 0.02 * 100 * GRAVITY * (0.3 + 0.22)  # Gazebo's friction acts in full along x, and along y
    assert plant.twist.wz == approx(torque / 8.0 * 0.3, rel=0.1)


def test_a_caster_bears_its_share(start):
    plant = start(differential(TALL | {"body.casters": [-0.4, 0.0], "body.centre_of_mass": [-0.1, 0.0, 0.2]}))
    assert plant.loads == approx([100 * GRAVITY * 3 / 8] * 2, rel=0.01)


def test_linked_rockers_halve_a_wheel_s_climb_and_keep_all_four_down(start):
    plant = start(swerve(ROCKERS), ramps=[Ramp(0.33, 0.22, 0.03, 0.45, 0.2)])
    speed_up(plant, AHEAD, [4.0] * 4, 95)
    assert (plant.pose.pitch, *plant.sample(0.0).suspension_positions) == approx([-0.03 / 0.6 / 2] * 3, abs=2e-3)
    assert plant.figures()["wheel_lift"] < 1e-3


def test_springs_let_the_body_lean_back_on_a_slope(start):
    plant = start(swerve(SPRINGS | TALL | {"body.centre_of_mass": [0.0, 0.0, 0.3]}), slope=0.1)
    speed_up(plant, AHEAD, AHEAD, 30)
    front, _, rear, _ = plant.sample(0.0).suspension_positions
    on_paper = 0.02 * 2 * 0.3 * math.sin(0.1) / 0.3
    assert on_paper < rear - front < 2 * on_paper  # Gazebo's damped springs are softer than stated under a light wheel


def test_a_wheel_with_no_motor_rolls_freely_and_reads_zero(start):
    plant = start(load_config(find_config("forklift")), steering=[math.pi / 2, 0.0, 0.0])
    speed_up(plant, [math.pi / 2, 0.0, 0.0], [3.0, 9.0, 9.0], 40)
    assert plant.twist.wz == approx(-3.0 * 0.11 / 0.9, rel=0.01)
    assert plant.sample(0.0).wheel_velocities == approx((3.0, 0.0, 0.0), abs=1e-3)
    assert max(plant.slip) < 1e-3


def test_linked_steering_is_one_wheel_at_the_axle_s_middle(start):
    car = load_config(find_config("car"))
    linked = re.sub(
        r'(name="front_right_steering".*?>)', r'\1<mimic joint="front_left_steering"/>', generated_urdf(car.modules)
    )
    kept = {key: value for key, value in car.parameters.items() if not key.startswith("module.front_right")}
    one = kept | {"modules": ["front_left", "rear_left", "rear_right"], "module.front_left.y": 0.0}
    plant = start(build_config(one, car.tree), parse_urdf(linked), [math.atan(0.65 / 2), 0.0, 0.0])
    speed_up(plant, [math.atan(0.65 / 2), 0.0, 0.0], [0.0, 1.75, 2.25], 40)  # a radius of 2 m
    assert plant.twist.wz == approx(0.12, rel=0.01)
    assert max(plant.slip) < 1e-3


def test_what_cannot_be_simulated_is_refused_by_name(urdf):
    with pytest.raises(InputError, match="front_left hangs on no joint that is or mimics rocker"):
        GazeboPlant(swerve(ROCKERS), urdf)
    with pytest.raises(InputError, match="friction nan"):
        GazeboPlant(swerve(), friction=math.nan)
    with pytest.raises(InputError, match="height, length and width above 0"):
        Ramp(0.0, 0.0, 0.1, 0.0, 0.2)
