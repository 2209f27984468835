"""Parameter files as people save them."""

import textwrap

import pytest
from support.cli import written

from swerve_executive.files.bundled import bundled
from swerve_executive.files.config import load_config
from swerve_executive.model.errors import InputError

ROBOT = """\
rate: 100.0
modules: [left, right]
module:
  left: {x: 0.0, y: 0.2, wheel_joint: left_wheel}
  right: {x: 0.0, y: -0.2, wheel_joint: right_wheel}
wheel:
  radius: 0.1
  max_speed: 1.0
  max_acceleration: 2.0
"""


def under(*keys, text=ROBOT):
    for key in reversed((*keys, "ros__parameters")):
        text = f"{key}:\n{textwrap.indent(text, '  ')}"
    return text


@pytest.fixture
def load(tmp_path):
    return lambda text: load_config(written(tmp_path / "robot.yaml", text))


SAME = {
    "bare": ROBOT,
    "no node": under(),
    "node": under("swerve_executive"),
    "renamed node": under("base"),
    "namespace": under("/fleet/one/swerve_executive"),
    "nested namespace": under("fleet", "one", "swerve_executive"),
    "any namespace": under("/**/swerve_executive"),
    "beside other nodes": under("amcl", text="rate: 5\n") + under("base") + under("/**", text="use_sim_time: true\n"),
    "beside a wildcard for another node": under("/**") + under("/**/amcl", text="rate: 5\n"),
    "the node's own wins": under("swerve_executive", text="rate: 100\n") + under("/**").replace("100.0", "20.0"),
    "a renamed node's own wins": under("/**").replace("0.1", "0.3") + under("base", text="wheel.radius: 0.1\n"),
    "whole number": ROBOT.replace("100.0", "100"),
    "exponent": ROBOT.replace("0.1", "1e-1"),
    "quoted": ROBOT.replace("0.1", '"0.1"'),
    "decimal commas": ROBOT.replace(".", ","),
    "letter case": under("/**").replace("radius", "Radius").replace("modules", "MODULES").replace("ros_", "ROS_"),
    "dotted": ROBOT.replace("  radius: 0.1\n", "") + "wheel.radius: 0.1\n",
    "an empty group": ROBOT + "body:\n  # max_linear_speed: 1.0\n",
    "windows": "\ufeff" + under("/**").replace("\n", "\r\n"),
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_robot(load, form):
    config = load(SAME[form])
    assert config == load(under("/**"))
    assert (config.rate, config.modules[1].y, config.modules[1].wheel.radius) == (100.0, -0.2, 0.1)


def test_modules_may_be_numbered(load):
    assert [m.name for m in load(ROBOT.replace("left,", "1,").replace("left:", "1:")).modules] == ["1", "right"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no parameters"),
        (ROBOT.replace("radius", "radious"), "wheel.radious is not a parameter; did you mean radius"),
        (ROBOT + "bdy:\n", "bdy is not a parameter; did you mean body"),
        (ROBOT + "bdy: {}\n", "bdy is not a parameter"),
        (ROBOT.replace("0.1", "0.1 m"), "wheel.radius is '0.1 m'; it must be a number"),
        (ROBOT.replace(" 0.1", ""), "wheel.radius is empty"),
        (ROBOT + "wheel.radius: 0.2\n", "wheel.radius is given twice"),
        (ROBOT + "Rate: 50\n", "rate is given twice"),
        (under("/**").replace("ros__", "ros_"), "did you mean ros__parameters"),
        (under("base") + "  body: {max_linear_speed: 0.1}\n", "base.body.max_linear_speed is outside every"),
        (under("/one/base") + under("/two/base"), "/one/base and /two/base both describe a robot"),
        (under("amcl", text="rate: 5\n"), r"no node in it \(/amcl\) has the parameter modules"),
        (ROBOT + "tree: nothing\n", "nothing"),
    ],
)
def test_a_wrong_file_is_refused_by_name(load, text, message):
    with pytest.raises(InputError, match=f"robot.yaml: .*{message}"):
        load(text)


def test_a_tree_file_is_found_beside_the_parameter_file(load, tmp_path):
    text = (bundled("trees") / "stop_to_steer.yaml").read_text(encoding="utf-8")
    written(tmp_path / "mine.yaml", "\ufeff" + text.replace("\n", "\r\n"))
    mine = load(ROBOT + "tree: mine.yaml\n").tree
    assert mine.children == load(ROBOT + "tree: stop_to_steer\n").tree.children != load(ROBOT).tree.children


@pytest.mark.parametrize(
    ("text", "key"),
    [
        (under("diff_drive_controller", text="left_wheel_names: [l]\nwheel_separation: 0.4\n"), "left_wheel_names"),
        (under("/**", text="traction_joints_names: [rear]\nwheelbase: 0.3\n"), "traction_joints_names"),
        (under("/**", text="traction_joint_name: t\nsteering: {max_position: 1.57}\n"), "traction_joint_name"),
        (under("controller_manager", text="base: {type: tricycle_controller/TricycleController}\n"), "base.type"),
        ("wheelbase: 0.3\n", "wheelbase"),
    ],
)
def test_another_controllers_file_points_to_the_page_on_coming_from_it(load, text, key):
    with pytest.raises(InputError, match=f"has {key} and no modules, .* docs/migrating.md .*from-urdf"):
        load(text)


def test_our_section_may_stand_beside_another_controllers(load):
    assert load(under("base") + under("diff_drive_controller", text="wheel_separation: 0.4\n")) == load(ROBOT)
