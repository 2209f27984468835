"""The parameter file: radii, limits, names and comments."""

import math

import pytest
import yaml
from support.urdf import Builder, X, Y, Z, configure, tyre

from swerve_executive.files.urdf import parameter_file, parse_urdf
from swerve_executive.model.errors import InputError


def written(robot, **options):
    return parameter_file(parse_urdf(robot.text(), "robot.urdf"), **options)


def line_of(text, key):
    (line,) = (line for line in text.splitlines() if line.strip().startswith(f"{key}:"))
    return line.strip()


def shod(*shapes):
    """A differential drive whose wheels have these shapes: (role, kind, radius, shift from the hub, direction)."""
    robot = Builder()
    for name, hub in (("l", 0.2 * Y), ("r", -0.2 * Y)):
        looks = [tyre(kind, radius, hub + shift, along, role) for role, kind, radius, shift, along in shapes]
        robot.joint(
            name,
            "continuous",
            "base_link",
            hub,
            Y,
            shape=lambda frame, looks=looks: "".join(look(frame) for look in looks),
        )
    return robot


@pytest.mark.parametrize(
    ("shapes", "radius"),
    [
        (
            [("collision", "cylinder", 0.1, 0, Y), ("visual", "cylinder", 0.11, 0, Y)],
            "0.1  # m; the collision cylinder",
        ),
        ([("collision", "mesh", 0, 0, Y), ("visual", "sphere", 0.11, 0, Y)], "0.11  # m; the visual sphere"),
        (
            [("collision", "cylinder", 0.02, 0, Y), ("collision", "cylinder", 0.1, 0, Y)],
            "0.1  # m; the collision cylinder",
        ),
        ([("collision", "cylinder", 0.1, 0, Z), ("visual", "cylinder", 0.1, 0, Y)], "0.1  # m; the visual cylinder"),
    ],
)
def test_the_radius_is_the_tyres(shapes, radius):
    assert line_of(written(shod(*shapes)), "radius") == f"radius: {radius}"


@pytest.mark.parametrize(
    "shapes",
    [
        pytest.param([], id="none"),
        pytest.param([("collision", "mesh", 0, 0, Y)], id="mesh"),
        pytest.param([("visual", "mesh", 0, 0, Y), ("visual", "cylinder", 0.02, 0, Y)], id="hub beside a mesh"),
        pytest.param([("collision", "cylinder", 0.1, 0, Z)], id="cylinder across the axle"),
        pytest.param([("collision", "sphere", 0.01, 0.08 * X, Y)], id="marker on the rim"),
        pytest.param([("collision", "cylinder", 0.1, 0.02 * Z, Y), ("visual", "cylinder", 0.01, 0, Y)], id="dummy"),
    ],
)
def test_a_radius_is_never_guessed(shapes):
    with pytest.raises(InputError, match="radius is not known: .* of l, r; .*--wheel-radius"):
        written(shod(*shapes))
    assert line_of(written(shod(*shapes), wheel_radius=0.07), "radius") == "radius: 0.07  # m; from --wheel-radius"


def test_a_given_radius_replaces_the_drawn_one_and_scales_the_speed(tmp_path):
    wheel = configure(Builder().corners(velocity=10).text(), tmp_path, wheel_radius=0.097).modules[0].wheel
    assert (wheel.radius, wheel.max_speed) == (0.097, 0.97)


def test_with_two_sizes_a_given_radius_only_fills_in(tmp_path):
    robot = Builder().module("a", 0.3, 0.2).module("b", 0.3, -0.2).module("c", -0.3, 0, radius=0.15, shape="mesh")
    assert [m.wheel.radius for m in configure(robot.text(), tmp_path, wheel_radius=0.15).modules] == [0.1, 0.1, 0.15]


@pytest.mark.parametrize("shape", ["mesh", "cylinder"])
def test_one_given_radius_cannot_serve_two_sizes(shape):
    robot = Builder().corners(shape=shape).module("big", 0.6, 0, radius=0.15, shape=shape)
    with pytest.raises(InputError, match="fl_wheel and big_wheel have their axles at different heights"):
        written(robot, wheel_radius=0.1)


def test_a_radius_that_leaves_its_wheel_in_the_air_is_not_believed():
    robot = Builder().corners().module("odd", 0.6, 0, radius=0.01, lift=0.09)
    with pytest.raises(InputError, match="odd_wheel ends 90 mm above"):
        written(robot)
    assert "odd_wheel" in written(robot, wheel_radius=0.1)


@pytest.mark.parametrize("radius", [0.0, -0.1, 82.5, math.nan, math.inf])
def test_a_bad_given_radius(radius):
    with pytest.raises(InputError, match="^--wheel-radius is"):
        written(Builder().corners(), wheel_radius=radius)


def test_what_the_urdf_does_not_hold_is_marked():
    text = written(Builder().corners(velocity=20, stops=(-2, 2)))
    marked = [line.split()[0] for line in text.splitlines() if "CAUTIOUS:" in line]
    assert marked == ["max_acceleration:"] * 2 + ["max_linear_speed:", "max_linear_acceleration:", "max_angular_speed:"]
    assert line_of(text, "max_speed") == "max_speed: 2.0  # m/s; the joint's <limit> of 20 rad/s"


@pytest.mark.parametrize(("velocity", "why"), [(None, "has no velocity limit"), (9999, "looks like a placeholder")])
def test_a_missing_or_absurd_speed_limit_is_cautious(velocity, why):
    line = line_of(written(Builder().corners(velocity=velocity)), "max_speed")
    assert line.startswith("max_speed: 0.5  # m/s; CAUTIOUS") and line.endswith(why)


def test_a_limit_of_1e16_is_no_end_stop():
    assert "_angle" not in written(Builder().corners(stops=(-1e16, 1e16)))


def test_a_base_off_the_axle_is_pointed_out():
    assert "The axle is at x = 0.2, so base_link swings sideways" in written(Builder().axle(x=0.2))
    assert "The axle" not in written(Builder().axle())


def test_a_module_with_no_motor_is_pointed_out():
    assert "drives e_steer; each needs a motor" in written(Builder().corners().control().module("e", 0.6, 0))


def test_modules_are_named_by_place(tmp_path):
    robot = Builder().corners().module("a", 0, 0.2).module("b", 0, 0, offsets=(0.05, -0.05))
    names = [module.name for module in configure(robot.text(), tmp_path).modules]
    assert names == ["front_left", "front_right", "rear_left", "rear_right", "left", "centre_1", "centre_2"]


@pytest.mark.parametrize("name", ["1", "1e3", "No", "null", "a: b #c", "ns/a.b", "[x]", "轮", "*a"])
def test_any_joint_name_survives_yaml(name, tmp_path):
    text = Builder().corners().text().replace('"fl_wheel"', f'"{name}"')
    assert configure(text, tmp_path).modules[0].wheel_joint == name
    module = yaml.safe_load((tmp_path / "robot.yaml").read_bytes())["/**"]["ros__parameters"]["module"]["front_left"]
    assert module["wheel_joint"] == name


def test_every_number_is_a_float_to_any_yaml_reader():
    data = yaml.safe_load(written(Builder().corners(zero=1e-6, offsets=[2e-5])))["/**"]["ros__parameters"]
    numbers = [value for key, value in data["module"]["rear_left"].items() if not key.endswith("joint")]
    assert numbers == [-0.3, 0.2, 1e-6, 1, 1, 2e-5] and all(type(number) is float for number in numbers)
