"""A suspension on a level floor, and one that reports nothing."""

import dataclasses

from pytest import approx
from support.loaded_robots import ROCKERS, SPRINGS
from support.plant_robots import swerve

from swerve_executive import Executive, Twist
from swerve_executive.simulation.plant import JointPlant


def last_output(changes, positions_at, twist=Twist(0.5, 0.2, 0.6)):  # noqa: B008
    executive, plant = Executive(swerve(changes)), JointPlant(swerve())
    for tick in range(100):
        executive.command(twist, now := tick / 100)
        output = executive.tick(now, dataclasses.replace(plant.sample(now), suspension_positions=positions_at(now)))
        plant.follow(output)
    return output


def test_rockers_that_stand_at_zero_change_nothing():
    flat, hung = last_output({}, lambda now: None), last_output(ROCKERS, lambda now: (0.0, 0.0))
    assert hung.wheel_velocities == approx(flat.wheel_velocities) and hung.odometry.warning == ""
    assert dataclasses.astuple(hung.odometry.pose) == approx(dataclasses.astuple(flat.odometry.pose))


def test_springs_that_all_compress_lower_the_body_and_leave_the_wheels_alone():
    output = last_output(SPRINGS, lambda now: (0.02 * now,) * 4, Twist(0.3))
    assert output.odometry.pose.z == approx(-0.02, abs=5e-4)
    assert output.wheel_velocities == approx([0.3 / 0.075] * 4)


def test_joint_states_that_lack_the_suspension_are_reported():
    assert "lack the suspension's joints" in last_output(ROCKERS, lambda now: None).odometry.warning
