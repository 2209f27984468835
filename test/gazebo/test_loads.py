"""Tipping, grip and suspension on real physics, beside the same robot whose executive is not told of them."""

import math

import pytest

from benchmarks import loads_gazebo as trials
from swerve_executive import Twist

pytestmark = pytest.mark.usefixtures("gazebo")


@pytest.mark.parametrize(("trial", "heading"), [(trials.tall_turn, math.pi / 2), (trials.tall_stop, 0.0)])
def test_a_tall_load_lifts_no_wheel_at_three_quarters_of_what_would_tip_it(trial, heading):
    assert trial(told=False).lift > 0.05
    lift, least_load, acceleration = trial(told=True)
    assert lift < 1e-4 and least_load > 20.0
    assert acceleration >= 0.75 * trials.lifting_acceleration(heading)


def test_on_ice_the_wheels_slip_a_hundredth_as_far():
    assert trials.slip_on_ice(told=True) <= trials.slip_on_ice(told=False) / 100


@pytest.mark.parametrize(("twist", "slope"), [(trials.TURN, 0.0), (Twist(0.3, 0.0, 1.0), 0.08)], ids=["turn", "slope"])
def test_the_predicted_loads_are_within_a_tenth_of_the_contact_forces(twist, slope):
    assert trials.load_error(twist, slope) <= 0.1


def test_rockers_on_a_one_sided_ramp_halve_the_flat_model_s_odometry_error_and_slip():
    (error, slip), (flat_error, flat_slip) = (trials.ramp_crossing(told, imu=True) for told in (True, False))
    assert error <= flat_error / 2 and slip <= flat_slip / 2
    assert flat_error > 0.01
