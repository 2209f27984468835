"""Wheel loads to check on paper: 100 kg, on wheels at (±0.3, ±0.22) that are 0.5 m under its centre."""

import dataclasses
import math
import random

import pytest
from pytest import approx
from support.plant_robots import differential, swerve

from swerve_executive import Executive, InputError, Twist
from swerve_executive.model.loads import GRAVITY, LoadModel, true_acceleration
from swerve_executive.model.values import Acceleration

BODY = {"body.mass": 100.0, "body.centre_of_mass": [0.0, 0.0, 0.5], "body.yaw_inertia": 8.0}
PALLET = {"payload.mass": 100.0, "payload.centre_of_mass": [0.2, 0.0, 1.5], "payload.yaw_inertia": 3.0}
WEIGHT, STEADY, REST, AHEAD = 100 * GRAVITY, Acceleration(), Twist(), [0.0] * 4


def model(changes=(), robot=swerve):
    config = robot(BODY | dict(changes))
    return LoadModel(config.modules, config.loads)


def around_a_quarter(shift, *signs):
    return approx([WEIGHT / 4 + sign * shift for sign in signs])


def test_at_rest_each_wheel_bears_a_quarter():
    state = model().at(STEADY, REST, AHEAD)
    assert state.loads == approx([WEIGHT / 4] * 4)
    assert (state.forces, state.load_margin, state.grip_margin) == ((0,) * 4, approx(1), 1)


def test_a_centre_halfway_to_the_front_puts_three_quarters_there():
    loads = model({"body.centre_of_mass": [0.15, 0.0, 0.5]}).at(STEADY, REST, AHEAD).loads
    assert loads == approx([WEIGHT * eighths / 8 for eighths in (3, 3, 1, 1)])


def test_braking_moves_mass_times_height_over_wheelbase_forward():
    state = model().at(Acceleration(-2.0), Twist(1.0), AHEAD)
    assert state.loads == around_a_quarter(100 * 2.0 * 0.5 / 0.6 / 2, 1, 1, -1, -1)
    assert sum(state.forces) == approx(-200.0)


def test_a_steady_left_turn_loads_the_right():
    turn = Twist(1.0, 0.0, 2.0)
    loads = model().at(true_acceleration(turn, turn, 0.01), turn, AHEAD).loads
    assert loads == around_a_quarter(100 * 2.0 * 0.5 / 0.44 / 2, -1, 1, -1, 1)


def test_it_tips_at_gravity_times_half_the_track_over_the_height():
    assert model().at(Acceleration(0.0, GRAVITY * 0.22 / 0.5), REST, AHEAD).load_margin == approx(0.0, abs=1e-12)


def test_facing_uphill_loads_the_rear_and_needs_the_slope_s_tangent_in_friction():
    state = model({"floor.friction": 0.5}).at(STEADY, REST, AHEAD, pitch=-0.2)
    shift = WEIGHT * math.sin(0.2) * 0.5 / 0.6 / 2
    assert state.loads == approx([WEIGHT * math.cos(0.2) / 4 + sign * shift for sign in (-1, -1, 1, 1)])
    assert state.grip_margin == approx(1 - math.tan(0.2) / 0.5)


def test_spinning_up_needs_inertia_times_acceleration_over_the_radius():
    forces = model().at(Acceleration(alpha=3.0), REST, AHEAD).forces
    assert [abs(force) for force in forces] == approx([8.0 * 3.0 / math.hypot(0.3, 0.22) / 4] * 4)


def test_a_spin_throws_a_centre_that_is_off_the_axis_outward():
    state = model({"body.centre_of_mass": [0.1, 0.0, 0.5]}).at(STEADY, Twist(wz=2.0), AHEAD)
    assert sum(state.forces) == approx(-100 * 2.0**2 * 0.1)


def test_wheels_that_roll_freely_leave_the_pushing_to_the_others():
    config = swerve(BODY | {"floor.friction": 0.5, "body.centre_of_mass": [0.0, 0.0, 0.0]})
    modules = [dataclasses.replace(m, wheel_joint="") if m.x > 0 else m for m in config.modules]
    state = LoadModel(modules, config.loads).at(Acceleration(1.0), REST, AHEAD)
    assert state.forces == approx([0, 0, 50, 50], abs=1e-6)
    assert state.grip_margin == approx(1 - 50 / (0.5 * WEIGHT / 4))


def test_a_caster_bears_weight_and_gives_no_grip():
    tripod = model({"body.casters": [-0.4, 0.0], "body.centre_of_mass": [-0.1, 0.0, 0.0]}, differential)
    state = tripod.at(Acceleration(1.0), REST, [0.0, 0.0])
    assert (state.loads, state.forces) == (approx([WEIGHT * 3 / 8] * 2), approx([50, 50]))


def test_a_payload_moves_the_centre_and_adds_inertia_by_the_parallel_axis_rule():
    loaded, empty = model(PALLET), model(PALLET | {"payload.carried": False})
    assert (loaded.mass, loaded.centre, loaded.height, loaded.yaw_inertia) == approx((200, 0.1, 1.0, 8 + 3 + 2))
    assert (empty.mass, empty.centre, empty.height, empty.yaw_inertia) == (100, 0, 0.5, 8)


def test_the_wheels_always_balance_the_forces_and_the_moments():
    draw = random.Random(1).uniform
    for _ in range(50):
        robot = model({"body.centre_of_mass": [draw(-0.1, 0.1), draw(-0.05, 0.05), 0.3]})
        ax, ay, alpha = (draw(-1, 1) for _ in range(3))
        state = robot.at(Acceleration(ax, ay, alpha), REST, AHEAD)
        arms = [support.place - robot.centre for support in robot.supports]
        force = 100 * (complex(ax, ay) + 1j * alpha * robot.centre)
        assert (sum(state.loads), sum(state.forces)) == approx((WEIGHT, force))
        assert sum(load * arm for load, arm in zip(state.loads, arms)) == approx(-0.3 * force)
        assert sum((f * arm.conjugate()).imag for f, arm in zip(state.forces, arms)) == approx(8 * alpha)


def test_the_most_that_it_can_do_keeps_the_margins():
    robot = model({"floor.friction": 0.7, "floor.grip_margin": 0.2})
    assert robot.most(Acceleration(-1.0)) == approx((0.9 * GRAVITY * 0.3 / 0.5, 0.8 * 0.7 * GRAVITY), rel=1e-5)
    assert robot.most(Acceleration(alpha=1.0)) == approx((math.inf, 0.56 * WEIGHT * math.hypot(0.3, 0.22) / 8))
    assert model().most(Acceleration(0.0, 1.0)) == approx((0.9 * GRAVITY * 0.22 / 0.5, math.inf), rel=1e-5)


def test_the_steepest_slope_is_toward_a_corner():
    tipping, grip = model({"floor.friction": 0.2, "body.load_margin": 0.0}).steepest_slope()
    assert (tipping, grip) == approx((math.atan(1 / math.hypot(0.5 / 0.3, 0.5 / 0.22)), math.atan(0.18)), rel=1e-3)


ROCKER = {
    "suspensions": ["left"],
    "suspension.left.joint": "rocker",
    "suspension.left.axis": [0, 1, 0],
    "suspension.left.modules": ["front_left", "rear_left"],
}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"body.centre_of_mass": [0.4, 0.0, 0.5]}, "body.centre_of_mass .* lifts rear_left even at rest"),
        (BODY | PALLET | {"payload.centre_of_mass": [0.0, 0.9, 1.0]}, "payload.centre_of_mass .* lifts .*_right"),
        ({"body.centre_of_mass": [0.0, 0.0, -0.1]}, "give the height above the floor"),
        (PALLET, "body.mass is missing"),
        ({"body.casters": [0.1]}, "an x and a y for each caster"),
        ({"suspension.left.joint": "rocker"}, "suspension.left is not listed in suspensions"),
        (ROCKER | {"suspension.left.modules": ["front_lft"]}, "did you mean front_left"),
        (ROCKER | {"suspension.left.axis": [0, 0, 0]}, "axis has no direction"),
    ],
)
def test_what_cannot_be_is_refused_by_name(changes, message):
    with pytest.raises(InputError, match=message):
        Executive(swerve(changes))
