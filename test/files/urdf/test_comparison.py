"""A configuration against a URDF: every disagreement, and whether it forbids motion."""

import math
import re

import pytest
from support.urdf import Builder, configure

from swerve_executive.files.config import find_config, load_config
from swerve_executive.files.urdf import compare, parse_urdf, read_urdf, remarks

TEXT = Builder().corners(offsets=[0.04], stops=(-2, 2), velocity=10).text()


def found(folder, changes, text=TEXT, against=None, **options):
    """Each disagreement, after changing the first module's parameters in the configuration made of `text`."""
    config = configure(text, folder, **options)
    config = config.with_parameters({f"module.{config.modules[0].name}.{key}": value for key, value in changes.items()})
    return [(str(each), each.forbids_motion) for each in compare(config, parse_urdf(against or text))]


@pytest.mark.parametrize(
    ("key", "value", "drawn", "forbids"),
    [
        ("x", 0.4, "fl_steer gives 0.3", True),
        ("x", 0.35, "fl_steer gives 0.3", False),
        ("y", 0.1, "fl_steer gives 0.2", True),
        ("steering_sign", -1, "fl_steer gives 1", True),
        ("wheel_sign", -1, "fl_wheel gives 1", True),
        ("steering_zero", 0.785, "fl_wheel gives 0", True),
        ("steering_zero", 0.35, "fl_wheel gives 0", False),
        ("wheel_offset", -0.04, "fl_wheel gives 0.04", True),
        ("wheel.radius", 0.2, "fl_wheel gives 0.1", False),
        ("wheel.max_speed", 1.2, "fl_wheel gives 1", False),
        ("steering.max_rate", 6, "fl_steer gives 5", False),
        ("steering.min_angle", -2.5, "fl_steer gives -2", False),
        ("steering.max_angle", 2.5, "fl_steer gives 2", False),
    ],
)
def test_one_wrong_value(key, value, drawn, forbids, tmp_path):
    assert found(tmp_path, {key: value}) == [(f"module.front_left.{key} is {value}, but the URDF's {drawn}", forbids)]


@pytest.mark.parametrize(
    "changes",
    [
        {"x": 0.3005, "steering_zero": 0.002, "wheel.radius": 0.101},
        {"steering.max_rate": 1, "steering.min_angle": -1.6, "steering.max_angle": 1.6, "wheel.max_speed": 0.2},
        {"steering_zero": 3.14, "wheel_sign": -1, "wheel_offset": -0.04},
        {"steering_zero": -2 * math.pi},
    ],
    ids=["rounded", "tighter limits", "described from behind", "a whole turn"],
)
def test_these_agree(changes, tmp_path):
    assert found(tmp_path, changes) == []


@pytest.mark.parametrize(
    "changes",
    [
        {"steering_zero": math.radians(2.1)},
        {"steering_zero": -0.17},
        {"x": 0.33},
        {"y": 0.198},
        {"wheel.radius": 0.104},
    ],
    ids=str,
)
def test_a_calibrated_value_agrees_with_a_remark(changes, tmp_path):
    config = configure(TEXT, tmp_path).with_parameters({f"module.front_left.{k}": v for k, v in changes.items()})
    assert compare(config, parse_urdf(TEXT)) == []
    (remark,) = remarks(config, parse_urdf(TEXT))
    assert remark.startswith(f"module.front_left.{min(changes)} is") and "calibration explains" in remark


def test_a_smaller_radius_makes_no_disagreement_of_the_top_speed(tmp_path):
    assert found(tmp_path, {"wheel.radius": 0.097}) == []


def test_the_calibration_of_a_real_tricycle_agrees(tmp_path):
    text = Builder().module("front", 0.15, 0, radius=0.0325).axle(0.05, radius=0.0325).text()
    assert found(tmp_path, {"x": 0.1564, "wheel.radius": 0.032, "steering_zero": -0.021}, text) == []


def test_every_disagreement_is_listed(tmp_path):
    against = Builder().corners(0.45, 0.35, offsets=[0.04], steering_sign=-1, stops=(-2, 2), velocity=10).text()
    assert [forbids for _, forbids in found(tmp_path, {}, against=against)] == [True] * 12


def test_a_half_turn_alone_is_a_wrong_sign(tmp_path):
    ((message, forbids),) = found(tmp_path, {"steering_zero": math.pi}, Builder().corners().text())
    assert "wheel_sign" in message and forbids


def test_a_misspelt_joint(tmp_path):
    assert found(tmp_path, {"wheel_joint": "fl_weel"}) == [
        ("module.front_left.wheel_joint is fl_weel, which the URDF lacks; did you mean fl_wheel?", True),
        ("modules leaves out the URDF's wheel fl_wheel; add it, or it may be dragged", False),
    ]


def test_joints_in_each_others_place(tmp_path):
    message, forbids = found(tmp_path, {"wheel_joint": "fl_steer", "steering_joint": "fl_wheel"})[0]
    assert "wheel_joint is fl_steer, which turns about the z of base_link" in message and forbids


def test_the_steering_joint_of_another_module(tmp_path):
    against = TEXT.replace('"fl_steer"', '"swap"').replace('"rr_steer"', '"fl_steer"').replace('"swap"', '"rr_steer"')
    assert found(tmp_path, {}, against=against) == [
        ("module.front_left.steering_joint is fl_steer, but in the URDF rr_steer steers fl_wheel", True),
        ("module.rear_right.steering_joint is rr_steer, but in the URDF fl_steer steers rr_wheel", True),
    ]


def test_end_stops_that_the_configuration_lacks(tmp_path):
    against = Builder().corners(stops=(-2, 2)).text()
    first = found(tmp_path, {}, Builder().corners().text(), against)[0]
    assert first == ("module.front_left.steering.min_angle is not set, but the URDF's fl_steer gives -2", False)


@pytest.mark.parametrize(("trail", "caster"), [(0.006, False), (0.03, True)])
def test_a_trail(trail, caster, tmp_path):
    config, urdf = configure(Builder().corners().text(), tmp_path), parse_urdf(Builder().corners(trail=trail).text())
    assert [("as a caster does" in str(each), each.forbids_motion) for each in compare(config, urdf)] == [
        (True, True)
    ] * 4 * caster
    assert ["dragged sideways" in remark for remark in remarks(config, urdf)] == [True] * 4 * (not caster)


@pytest.mark.parametrize(("offset", "forbids"), [(0.06, False), (0.0, True), (-0.04, True)])
def test_a_mesh_tyre_may_lie_further_out_than_its_joint(offset, forbids, tmp_path):
    text = Builder().corners(offsets=[0.04], shape="mesh").text()
    assert [stops for _, stops in found(tmp_path, {"wheel_offset": offset}, text, wheel_radius=0.1)] == [forbids]


def test_a_fixed_wheel_is_where_its_centre_is(tmp_path):
    text = Builder().axle().text()
    assert found(tmp_path, {"y": 0.15, "wheel_offset": 0.05}, text) == []
    assert found(tmp_path, {"y": 0.15}, text) == [("module.left.y is 0.15, but the URDF's l_wheel gives 0.2", True)]


@pytest.mark.parametrize(
    "against", [Builder().text(), TEXT.replace("continuous", "fixed").replace("revolute", "fixed")]
)
def test_a_urdf_that_does_not_model_the_drive_forbids_nothing(against, tmp_path):
    message = "the URDF has no wheel that turns, not even fl_wheel, so nothing is compared"
    assert found(tmp_path, {}, against=against) == [(message, False)]


def test_the_urdf_of_another_robot_forbids_motion(tmp_path):
    assert sum(forbids for _, forbids in found(tmp_path, {}, against=Builder().axle().text())) == 8


def test_a_base_frame_that_the_urdf_lacks(tmp_path):
    message = "base_frame_id is base_link, which is no link of the URDF; positions are compared in chassis"
    assert found(tmp_path, {}, against=TEXT.replace("base_link", "chassis")) == [(message, False)]


def test_zingers_config_has_its_urdfs_geometry(field):
    listed = compare(load_config(find_config("zinger")), read_urdf(field / "urdf" / "zinger.urdf"))
    assert not any(each.forbids_motion for each in listed)
    assert all(re.search(r"\.(min_angle|max_angle|max_speed) is", str(each)) for each in listed)


@pytest.mark.parametrize(("given", "lacking"), [("velocity", "position"), ("position", "velocity")])
def test_a_state_that_the_trajectory_controller_needs_is_missed(given, lacking, tmp_path):
    text, warnings = Builder().axle().control(states=[given]).text(), []
    config, urdf = configure(text, tmp_path, warn=warnings.append), parse_urdf(text)
    (disagreement,) = compare(config, urdf)
    assert re.search(f"no {lacking} of l_wheel.*set wheel_output to forward", disagreement.message)
    assert disagreement.message in warnings and not disagreement.forbids_motion
    assert compare(config.with_parameters({"wheel_output": "forward"}), urdf) == []
