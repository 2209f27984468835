"""Tipping, grip and suspension on real physics, beside the same robot whose executive is not told of them."""

import math

import pytest
from support.loaded_robots import ROCKER_BOGIE
from support.plant_robots import bundled

from benchmarks import loads_gazebo as trials
from swerve_executive import Executive, Twist, load_config
from swerve_executive.files.conditions import Conditions
from swerve_executive.files.urdf import parameter_file, parse_urdf
from swerve_executive.simulation.gazebo import Ramp
from swerve_executive.simulation.gazebo.generated import generated_urdf
from swerve_executive.simulation.runner import Runner

pytestmark = pytest.mark.usefixtures("gazebo")


@pytest.mark.parametrize(("trial", "heading"), [(trials.tall_turn, math.pi / 2), (trials.tall_stop, 0.0)])
def test_a_tall_load_lifts_no_wheel_at_three_quarters_of_what_would_tip_it(trial, heading):
    assert trial(told=False).lift > 0.05
    lift, least_load, acceleration = trial(told=True)
    assert lift < 1e-4 and least_load > 20.0
    assert acceleration >= 0.75 * trials.lifting_acceleration(heading)


def test_downhill_it_is_the_imu_that_keeps_the_wheels_down():
    assert trials.tall_stop_downhill(imu=True) < 1e-4 and trials.tall_stop_downhill(imu=False) > 0.05


def test_on_ice_the_wheels_slip_a_hundredth_as_far():
    assert trials.slip_on_ice(told=True) <= trials.slip_on_ice(told=False) / 100


@pytest.mark.parametrize(("twist", "slope"), [(trials.TURN, 0.0), (Twist(0.3, 0.0, 1.0), 0.08)], ids=["turn", "slope"])
def test_the_predicted_loads_are_within_a_tenth_of_the_contact_forces(twist, slope):
    assert trials.load_error(twist, slope) <= 0.1


def test_rockers_on_a_one_sided_ramp_halve_the_flat_model_s_odometry_error_and_slip():
    (error, slip), (flat_error, flat_slip) = (trials.ramp_crossing(told, imu=True) for told in (True, False))
    assert error <= flat_error / 2 and slip <= flat_slip / 2
    assert flat_error > 0.01


def test_a_rocker_bogie_goes_from_its_urdf_over_a_ramp(start, tmp_path):
    """The flat model ends 16 mm off, and slips by 0.37 m."""
    rover = bundled("rover", ROCKER_BOGIE)
    urdf = parse_urdf(generated_urdf(rover.modules, None, rover.suspensions))
    (tmp_path / "robot.yaml").write_text(parameter_file(urdf, None, None), "utf-8")
    config = load_config(tmp_path / "robot.yaml")
    runner = Runner(Executive(config), start(config, urdf, ramps=[Ramp(0.5, 0.32, 0.08, 0.6, 0.4)]))
    runner.rig.conditions = Conditions(imu=True)
    runner.hold(Twist(0.4), 4.5)
    figures = runner.summary()
    assert figures["tilt"] > 0.1 and (figures["faults"], figures["limit_violations"]) == ([], 0)
    assert figures["odometry_error"] < 0.008 and figures["slip"] < 0.15
