"""`check` and `tree`."""

import os
import subprocess
import sys
from xml.etree import ElementTree

from pytest import approx
from support.cli import cli, refusal, written
from support.plant_robots import swerve

from swerve_executive.files.bundled import bundled
from swerve_executive.files.trees import load_tree
from swerve_executive.simulation.abilities import abilities

SWERVE = (bundled("config") / "swerve.yaml").read_text(encoding="utf-8")
URDF = bundled("urdf") / "swerve.urdf.xacro"


def names(node):
    return [node.name, *(name for child in node.children for name in names(child))]


def test_what_the_bundled_robot_can_do():
    found = dict(abilities(swerve()))
    forward, ramp = found["forward"], 1.2 / 1.2 + 1.2 / 8
    assert (forward.speed, forward.bound_by) == (approx(1.2), "body.max_linear_speed")
    assert (forward.start, forward.stop.seconds, forward.stop.distance) == approx((ramp, ramp, 0.6 * ramp), abs=0.05)
    assert (forward.emergency_stop.seconds, forward.emergency_stop.distance) == approx((0.6, 0.36), abs=0.02)
    assert (found["spin"].speed, found["spin"].unit) == (approx(2.0), "rad")
    assert found["sideways"].start > forward.start


def test_check_says_what_a_robot_cannot_do():
    done = cli("check", "differential")
    assert done.status == 0
    assert "2 fixed wheels" in done.out and "No sideways motion" in done.out


def test_check_names_a_misspelt_key(tmp_path):
    path = written(tmp_path / "robot.yaml", SWERVE.replace("max_rate", "max_rte"))
    assert refusal("check", path) == f"{path}: steering.max_rte is not a parameter; did you mean max_rate?\n"


def test_check_compares_with_a_urdf(tmp_path):
    assert cli("check", "swerve", "--urdf", URDF).status == 0
    wrong = written(tmp_path / "robot.yaml", SWERVE.replace("rear_left: {", "rear_left: {wheel_sign: -1, "))
    done = cli("check", wrong, "--urdf", URDF)
    assert done.status == 1
    assert "rear_left.wheel_sign" in done.out.splitlines()[-1]


def test_a_tree_as_text_has_a_line_for_each_node():
    for name in ("default", "stop_to_steer"):
        lines = cli("tree", name).out.splitlines()
        assert [line.lstrip("│├└─ ").partition("  [")[0] for line in lines] == names(load_tree(name))
    assert cli("tree") == cli("tree", "default")


def test_a_terminal_without_unicode_gets_plain_lines():
    command, ascii_only = [sys.executable, "-m", "swerve_executive", "tree"], {"PYTHONIOENCODING": "ascii"}
    lines = subprocess.check_output(command, env=os.environ | ascii_only, text=True).splitlines()
    assert lines[1:4] == ["|- roll  [sequence]", "|  |- RollingIsQuicker", "|  `- rolling phase  [selector]"]


def test_a_tree_as_a_picture_has_every_name(tmp_path):
    assert cli("tree", "--picture", tmp_path / "tree.svg").status == 0
    assert {text.text for text in ElementTree.parse(tmp_path / "tree.svg").iter()} >= set(names(load_tree("default")))
    assert "end its name with .svg" in refusal("tree", "--picture", tmp_path / "tree.png")
