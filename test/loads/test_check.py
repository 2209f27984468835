"""What `check` says of loads."""

import re

import pytest
from support.cli import cli

from swerve_executive.files.bundled import bundled


def checked(tmp_path, robot, lines):
    (path := tmp_path / "robot.yaml").write_text((bundled("config") / f"{robot}.yaml").read_text() + lines)
    done = cli("check", path)
    assert (done.status, done.err) == (0, "")
    return done.out


@pytest.mark.slow
def test_it_says_what_a_forklift_can_do_empty_and_loaded(tmp_path):
    """Empty, it may brake at 0.9 g × 0.45 / 0.4 before it tips; loaded, at 0.9 g × 0.15 / 1."""
    body = "    body.mass: 400.0\n    body.centre_of_mass: [-0.45, 0.0, 0.4]\n"
    pallet = "    payload: {mass: 300.0, centre_of_mass: [0.25, 0.0, 1.8]}\n"
    empty, loaded = checked(tmp_path, "forklift", body + pallet).split("EMPTY")[1].split("LOADED")
    assert re.search(r"braking from forward +9\.93 m/s²", empty)
    assert re.search(r"braking from forward +1\.32 m/s²", loaded)


@pytest.mark.slow
def test_it_asks_for_the_casters_of_a_robot_on_one_axle(tmp_path):
    assert "List body.casters" in checked(tmp_path, "differential", "    body.centre_of_mass: [0.0, 0.0, 0.3]\n")


@pytest.mark.slow
def test_a_spin_that_a_tall_load_slows_has_its_speed_and_the_worst_stop_is_the_longest(tmp_path):
    """The centre is thrown forward at wz² × 0.15, which may be 0.9 × 0.9 g × 0.15 / 2.5."""
    out = checked(tmp_path, "swerve", "    body.centre_of_mass: [0.15, 0.0, 2.5]\n")
    assert re.search(r"spin +1\.78 rad/s +body\.centre_of_mass", out)
    worst = float(re.search(r"The worst stop takes (\S+) m", out)[1])
    assert worst > float(re.search(r"diagonal .* s, (\S+) m .* s, ", out)[1])
