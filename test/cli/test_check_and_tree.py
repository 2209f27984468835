"""`check` and `tree`."""

import math
import os
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from pytest import approx
from support.cli import cli, refusal, written
from support.plant_robots import swerve

from swerve_executive.executive.tree.build import build_tree
from swerve_executive.files.bundled import bundled
from swerve_executive.files.trees import load_tree
from swerve_executive.simulation.abilities import abilities

SWERVE = (bundled("config") / "swerve.yaml").read_text(encoding="utf-8")
URDF = bundled("urdf") / "swerve.urdf.xacro"


def names(node):
    return [node.name, *(name for child in node.children for name in names(child))]


@pytest.mark.slow
def test_what_the_bundled_robot_can_do():
    found = dict(abilities(swerve()))
    forward, ramp = found["forward"], 1.2 / 1.2 + 1.2 / 8
    assert (forward.speed, forward.bound_by) == (approx(1.2), "body.max_linear_speed")
    assert (forward.start, forward.stop.seconds, forward.stop.distance) == approx((ramp, ramp, 0.6 * ramp), abs=0.05)
    assert (forward.emergency_stop.seconds, forward.emergency_stop.distance) == approx((0.6, 0.36), abs=0.02)
    assert (found["spin"].speed, found["spin"].unit) == (approx(2.0), "rad")
    assert found["sideways"].start > forward.start


@pytest.mark.slow
def test_check_says_what_a_robot_cannot_do():
    done = cli("check", "differential")
    assert done.status == 0
    assert "2 fixed wheels" in done.out and "No sideways motion" in done.out


def test_check_names_a_misspelt_key(tmp_path):
    path = written(tmp_path / "robot.yaml", SWERVE.replace("max_rate", "max_rte"))
    assert refusal("check", path) == f"{path}: steering.max_rte is not a parameter; did you mean max_rate?\n"


@pytest.mark.slow
def test_check_compares_with_a_urdf(tmp_path):
    assert cli("check", "swerve", "--urdf", URDF).status == 0
    wrong = written(tmp_path / "robot.yaml", SWERVE.replace("rear_left: {", "rear_left: {wheel_sign: -1, "))
    done = cli("check", wrong, "--urdf", URDF)
    assert done.status == 1
    assert "rear_left.wheel_sign" in done.out.splitlines()[-1]


def test_a_tree_as_text_has_a_line_for_each_node():
    for name in ("default", "stop_to_steer"):
        lines = cli("tree", name).out.splitlines()
        printed = [line.split(maxsplit=1)[1].partition("  [")[0] for line in lines]
        assert printed == names(build_tree(load_tree(name)))  # RunTask has children that the file does not name
    assert cli("tree") == cli("tree", "default")


@pytest.mark.slow
def test_a_terminal_without_unicode_gets_plain_lines():
    command, ascii_only = [sys.executable, "-m", "swerve_executive", "tree"], {"PYTHONIOENCODING": "ascii"}
    lines = subprocess.check_output(command, env=os.environ | ascii_only, text=True).splitlines()
    roll = lines.index("    [-] roll  [sequence]")
    assert lines[roll : roll + 3] == [
        "    [-] roll  [sequence]",
        "        --> RollingIsQuicker",
        "        [o] rolling phase  [selector]",
    ]


def test_options_of_every_kind_are_shown(tmp_path):
    tree = "tree: {selector: [{not: {SignalAbove: {signal: lift, value: 0.5}}}, Idle], memory: true}"
    path = written(tmp_path / "tree.yaml", tree)
    lines = cli("tree", path).out.splitlines()
    assert (lines[0], lines[2].strip()) == (
        "{o} selector  [memory: True]",
        "--> SignalAbove  [signal: lift, value: 0.5]",
    )
    assert cli("tree", path, "--picture", tmp_path / "tree.svg").status == 0


def test_a_tree_as_a_picture_has_every_name(tmp_path):
    assert cli("tree", "--picture", tmp_path / "tree.svg").status == 0
    assert {text.text for text in ElementTree.parse(tmp_path / "tree.svg").iter()} >= {
        "PlanPath",
        *names(load_tree("default")),
    }
    assert "end its name with .svg" in refusal("tree", "--picture", tmp_path / "tree.png")


def figures(text, start):
    (line,) = (line for line in text.splitlines() if line.strip().startswith(start))
    return [float(number) for number in re.findall(r"(?<![\w.])-?\d+(?:\.\d+)?", line)]


@pytest.mark.slow
def test_check_gives_a_cars_turn_its_stops_and_its_limits_for_nav2():
    out = cli("check", "car").out
    assert "2 steered modules and 2 fixed wheels" in out and "and it cannot turn on the spot" in out
    radius = 0.65 / math.tan(0.6109) + 0.25  # the inner wheel is at its lock
    assert figures(out, "Its tightest turn") == approx([radius], abs=0.01)
    worst, *_ = figures(out, "The worst stop")
    assert worst >= 2.0**2 / (2 * 1.2)
    assert figures(out, "If commands cease") == approx([worst + 2.0 * 0.5, 0.5], abs=0.011)
    assert f"motion_model Ackermann, vx_max 2.00, vy_max 0.00, wz_max {2 / radius:.2f}" in out
    assert out.rstrip().count(f"min_turning_r {radius:.2f}") == 1


@pytest.mark.slow
def test_check_warns_of_what_ros_will_not_load_and_remarks_on_what_calibration_explains(tmp_path):
    text = SWERVE.replace("0.075", "0,075").replace("rear_left: {", "rear_left: {steering_zero: 0.04, ")
    done = cli("check", written(tmp_path / "robot.yaml", text + "    imu_rpy: [0, 0, 1.57]\n"), "--urdf", URDF)
    warnings = [line for line in done.out.splitlines() if line.startswith("Warning: line ")]
    assert len(warnings) == 2 and "0,075" in warnings[0] and "imu_rpy" in warnings[1]
    assert "Remark: module.rear_left.steering_zero" in done.out
    assert (done.status, done.out.splitlines()[-1]) == (0, f"It agrees with {URDF}.")
