"""What a scenario's step can do besides giving a twist, and what it can expect of that."""

import pytest
from pytest import approx
from support.cli import cli, refusal, written

from swerve_executive.files.bundled import bundled


@pytest.fixture
def scenario(tmp_path):
    return lambda steps, top="": written(tmp_path / "case.yaml", f"format: 1\n{top}\nsteps: [{steps}]")


def run(path, *options):
    return cli("run", path, "--json", *options).json


def test_a_numeric_signal_stands_until_the_next(scenario, tmp_path):
    halt = "{sequence: [{SignalAbove: {signal: lift, value: 0.5}}, Halt]}"
    written(tmp_path / "lift.yaml", f"tree: {{selector: [{halt}, Drive, {{sequence: [Stop, AlignModules, Idle]}}]}}")
    steps = "{twist: {vx: 0.1}, signals: {lift: 0.6}, for: 0.2}, {for: 0.2}, {signals: {lift: 0.4}, for: 0.2}"
    done = run(scenario(steps, "parameters: {tree: lift.yaml}"))
    assert [step["phases"] for step in done["steps"]] == [["idle"], ["idle"], ["drive"]]


def test_disable_brakes_first_and_enable_leaves_no_command_standing(scenario):
    done = run(scenario("{twist: {vx: 0.3}}, {disable: true, for: 1}, {enable: true, silence: true, for: 0.3}"))
    assert [step["phases"] for step in done["steps"]] == [["drive"], ["stop", "idle", "disabled"], ["idle"]]
    assert done["limit_violations"] == 0


def test_a_step_changes_a_limit_on_the_move(scenario):
    slower = "parameters: {body: {max_linear_speed: 0.2}}, for: 1, expect: {twist: {vx: 0.2}}"
    assert run(scenario(f"{{twist: {{vx: 0.4}}}}, {{{slower}}}"))["missed"] == []


def test_a_path_from_a_file_beside_the_scenario(scenario, tmp_path):
    written(tmp_path / "aisle.csv", "x,y,yaw\n0,0,0\n0.2,0,0\n")
    done = run(scenario("{path: aisle.csv, speed: 0.2}"))
    assert (done["task"], done["final_pose"]["x"]) == ("done", approx(0.2, abs=0.002))
    assert done["steps"][0]["settle_time"] > 0.2 / 0.2


@pytest.mark.parametrize(
    ("step", "miss"),
    [
        ("go_to: [0.2, 0, 0], for: 0.1, expect: {task: done}", "the task is running, not done"),
        ("go_to: [0.2, 0, 0], jammed: [0], power: false, for: 2", "the task failed: "),
        ("twist: {vx: 0.1}, expect: {limit: steering.max_rate}", "it was held back by [body.max_linear_jerk"),
        ("twist: {vx: 0.1}, expect: {advice: lag}", "the advice is '', not one with 'lag'"),
        ("path: [[0.1, 0, 0], [0.2, 0.02, 0]], expect: {max_stray: 0}", "it strayed by 0.0"),
    ],
)
def test_a_miss_is_named(scenario, step, miss):
    assert run(scenario(f"{{{step}}}"))["missed"][0].startswith(f"step 1: {miss}")


def test_imperfect_joints_lag_and_an_option_wins_over_the_file(scenario):
    path = scenario("{twist: {vx: 0.3}, for: 1}", "imperfections: {delay: 0.05}")
    errors = [run(path, *options)["path_error"] for options in ((), ("--imperfection", "delay=0.02"))]
    assert errors == approx([0.3 * 0.05, 0.3 * 0.02], abs=0.001)


def test_true_parameters_mislead_the_odometry(scenario, tmp_path):
    done = run(scenario("{twist: {vx: 0.3}, for: 1}", "true_parameters: {wheel: {radius: 0.0825}}"))
    assert done["odometry_error"] == approx(done["distance"] / 11, rel=0.01)
    larger = (bundled("config") / "swerve.yaml").read_text(encoding="utf-8").replace("0.075", "0.0825")
    assert run(scenario("{twist: {vx: 0.3}, for: 1}"), "--true-config", written(tmp_path / "true.yaml", larger)) == done


@pytest.mark.parametrize(
    ("step", "top", "message"),
    [
        ("signals: [lift], for: 1", "", "step 1: signals must be a group"),
        ("signals: {lift: high}, for: 1", "", "signals.lift"),
        ("disable: maybe, for: 1", "", "step 1: disable"),
        ("go_to: [1, .nan, 0]", "", "go_to.y"),
        ("go_to: [1, 0, 0], twist: [1, 0, 0]", "", "two commands"),
        ("twist: [1, 0, 0], speed: 1", "", "speed belongs to a go_to or path command"),
        ("path: gone.csv", "", "gone.csv: there is no such file"),
        ("path: 3", "", "path must be a list of poses"),
        ("parameters: {rate: 50}, for: 1", "", "rate cannot change while the robot runs"),
        ("for: 1", "imperfections: {dellay: 0.1}", "did you mean delay?"),
        ("for: 1", "imperfections: {delay: -1}", "imperfections: delay"),
        ("for: 1", "true_parameters: {rate: 50}", "the true robot must have"),
    ],
)
def test_a_wrong_key_is_named(scenario, step, top, message):
    assert message in refusal("run", scenario(f"{{{step}}}", top))
