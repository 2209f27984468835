"""Mass and suspension, with numbers that can be checked on paper."""

import math
import random

import pytest
from pytest import approx
from support.urdf import Builder, X, Y, Z, configure, tyre

from swerve_executive.files.urdf import compare, parameter_file, parse_urdf


def inertial(mass, xyz="0 0 0", rpy="0 0 0", ixx=0, iyy=0, izz=0):
    tensor = f'<inertia ixx="{ixx}" iyy="{iyy}" izz="{izz}" ixy="0" ixz="0" iyz="0"/>'
    return f'<inertial><origin xyz="{xyz}" rpy="{rpy}"/><mass value="{mass}"/>{tensor}</inertial>'


def weighing(robot, *arguments, **options):
    return robot.text().replace(
        '<link name="base_link"/>', f'<link name="base_link">{inertial(*arguments, **options)}</link>'
    )


def warnings(text):
    parameter_file(parse_urdf(text), warn=(heard := []).append)
    return heard


def test_the_inertials_are_summed(tmp_path):
    robot = Builder().corners(lift=-0.25)  # the floor is 0.25 m below base_link
    on_its_side = inertial(10, rpy=f"{math.pi / 2} 0 0", ixx=5, iyy=0.7, izz=9)
    robot.joint("mast", "fixed", "base_link", (0.2, 0.04, 0.8), shape=lambda _: on_its_side)
    body = configure(weighing(robot, 30, izz=2), tmp_path).loads.body
    assert (body.mass, *body.centre_of_mass) == approx((40, 0.05, 0.01, 0.45))
    assert body.yaw_inertia == approx(2 + 0.7 + 30 * 10 / 40 * (0.2**2 + 0.04**2))


def test_without_inertials_no_limit_is_set(tmp_path):
    assert not configure(Builder().corners().text(), tmp_path).loads.limits_tipping


def test_casters_and_fixed_balls_bear_weight(tmp_path):
    robot = Builder().axle().module("c", 0.4, 0, radius=0.04, trail=-0.02, driven=False)
    for name, height in (("ball", 0.03), ("bumper", 0.2)):
        robot.joint(name, "fixed", "base_link", (-0.3, 0, height), shape=tyre("sphere", 0.03, (-0.3, 0, height), Y))
    assert configure(weighing(robot, 9, "0.1 0 0.2"), tmp_path).loads.body.casters == (0.4, 0, -0.3, 0)


def test_a_centre_on_which_the_robot_would_fall_is_a_comment_and_a_warning(tmp_path):
    text = weighing(Builder().corners(), 9, "0.5 0 0.2")
    body = configure(text, tmp_path).loads.body
    assert (body.mass, body.centre_of_mass) == (9, ())
    assert "#   centre_of_mass: [0.5, 0.0, 0.2]" in parameter_file(parse_urdf(text))
    assert ["commented out" in warning and "even at rest" in warning for warning in warnings(text)] == [True]


@pytest.mark.parametrize("mass", ["1,5", -2, 5e6])
def test_a_bad_mass_costs_only_the_mass(mass, tmp_path):
    text = weighing(Builder().corners(), mass, "0 0 0.2")
    assert configure(text, tmp_path).loads.body.mass == 0 and "mass" in warnings(text)[0]


def rover(chance=None):
    """A rocker on each side, tied by a differential; the left one has a bogie, and the last wheel a spring."""
    robot, hinge = Builder(chance), (-0.5, 0.5, 1)
    left = robot.joint("rocker_l", "revolute", "base_link", (0, 0.2, 0.4), Y, hinge)
    tie = '<mimic joint="rocker_l" multiplier="-1"/>'
    right = robot.joint("rocker_r", "revolute", "base_link", (0, -0.2, 0.4), Y, hinge, more=tie)
    bogie = robot.joint("bogie.l", "revolute", left, (0.25, 0.2, 0.3), -Y, hinge)
    robot.module("a", 0.5, 0.2, parent=bogie).module("b", 0, 0.2, parent=bogie).module("c", -0.5, 0.2, parent=left)
    return robot.module("d", 0.5, -0.2, parent=right).module("e", -0.5, -0.2, parent=right, sprung=True)


@pytest.mark.parametrize("seed", range(3))
def test_rockers_bogies_and_springs(seed, tmp_path):
    text = rover(random.Random(seed)).text()
    config = configure(text, tmp_path)
    assert {s.name: (s.joint, s.type, s.origin, s.axis, s.multiplier, set(s.modules)) for s in config.suspensions} == {
        "rocker_l": ("rocker_l", "revolute", (0, 0.2, 0.4), (0, 1, 0), 1, {"front_left", "left", "rear_left"}),
        "rocker_r": ("rocker_l", "revolute", (0, -0.2, 0.4), (0, 1, 0), -1, {"front_right", "rear_right"}),
        "bogie_l": ("bogie.l", "revolute", (0.25, 0.2, 0.3), (0, -1, 0), 1, {"front_left", "left"}),
        "e_spring": ("e_spring", "prismatic", (0, 0, 0), (0, 0, 1), 1, {"rear_right"}),
    }
    assert compare(config, parse_urdf(text)) == []


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"rocker_r.multiplier": 1.0}, "do not move as the URDF's rocker_r"), ({"bogie_l.joint": "b"}, "b does not move")],
)
def test_a_suspension_that_differs_is_listed(changes, message, tmp_path):
    config = configure(rover().text(), tmp_path).with_parameters({f"suspension.{k}": v for k, v in changes.items()})
    (listed,) = compare(config, parse_urdf(rover().text()))
    assert message in str(listed) and not listed.forbids_motion


def test_a_suspension_without_sensors_is_a_comment_that_can_be_taken_in(tmp_path):
    made = parameter_file(parse_urdf(text := rover().control().text()))
    assert configure(text, tmp_path).suspensions == () and "reports no state of rocker_l" in made
    assert (
        made.partition("/**")[2].replace("\n    # ", "\n    ")
        == parameter_file(parse_urdf(rover().text())).partition("/**")[2]
    )


def test_a_base_that_rides_on_a_spring_sees_its_wheels_move_the_other_way(tmp_path):
    robot = Builder().corners()
    robot.joint("seat", "prismatic", "base_link", (0, 0, 0.5), Z, (-0.1, 0.1, 1))
    (spring,) = configure(robot.text(), tmp_path, base_link="seat_link").suspensions
    assert (spring.axis, len(spring.modules)) == ((0, 0, -1), 4)


def test_a_hinge_that_turns_with_the_steering_is_taken_at_zero(tmp_path):
    robot = Builder().corners()
    link = robot.joint("e_steer", "continuous", "base_link", (0.6, 0, 0.3), Z)
    link = robot.joint("swing", "revolute", link, (0.6, 0, 0.2), X, (-0.1, 0.1, 1))
    robot.joint("e_wheel", "continuous", link, (0.6, 0, 0.1), Y, shape=tyre("cylinder", 0.1, (0.6, 0, 0.1), Y))
    assert configure(robot.text(), tmp_path).suspensions == ()
    assert "stays near position 0: swing." in parameter_file(parse_urdf(robot.text()))
