"""Bases with fixed, free and linked wheels."""

import random

import pytest
from support.urdf import Builder, Y, Z, configure, tyre

from swerve_executive.files.bundled import bundled
from swerve_executive.files.config import find_config, load_config
from swerve_executive.files.urdf import compare, parameter_file, parse_urdf, read_urdf, remarks
from swerve_executive.model.errors import InputError


def layout(robot, folder, **options):
    """Each module's place and joints, once the file has been seen to agree with its URDF."""
    text = robot if isinstance(robot, str) else robot.text()
    config = configure(text, folder, **options)
    assert compare(config, parse_urdf(text)) == []
    return sorted((round(m.x, 4), round(m.y, 4), m.steering_joint, m.wheel_joint) for m in config.modules)


def mimic(joint, multiplier=1, offset=0):
    return f'<mimic joint="{joint}" multiplier="{multiplier}" offset="{offset}"/>'


def tricycle(chance=None, **rear):
    return Builder(chance).module("f", 1, 0).axle(**rear)


def car(chance=None, left=None, right=None, **front):
    front = {"stops": (-0.6, 0.6), **front}
    return (
        Builder(chance).axle().module("a", 1, 0.2, **front, **left or {}).module("b", 1, -0.2, **front, **right or {})
    )


REAR = [(0, -0.2, "", "r_wheel"), (0, 0.2, "", "l_wheel")]
FREE_REAR = [(0, -0.2, "", ""), (0, 0.2, "", "")]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rear", [{}, {"radius": 0.04}, {"radius": 0.04, "shape": "sphere"}], ids=str)
def test_a_tricycle_whose_rear_wheels_have_no_motor(rear, seed, tmp_path):
    robot = tricycle(random.Random(seed), **rear).control("f_steer", "f_wheel")
    assert layout(robot, tmp_path) == [*FREE_REAR, (1, 0, "f_steer", "f_wheel")]


def test_a_forklifts_casters_are_left_out(tmp_path):
    robot = tricycle().module("c", 1, 0.3, radius=0.05, trail=-0.03).control("f_steer", "f_wheel")
    assert layout(robot, tmp_path) == [*FREE_REAR, (1, 0, "f_steer", "f_wheel")]


def test_without_a_list_of_motors_every_wheel_is_driven_and_the_file_says_so(tmp_path):
    assert layout(tricycle(), tmp_path) == [*REAR, (1, 0, "f_steer", "f_wheel")]
    assert "remove the wheel_joint of each that rolls freely" in parameter_file(parse_urdf(tricycle().text()))


@pytest.mark.parametrize("trail", [0.0, -0.006])
def test_a_car(trail, tmp_path):
    robot = car(trail=trail).control("a_steer", "b_steer", "l_wheel", "r_wheel")
    assert layout(robot, tmp_path) == [*REAR, (1, -0.2, "b_steer", ""), (1, 0.2, "a_steer", "")]
    assert [row[2] for row in layout(car(trail=trail), tmp_path)] == ["", "", "b_steer", "a_steer"]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("motors", [(), ("a_steer", "l_wheel", "r_wheel")])
def test_linked_steering_is_one_module_at_the_axles_middle(motors, seed, tmp_path):
    robot = car(random.Random(seed), right={"steering_sign": -1, "steering_more": mimic("a_steer", -1)})
    assert layout(robot.control(*motors) if motors else robot, tmp_path) == [*REAR, (1, 0, "a_steer", "")]


def test_a_rack_gives_its_name_range_sign_and_offset_to_the_module(tmp_path):
    robot = car(steering_more=mimic("rack", -1, 0.1))
    robot.joint("rack", "revolute", "base_link", (0.7, 0, 0.5), Y, (-0.4, 0.4, 3))
    module = configure(robot.control("rack", "l_wheel", "r_wheel").text(), tmp_path).modules[-1]
    assert (module.steering_joint, module.steering_sign, module.steering_zero) == ("rack", -1, 0.1)
    assert (module.steering.max_angle, module.steering.max_rate) == (0.38, 3)


def test_linked_wheels_that_steer_and_drive(tmp_path):
    robot = car(right={"steering_more": mimic("a_steer"), "wheel_more": mimic("a_wheel", -1), "wheel_signs": [-1]})
    assert layout(robot.control("a_steer", "a_wheel"), tmp_path) == [*FREE_REAR, (1, 0, "a_steer", "a_wheel")]


def test_a_steered_wheel_that_is_drawn_without_a_joint_to_roll_on(tmp_path):
    robot = Builder(random.Random(1)).axle()
    for name, height in (("front", 0.1), ("camera", 0.5)):
        robot.joint(
            name, "revolute", "base_link", (1, 0, 0.2), -Z, (-1, 1, 1), tyre("cylinder", 0.1, (1, 0, height), Y)
        )
    assert layout(robot.control("front", "camera", "l_wheel", "r_wheel"), tmp_path) == [*REAR, (1, 0, "front", "")]


@pytest.mark.parametrize(
    ("robot", "message"),
    [
        (car(right={"steering_more": mimic("a_steer", -1)}), "b_steer mimics a_steer, but only wheels .* steer alike"),
        (car(right={"steering_more": mimic("a_steer", 0.8)}), "the multiplier 0.8"),
        (car(right={"steering_more": mimic("nothing")}), "b_steer mimics nothing, which leads to no joint"),
        (car(left={"steering_more": mimic("b_steer")}, right={"steering_more": mimic("a_steer")}), "leads to no joint"),
        (car(right={"steering_more": mimic("a_steer")}).control(), "one module of a_wheel, b_wheel.* one wheel motor"),
        (car(right={"steering_more": mimic("a_steer")}).control("a_steer", "a_wheel"), "one wheel motor at most"),
        (Builder().axle().control("l_wheel"), "only one module|too few wheels have motors"),
    ],
    ids=range(7),
)
def test_what_one_module_cannot_stand_for(robot, message):
    with pytest.raises(InputError, match=message):
        parameter_file(parse_urdf(robot.text()))


@pytest.mark.parametrize(("trail", "radius", "drag"), [(0.0062, 0.075, "0.031"), (0.03, 0.08, "0.15")])
def test_a_small_trail_is_read_with_its_drag(trail, radius, drag, tmp_path):
    options = {"radius": radius, "stops": (-2.1, 2.1)}
    text = Builder().module("a", 0.3, 0, trail=trail, **options).module("b", -0.3, 0, **options).text()
    parameter_file(parse_urdf(text), warn=(heard := []).append)
    assert heard == remarks(configure(text, tmp_path), parse_urdf(text))
    assert heard == [
        f"a_wheel trails the axis of a_steer by {trail * 1e3:g} mm, so its tyre is dragged sideways at {trail:g} m/s "
        f"while the robot turns at 1 rad/s, and at {drag} m/s while it steers at 5 rad/s"
    ]


@pytest.mark.parametrize(
    ("changes", "message", "forbids"),
    [
        ({"front_left.steering_sign": -1}, "front_left.steering_sign is -1, but the URDF's a_steer gives 1", True),
        ({"front_left.x": 1.3}, "front_left.x is 1.3", True),
        ({"front_left.steering_joint": "a_wheel"}, "is a_wheel, which does not turn about the z", True),
        ({"rear_left.wheel_joint": ""}, "no module has the wheel_joint l_wheel, which has a motor", False),
    ],
)
def test_a_car_against_its_urdf(changes, message, forbids, tmp_path):
    text = car().control("a_steer", "b_steer", "l_wheel", "r_wheel").text()
    config = configure(text, tmp_path).with_parameters({f"module.{key}": value for key, value in changes.items()})
    first = compare(config, parse_urdf(text))[0]
    assert message in str(first) and first.forbids_motion == forbids


def test_a_free_axle_is_compared_by_its_x_alone(tmp_path):
    text = tricycle().control("f_steer", "f_wheel").text()
    config, urdf = configure(text, tmp_path), parse_urdf(text)
    assert compare(config.with_parameters({"module.rear_left.y": 0.0}), urdf) == []
    moved = config.with_parameters({"module.rear_left.x": -0.3, "module.rear_right.x": -0.3})
    assert [each.forbids_motion for each in compare(moved, urdf)] == [True, True]


def test_a_file_that_commands_a_mimic_is_told_so(tmp_path):
    config = configure(car().text(), tmp_path)
    (listed,) = compare(config, parse_urdf(car(right={"steering_more": mimic("a_steer")}).text()))
    assert "b_steer mimics a_steer" in str(listed)


PUBLIC = {
    "carlikebot": [(-0.1625, 0, "", "virtual_rear_wheel_joint"), (0.1625, 0, "virtual_front_wheel_joint", "")],
    "gz_tricycle": [(0, -0.5, "", ""), (0, 0.5, "", ""), (1.7, 0, "steering_joint", "traction_joint")],
    "gz_ackermann": [
        (0, -0.5, "", "rear_right_wheel_joint"),
        (0, 0.5, "", "rear_left_wheel_joint"),
        (1.7, -0.5, "right_wheel_steering_joint", ""),
        (1.7, 0.5, "left_wheel_steering_joint", ""),
    ],
    "osr": [
        (-0.2955, -0.1811, "rear_wheel_joint_R", "rear_wheel_joint_right"),
        (-0.2955, 0.1811, "rear_wheel_joint_L", "rear_wheel_joint_left"),
        (0.0211, -0.2815, "", "middle_wheel_joint_right"),
        (0.0211, 0.2815, "", "middle_wheel_joint_left"),
        (0.286, -0.1814, "front_wheel_joint_R", "front_wheel_joint_right"),
        (0.286, 0.1808, "front_wheel_joint_L", "front_wheel_joint_left"),
    ],
}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_robot(name, field, tmp_path):
    if not (path := field / "urdf" / f"{name}.urdf").exists():
        pytest.skip(f"the third-party {path.name} is absent")
    text = path.read_text(encoding="utf-8")
    assert layout(text, tmp_path, wheel_radius=0.075 if name == "osr" else None) == PUBLIC[name]


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(bundled("urdf").glob("*.urdf.xacro")), ids=lambda path: path.name)
def test_a_bundled_urdf_gives_its_robots_modules(path, tmp_path):
    urdf, shipped = read_urdf(path), load_config(find_config(path.name.split(".")[0]))
    assert compare(shipped, urdf) == []
    assert layout(urdf.text, tmp_path) == sorted((m.x, m.y, m.steering_joint, m.wheel_joint) for m in shipped.modules)
