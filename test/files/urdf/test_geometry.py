"""The modules that are found in a URDF are the ones that were built into it."""

import math

import pytest
import yaml
from support.urdf import PUBLIC_ROBOTS, Builder, X, Y, Z, configure, public_robot, random_robot, tyre

from swerve_executive.files.urdf import compare, find_drive, parse_urdf

KEYS = ("x", "y", "steering_zero", "steering_sign", "wheel_sign", "wheel_offset")


def drive_of(robot, **options):
    return find_drive(parse_urdf(robot.text()), **options)


def inside(lower, upper):
    return lower + 0.02, upper - 0.02


def assert_as_built(config, robot):
    modules = {module.wheel_joint: module for module in config.modules}
    assert modules.keys() == {wheel.wheel_joint for wheel in robot.wheels}
    for truth in robot.wheels:
        module = modules[truth.wheel_joint]
        assert module.steering_joint == truth.steering_joint
        assert [getattr(module, key) for key in KEYS] == pytest.approx([getattr(truth, key) for key in KEYS], abs=1e-8)
        assert module.wheel.radius == pytest.approx(truth.radius, abs=1e-8)
        assert (module.steering.min_angle, module.steering.max_angle) == pytest.approx(inside(*truth.stops))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100))
def test_a_random_robot(seed, tmp_path):
    robot = random_robot(seed)
    text = robot.text()
    urdf = parse_urdf(text)
    meshes = find_drive(urdf).wheels[0].radius is None
    config = configure(text, tmp_path, wheel_radius=robot.wheels[0].radius if meshes else None)
    assert_as_built(config, robot)
    assert compare(config, urdf) == []


@pytest.mark.parametrize("name", PUBLIC_ROBOTS)
def test_a_public_robot(name, field, tmp_path):
    text, options = public_robot(field, name)
    config = configure(text, tmp_path, **options)
    expected = yaml.safe_load((field / "urdf" / "expected.yaml").read_text())[name]["modules"]
    wheels = [(row, *wheel) for row in expected for wheel in zip(row["wheel_joints"], row["lateral_offsets"])]
    assert [module.wheel_joint for module in config.modules] == [joint for _, joint, _ in wheels]
    for module, (row, _, offset) in zip(config.modules, wheels):
        row = {**row, "wheel_offset": offset, "steering_sign": row["steering_sign"] or 1}
        assert module.steering_joint == (row["steering_joint"] or "")
        assert [getattr(module, key) for key in KEYS] == pytest.approx([row[key] for key in KEYS], abs=1e-6)
        assert module.wheel.radius == (row["radius"] or options["wheel_radius"])
        stop = {"ffw_sg2": row["max_angle"], "zinger": math.tau, "testamr7": 10.0}.get(name, math.inf)
        assert (module.steering.min_angle, module.steering.max_angle) == pytest.approx(inside(-stop, stop))
        if name in ("mpo_700", "pr2"):
            assert module.steering.max_rate == row["steering_velocity_limit"]
            assert module.wheel.max_speed == pytest.approx(row["wheel_velocity_limit"] * row["radius"])
    assert compare(config, parse_urdf(text)) == []


def test_a_module_that_can_be_checked_on_paper(tmp_path):
    # Rolled over, so local z is down and local y is to the right; the wheel is 0.04 along local y, and turns about it.
    modules = "".join(
        f"""<link name="fork{i}"/>
        <link name="tyre{i}"><collision><geometry><sphere radius="0.05"/></geometry></collision></link>
        <joint name="a{i}" type="revolute"><parent link="base_link"/><child link="fork{i}"/><axis xyz="0 0 2"/>
          <origin xyz="{x} 0.1 0" rpy="{math.pi} 0 0.5"/><limit lower="-2" upper="3" velocity="4" effort="1"/></joint>
        <joint name="b{i}" type="continuous"><parent link="fork{i}"/><child link="tyre{i}"/><axis xyz="0 1 0"/>
          <origin xyz="0 0.04 0.1"/><limit velocity="16" effort="1"/></joint>"""
        for i, x in enumerate((0.3, -0.3))
    )
    front, rear = configure(f'<robot name="r"><link name="base_link"/>{modules}</robot>', tmp_path).modules
    assert (front.name, rear.name) == ("front", "rear")
    assert [getattr(front, key) for key in KEYS] == [0.3, 0.1, 0.5, -1, -1, -0.04]
    assert (front.steering.min_angle, front.steering.max_angle, front.steering.max_rate) == (-1.98, 2.98, 4)
    assert (front.wheel.radius, front.wheel.max_speed) == (0.05, 0.8)


@pytest.mark.parametrize(
    ("built", "zero", "sign"), [(math.pi, 0, -1), (-math.pi / 2, math.pi / 2, -1), (2.0, 2.0 - math.pi, -1)]
)
def test_a_module_that_faces_back_is_described_facing_forward(built, zero, sign):
    wheel = drive_of(Builder().corners(zero=built, offsets=[0.03])).wheels[0]
    assert (wheel.steering_zero, wheel.wheel_sign, wheel.offset) == pytest.approx((zero, sign, -0.03))


def gimbal(robot):
    link = "base_link"
    for name, axis in (("yaw", Z), ("roll", X), ("pitch", Y)):
        link = robot.joint(name, "continuous", link, (0.5, 0, 0.1), axis, shape=tyre("sphere", 0.1, (0.5, 0, 0.1), Y))
    return robot


def caster(robot, **options):
    return robot.module("caster", 0.5, 0.0, driven=False, **options)


@pytest.mark.parametrize(
    "robot",
    [
        pytest.param(caster(Builder().corners(), radius=0.04, trail=-0.02), id="small caster"),
        pytest.param(caster(Builder().corners().control(), trail=-0.02), id="large caster with no motor"),
        pytest.param(caster(Builder().corners(velocity=9), trail=-0.02), id="large caster with no limit"),
        pytest.param(caster(Builder().axle(), trail=-0.02), id="large caster beside an axle"),
        pytest.param(caster(Builder().axle().control()), id="swivel with no motor"),
        pytest.param(caster(Builder().axle(), radius=0.03, shape="sphere", steers=False), id="ball"),
        pytest.param(gimbal(Builder().axle()), id="gimballed ball"),
        pytest.param(Builder().axle().control().axle(0.1, name="odo", driven=False), id="measuring wheels"),
        pytest.param(Builder().axle().axle(0.25, name="outer"), id="twin tyres on an axle"),
        pytest.param(Builder().corners().axle(name="conveyor", lift=0.3, driven=False), id="conveyor"),
        pytest.param(Builder().corners().module("high", 0.5, 0.0, lift=0.01), id="module drawn too high"),
    ],
)
def test_only_the_driven_wheels_are_modules(robot, tmp_path):
    assert_as_built(configure(robot.text(), tmp_path), robot)


def test_what_is_left_out_or_assumed_is_said():
    robot = caster(Builder().corners(sprung=True), radius=0.04, trail=-0.02).module("head", 0, 0, lift=1.0)
    assert drive_of(robot).notes == (
        "head_wheel is left out: it does not stand on the floor.",
        "caster_wheel is left out as a passive wheel: it trails its swivel and is smaller than the drive wheels.",
    )


def hung_from(root, origin, kind="fixed"):
    joint = (
        f'<joint name="top" type="{kind}"><parent link="{root}"/><child link="base_link"/><origin {origin}/></joint>'
    )
    return parse_urdf(Builder().corners().text().replace("</robot>", f'<link name="{root}"/>{joint}</robot>'))


@pytest.mark.parametrize(
    ("urdf", "frame"),
    [
        (hung_from("base_footprint", 'xyz="0 0 0.1"'), "base_footprint"),
        (hung_from("base_footprint", 'xyz="0.1 0 0.1" rpy="0 0 1"'), "base_link"),
        (hung_from("world", 'xyz="0 0 0"'), "base_link"),
        (hung_from("stand", 'xyz="1 2 3" rpy="0.3 0.2 0.1"', "floating"), "base_link"),
    ],
)
def test_positions_are_in_base_link_and_odometry_places_the_root_where_it_can(urdf, frame):
    drive = find_drive(urdf)
    assert (drive.skeleton.base, drive.odometry_frame) == ("base_link", frame)
    assert (drive.wheels[0].x, drive.wheels[0].y) == pytest.approx((0.3, 0.2))


def test_another_base_link_is_named():
    wheel = find_drive(hung_from("deck", f'xyz="1 0 0" rpy="0 0 {math.pi / 2}"'), "deck").wheels[0]
    assert (wheel.x, wheel.y, wheel.steering_zero) == pytest.approx((0.8, 0.3, math.pi / 2))


def test_a_base_link_on_its_side_gives_way_to_the_footprint():
    text = Builder().corners().text().replace("base_link", "base_footprint")
    cad = '<link name="base_link"/><joint name="cad" type="fixed"><parent link="base_footprint"/>'
    cad += '<child link="base_link"/><origin rpy="1.5708 0 0"/></joint></robot>'
    assert find_drive(parse_urdf(text.replace("</robot>", cad))).skeleton.base == "base_footprint"


def test_the_base_link_of_an_arm_is_not_the_base():
    robot = Builder().corners()
    robot.joint("arm_base", "fixed", "base_link", (0.2, 0, 0.5))
    assert find_drive(parse_urdf(robot.text().replace('"base_link"', '"chassis"'))).skeleton.base == "chassis"
