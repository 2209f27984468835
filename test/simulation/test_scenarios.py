"""Every bundled scenario meets what it expects, and an expectation that is not met is noticed."""

import pytest
from support.cli import cli, written

from swerve_executive.files.bundled import bundled

FILES = sorted(path for path in bundled("scenarios").rglob("*.yaml") if not path.stem.endswith("_tree"))


@pytest.mark.slow
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_a_bundled_scenario(path):
    done = cli("run", path, "--json")
    assert (done.json["missed"], done.status, done.err) == ([], 0, "")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("expect", "miss"),
    [
        ("phases: [align, drive]", "the phases were drive, not align > drive"),
        ("phase: idle", "the phase is drive, not idle"),
        ("reached: false", "the command was reached"),
        ("reason: jam", "the reason is '', not one with 'jam'"),
        ("excluded: [rear_left]", "odometry leaves out [], not [rear_left]"),
        ("twist: {vx: 0.31}", "twist.vx is 0.3000, not 0.31 ± 0.005"),
        ("pose: {y: 1}, tolerance: 0.5", "pose.y is 0.0000, not 1 ± 0.5"),
        ("odometry: {yaw: 1}", "odometry.yaw is 0.0000, not 1 ± 0.005"),
        ("wheels: {rear_left: 3}", "wheels.rear_left is 4.0000, not 3 ± 0.005"),
        ("steering: {rear_left: 3}", "steering.rear_left is 0.0000, not 3 ± 0.005"),
    ],
)
def test_a_miss_is_named(tmp_path, expect, miss):
    path = written(tmp_path / "case.yaml", f"format: 1\nsteps:\n- {{twist: {{vx: 0.3}}, expect: {{{expect}}}}}")
    done = cli("run", path)
    assert done.status == 1
    assert done.out.replace("-0.0000", "0.0000").endswith(f"\nMISSED step 1: {miss}\n")


def test_scrub_that_module_commands_ask_for_is_measured(tmp_path):
    step = "{modules: [{speed: 0.1}, {speed: 0.1}, {speed: -0.1}, {speed: -0.1}], expect: {max_scrub: 0.005}}"
    done = cli("run", written(tmp_path / "case.yaml", f"format: 1\nsteps: [{step}]"), "--json")
    assert done.json["missed"] == ["step 1: scrub reached 0.1000 m/s, above 0.005"]


def test_a_fault_that_is_not_expected_is_a_miss(tmp_path):
    path = written(tmp_path / "case.yaml", "format: 1\nsteps: [{twist: {vy: 0.3}, jammed: rear_left, for: 4}]")
    done = cli("run", path, "--json")
    (fault,) = done.json["faults"]
    assert done.status == 1
    assert "rear_left" in fault["reason"] and fault["reason"] in done.json["missed"][0]
