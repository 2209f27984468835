"""What cannot be driven is refused, by the joint's name."""

import math
import re

import pytest
from support.urdf import Builder, X, Y, Z, configure, public_robot, turn, tyre

from swerve_executive.files.urdf import compare, parameter_file, parse_urdf
from swerve_executive.model.errors import InputError


def three(**options):
    """Three good modules, which would make a robot without the fourth."""
    return (
        Builder().module("a", 0.3, 0.2, **options).module("b", 0.3, -0.2, **options).module("c", -0.3, 0.2, **options)
    )


def fourth(swivel="continuous", up=Z, rolling="continuous", axle=Y, limit=None, more="", under=None):
    robot = three()
    link = robot.joint("mount", *under) if under else "base_link"
    link = robot.joint("d_steer", swivel, link, (-0.3, -0.2, 0.25), up)
    centre = (-0.3, -0.2, 0.1)
    robot.joint("d_wheel", rolling, link, centre, axle, limit, tyre("cylinder", 0.1, centre, axle), more)
    return robot


def car_without_axes(kind, limit):
    """A joint without an <axis> turns about x."""
    robot = Builder().axle()
    for name, centre in (("fl", (1, 0.2, 0.1)), ("fr", (1, -0.2, 0.1))):
        link = robot.joint(f"{name}_steer", kind, "base_link", centre, X, limit)
        robot.joint(f"{name}_wheel", "continuous", link, centre, Y, shape=tyre("cylinder", 0.1, centre, Y))
    return robot


def with_a_pendulum(robot):
    robot.joint("pendulum", "revolute", "d_wheel_link", (-0.3, -0.2, 0.15), Y, (-1, 1, 1))
    return robot


def splayed_twins():
    robot, axle = three(), turn(Z, 0.3) @ Y
    centre = (0.3, 0.2, 0.1) + 0.05 * axle
    robot.joint("a_twin", "continuous", "a_steer_link", centre, axle, shape=tyre("cylinder", 0.1, centre, axle))
    return robot


def mecanum():
    robot = Builder().axle(x=0.3, name="f").axle(x=-0.3, name="r")
    for wheel in robot.wheels:
        for index in range(8):
            spin = turn(Y, index * 0.785398)
            centre, axle = (wheel.x, wheel.y, 0.1) - 0.09 * spin @ Z, spin @ (X + Y) / 2**0.5
            name, look = f"{wheel.wheel_joint}_roller{index}", tyre("sphere", 0.01, centre, axle)
            robot.joint(name, "continuous", f"{wheel.wheel_joint}_link", centre, axle, shape=look)
    return robot


def with_heads(robot):
    return robot.module("head1", 0.2, 0.0, lift=1.0).module("head2", -0.2, 0.0, lift=1.0)


CASES = {
    "every module trails": (Builder().corners(trail=0.02), "fl_wheel trails the axis of fl_steer by 20 mm.*rr_wheel"),
    "one trails": (three().module("d", -0.3, -0.2, trail=-0.03), "d_wheel trails the axis of d_steer by 30 mm"),
    "powered casters": (Builder().corners(radius=0.05, trail=-0.014).control(), "14 mm, as a caster does"),
    "a long trail between stops": (Builder().corners(trail=0.06, stops=(-2, 2)), "60 mm.* at most 50 mm"),
    "a small driven caster": (three().module("d", -0.3, -0.2, radius=0.05, trail=0.03).control(), "d_wheel trails"),
    "sensors are no stand-ins": (with_heads(Builder().corners(trail=0.02)), "fl_wheel trails"),
    "tilted steering": (fourth(up=turn(Y, 0.1) @ Z), "axis of d_steer is 5.7° from vertical"),
    "steering about x": (fourth(up=X), "d_steer stands where a steering joint would, .* 90.0° from vertical"),
    "steering about y": (fourth(up=Y), "d_steer stands where a steering joint would"),
    "a car's steering about x": (car_without_axes("revolute", (-0.6, 0.6, 1)), "fl_steer stands where a steering"),
    "steering about x, at the hub": (car_without_axes("continuous", None), "fl_steer stands where a steering"),
    "camber": (fourth(axle=turn(X, 0.1) @ Y), "axis of d_wheel is 5.7° from horizontal"),
    "steering with no range": (fourth(swivel="revolute"), "d_steer is revolute from 0 to 0"),
    "fixed wheel": (fourth(rolling="fixed"), "d_wheel is where a wheel of d_steer would be"),
    "upright wheel": (fourth(axle=Z), "d_wheel is where a wheel of d_steer would be"),
    "a joint below a wheel": (with_a_pendulum(fourth()), "d_wheel is where a wheel of d_steer would be"),
    "wheel with stops": (fourth(rolling="revolute", limit=(-3, 3, 1)), "d_wheel turns only from -3 to 3"),
    "mimic wheel": (fourth(more='<mimic joint="a_wheel"/>'), "d_wheel mimics a_wheel"),
    "mimic steering": (three().module("d", -0.3, -0.2, steering_more='<mimic joint="a_steer"/>'), "d_steer mimics"),
    "sliding track": (fourth(under=("prismatic", "base_link", (0, 0, 0), Y, (0, 1, 1))), r"mount \(prismatic\) moves"),
    "swinging leg": (fourth(under=("continuous", "base_link", (0, 0, 0), Z)), r"mount \(continuous\) moves d_wheel"),
    "hinge away from 0": (fourth(under=("revolute", "base_link", (0, 0, 0), Y, (0.2, 0.4, 1))), "mount .* moves"),
    "splayed twins": (splayed_twins(), "a_wheel and a_twin share a_steer"),
    "a car with two fixed axles": (Builder().axle().axle(x=0.3, name="m").module("a", 1, 0), "on axles 0.3 m apart"),
    "skid steering": (Builder().corners(steers=False), "fl_wheel and rl_wheel are fixed wheels on axles 0.6 m apart"),
    "mecanum": (mecanum(), "_wheel carries rollers"),
    "axle along x": (Builder().axle(zero=1.5707963), "l_wheel has no steering joint and rolls at 90.0°"),
    "one module": (Builder().module("a", 0, 0), r"only one module \(a_steer, a_wheel\)"),
    "one pair of twins": (Builder().module("a", 0, 0, offsets=(0.1, -0.1)), "only one module .a_steer"),
    "two in one place": (three().module("d", 0.3, 0.2), "a_wheel and d_wheel are in one place"),
    "no joints": (Builder(), "no joint rolls a wheel under base_link"),
    "millimetres": (Builder().corners(300, 200, radius=80), "is it in metres"),
}


@pytest.mark.parametrize("case", CASES)
def test_a_refusal_names_the_joint(case):
    robot, message = CASES[case]
    with pytest.raises(InputError, match=f"^robot.urdf: .*{message}"):
        parameter_file(parse_urdf(robot.text(), "robot.urdf"))


@pytest.mark.parametrize(("yaw", "exact"), [(1.57, math.pi / 2), (3.14, math.pi), (4.71, 1.5 * math.pi)])
def test_a_wide_axle_behind_a_rounded_angle_is_one_axle(yaw, exact, tmp_path):
    robot, frame = Builder(), turn(Z, yaw - exact)
    for name, y in (("left", 1.2), ("right", -1.2)):
        centre, axle = frame @ (0, y, 0.1), frame @ Y
        robot.joint(name, "continuous", "base_link", centre, axle, shape=tyre("cylinder", 0.1, centre, axle))
    config = configure(robot.text(), tmp_path)
    assert [(m.x, round(m.y, 4), m.steering_zero) for m in config.modules] == [(0, 1.2, 0), (0, -1.2, 0)]
    assert not compare(config, parse_urdf(robot.text()))


def test_the_fourth_module_of_these_cases_is_otherwise_good():
    assert "wheel_joint: d_wheel" in parameter_file(parse_urdf(fourth().text()))


def test_a_public_robot_whose_joints_are_all_fixed(field):
    with pytest.raises(InputError, match="fixed: mpo_700_caster_front_left_joint.*mpo_700_wheel_front_left_joint"):
        parameter_file(parse_urdf(public_robot(field, "mpo_700_fixed")[0]))


def test_an_unknown_base_link():
    with pytest.raises(InputError, match=re.escape("no link base_lnk to be the base; did you mean base_link?")):
        parameter_file(parse_urdf(three().text()), "base_lnk")


def test_a_base_link_that_is_upside_down_is_not_taken_unasked():
    top = '<link name="top"/><joint name="j" type="fixed"><parent link="top"/><child link="base_link"/>'
    urdf = parse_urdf(three().text().replace("</robot>", top + '<origin rpy="3.1416 0 0"/></joint></robot>'))
    with pytest.raises(InputError, match="base_link is upside down in top.*--base-link"):
        parameter_file(urdf)
    assert "steering_sign: -1.0" in parameter_file(urdf, "top")
